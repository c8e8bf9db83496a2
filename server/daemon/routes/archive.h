/* The files of consecutive jobs as a zip archive, which is made while it is sent. All but
 * archive_destroy is called off the loop. */
#ifndef LWFR_SERVER_DAEMON_ROUTES_ARCHIVE_H
#define LWFR_SERVER_DAEMON_ROUTES_ARCHIVE_H

#include "server/daemon/http/request.h"

typedef struct Archive Archive;

typedef struct {
    const char *name;   /* the download is NAME.zip */
    const char *prefix; /* of every path in it, before job-ID/ */
    int64_t first_job, last_job;
    /* Whether the archive is whole without that job's folder, or without a file that was listed
     * there. If not, it is broken off. */
    bool (*may_lack)(Request *request, int64_t job, bool whole_folder);
    /* Whenever the client wants more, this has archive_continue called off the loop. */
    Step *refill;
} ArchivePlan;

/* Replies with the head of the stream. Returns NULL if it has replied with a problem instead. */
Archive *archive_reply(Request *request, const ArchivePlan *plan);

/* Adds a file of text after the prefix. It may be called before the first archive_continue. */
void archive_add_text(Archive *archive, const char *name, const Text *text);

/* Adds about one piece, so that a large archive does not keep a thread from other requests. */
void archive_continue(Request *request, Archive *archive);

void archive_destroy(Archive *archive);

#endif
