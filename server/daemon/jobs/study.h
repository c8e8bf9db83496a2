/* Reading stored studies. A study is a label on jobs with consecutive ids, its members, and its
 * state follows from theirs. */
#ifndef LWFR_SERVER_DAEMON_JOBS_STUDY_H
#define LWFR_SERVER_DAEMON_JOBS_STUDY_H

#include "server/daemon/jobs/record.h"

/* Its strings last until the next study is read or the transaction ends. */
typedef struct {
    int64_t id;
    const char *name, *description;
    const char *owner;  /* or NULL */
    const char *varied; /* a JSON array of pointers */
    const char *mesh;   /* the one of them along which orders are taken, or NULL */
    int64_t first_job, last_job;
    int total, deleted, counts[JOB_STATE_COUNT];
    JobState state;
    int64_t created_at, finished_at; /* milliseconds since 1970, or 0 */
} StudyRecord;

/* All are JSON. */
typedef struct {
    const char *job, *vary;
    const char *cells; /* an array with the mesh of each member */
} StudySpec;

/* These return false if there is no such study. */
bool study_read(Database *database, int64_t id, StudyRecord *study);
bool study_read_spec(Database *database, int64_t id, StudySpec *spec);

/* The greatest id that is at most `newest`, or 0. */
int64_t study_newest(Database *database, int64_t newest);

#endif
