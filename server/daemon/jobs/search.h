/* Finding jobs by state, tag, owner and name. */
#ifndef LWFR_SERVER_DAEMON_JOBS_SEARCH_H
#define LWFR_SERVER_DAEMON_JOBS_SEARCH_H

#include "server/daemon/store/database.h"

/* A job must meet each that is not NULL. */
typedef struct {
    const char *state; /* one of job_state_names */
    const char *tag, *owner;
    const char *name; /* a part of the name, in any letter case */
    int64_t oldest;   /* the least id, or 0 */
} SearchFilter;

/* `tags` is a JSON array. Deleting the job's row undoes this. */
void search_add(Database *database, int64_t id, const char *name, const char *tags);

/* Undoes search_add, before the job's row gets other labels. */
void search_remove(Database *database, int64_t id);

/* Makes it quicker to delete all jobs in that range of ids, which the same write must then do. */
void search_prepare_deletion(Database *database, int64_t first, int64_t last);

/* Fills `ids` with the newest matching jobs whose ids are at most `newest`. Returns how many. */
int search_find(Database *database, const SearchFilter *filter, int64_t newest, int64_t *ids,
                int capacity);

#endif
