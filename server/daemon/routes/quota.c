#include "server/daemon/routes/quota.h"

#include <inttypes.h>

#include "server/daemon/jobs/record.h"

Quota quota_check(const Request *request, Database *database, int jobs) {
    const Options *options = &request->service->options;
    if (job_count(database, JOB_QUEUED) + jobs > options->max_queue) {
        return QUOTA_QUEUE_FULL;
    }
    bool is_capped = request->role != ROLE_ADMIN && options->max_queue_per_user != INT64_MAX;
    return is_capped &&
                   job_count_queued_by(database, request->user) + jobs > options->max_queue_per_user
               ? QUOTA_OWN_QUEUE_FULL
               : QUOTA_MET;
}

void quota_refuse(Request *request, Quota quota, int jobs) {
    const Options *options = &request->service->options;
    bool is_own = quota == QUOTA_OWN_QUEUE_FULL;
    int64_t limit = is_own ? options->max_queue_per_user : options->max_queue;
    const char *flag = is_own ? "--max-queue-per-user" : "--max-queue";
    if (jobs == 1) {
        reply_problem(request, MHD_HTTP_TOO_MANY_REQUESTS,
                      "%s is at its limit of %" PRId64 " (%s). Try again later.",
                      is_own ? "Your share of the queue" : "The queue", limit, flag);
    } else {
        reply_problem(request, MHD_HTTP_TOO_MANY_REQUESTS,
                      "%d more jobs would take %s past its limit of %" PRId64
                      " (%s). Try again later.",
                      jobs, is_own ? "your share of the queue" : "the queue", limit, flag);
    }
}
