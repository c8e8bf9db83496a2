#include "server/daemon/checks/admission.h"

#include <inttypes.h>

#include "api/size.h"
#include "server/daemon/executors/executor.h"
#include "server/daemon/jobs/folder.h"
#include "server/daemon/jobs/start_frame.h"

static void check_sizes(const LwfrJob *job, const CheckLimits *limits, LwfrMistakes *mistakes) {
    long long cores = (long long)job->threads * job->ranks;
    if (cores > limits->slots) {
        lwfr_mistakes_add(mistakes, "/resources",
                          "the job needs %lld cores (threads times ranks), but this service has %d",
                          cores, limits->slots);
    }
    LwfrError lack;
    if (job->ranks > 1 &&
        executor_check_ranks(executor_named(limits->executor), &lack) != LWFR_OK) {
        lwfr_mistakes_add(mistakes, "/resources/ranks",
                          "this service cannot run several ranks, because %s; use threads instead",
                          lack.message);
    }
    if (job->estimate.memory_bytes > (double)limits->memory) {
        lwfr_mistakes_add(mistakes, "/domain/cells",
                          "the job needs about %s of memory, but this service allows %s "
                          "(--max-memory); use fewer cells%s or a lower degree",
                          lwfr_size_format(job->estimate.memory_bytes).text,
                          lwfr_size_format((double)limits->memory).text,
                          job->ranks > 1 ? ", fewer ranks" : "");
    }
    if (job->estimate.output_bytes > (double)limits->output) {
        lwfr_mistakes_add(mistakes, "/output",
                          "the job would write about %s, but this service allows %s "
                          "(--max-output); ask for fewer frames or formats",
                          lwfr_size_format(job->estimate.output_bytes).text,
                          lwfr_size_format((double)limits->output).text);
    }
}

/* A job that sets no limit gets the cap, which could otherwise be dodged by leaving the key out. */
static void cap_wall_time(LwfrJob *job, int64_t cap, LwfrMistakes *mistakes) {
    double asked = lwfr_job_wall_seconds(job);
    if (asked == 0) {
        json_object_set_new(json_object_get(job->spec, "resources"), "wall_seconds",
                            json_integer(cap));
    } else if (asked > (double)cap) {
        lwfr_mistakes_add(mistakes, "/resources/wall_seconds",
                          "the job asks for %.15g seconds, but this service allows %" PRId64
                          " (--max-wall); a job whose time runs out can be resumed",
                          asked, cap);
    }
}

void admission_check_priority(const Question *question, int priority, LwfrMistakes *mistakes) {
    int64_t cap = question->head.limits.priority;
    if (priority > cap) {
        lwfr_mistakes_add(mistakes, "/priority",
                          "the priority is %d, but only an admin may go above %" PRId64
                          " (--max-priority)",
                          priority, cap);
    }
}

/* The disk may hang, so it is asked only where the last figure would refuse the job: room may have
 * been made since. */
void admission_check_disk(const Question *question, double bytes, const char *noun,
                          const char *pointer, LwfrMistakes *mistakes) {
    if (bytes <= (double)question->head.limits.free_bytes) {
        return;
    }
    int64_t free_bytes = folder_free_bytes(question->jobs_folder);
    if (free_bytes >= 0 && bytes > (double)free_bytes) {
        lwfr_mistakes_add(mistakes, pointer,
                          "the %s would write about %s, but the disk has %s free; ask for fewer "
                          "frames or formats, or delete old jobs",
                          noun, lwfr_size_format(bytes).text,
                          lwfr_size_format((double)free_bytes).text);
    }
}

LwfrJob *admission_check(const Question *question, json_t *document, const StoredJob *stored,
                         LwfrMistakes *mistakes) {
    const CheckLimits *limits = &question->head.limits;
    LwfrJob *job = NULL;
    StartFrameContext context = {question->jobs_folder, stored != NULL ? stored->id : 0};
    LwfrReading reading = start_frame_reading(&context);
    CheckKind kind = question->head.kind;
    reading.without_warnings = kind != CHECK_VALIDATE && kind != CHECK_VALIDATE_STUDY;
    mistakes->no_memory =
        lwfr_job_from_json_with(document, &reading, &job, &mistakes->list) == LWFR_JOB_NO_MEMORY;
    if (job == NULL) {
        return NULL;
    }
    check_sizes(job, limits, mistakes);
    double output = job->estimate.output_bytes;
    if (output <= (double)limits->output) {
        admission_check_disk(question, output * (stored != NULL ? 1 - stored->fraction : 1), "job",
                             "/output", mistakes);
    }
    if (limits->wall_seconds > 0) {
        cap_wall_time(job, limits->wall_seconds, mistakes);
    }
    /* A stored job keeps its priority, which an admin may have set. */
    if (stored == NULL) {
        admission_check_priority(question, job->priority, mistakes);
    }
    if (lwfr_mistakes_any(mistakes)) {
        lwfr_job_destroy(job);
        return NULL;
    }
    return job;
}
