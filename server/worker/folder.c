#include "server/worker/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "api/event.h"
#include "api/summary.h"
#include "server/worker/start_frame.h"
#include "solver/output/frame.h"
#include "solver/output/history.h"
#include "solver/run/checkpoint.h"
#include "solver/try.h"

#define JOB_FILE "job.json"

static LwfrStatus refuse_earlier_run(const LwfrFolder *folder, const char *path, LwfrError *error) {
    static const char *const traces[] = {
        LWFR_SUMMARY_FILE,
        LWFR_CHECKPOINT_FILE,
        LWFR_EVENTS_FILE,
        LOG_FILE,
        LWFR_HISTORY_FILE,
        LWFR_FRAME_PREFIX "0000.nc",
        LWFR_FRAME_PREFIX "0001.nc",
    };
    for (size_t i = 0; i < sizeof traces / sizeof *traces; i++) {
        if (lwfr_folder_size(folder, traces[i]) > 0) {
            return lwfr_fail(error, LWFR_INVALID_INPUT,
                             "the folder %.300s holds an earlier run (%s); continue it with "
                             "--resume, remove it, or choose another with --out",
                             path, traces[i]);
        }
    }
    return LWFR_OK;
}

static bool differs_only_in_resources(const char *folder_path, const Input *input) {
    Input other;
    bool alike = input_load_stored(&other, folder_path, NULL) == EXIT_OK &&
                 lwfr_job_fingerprint(other.job) == lwfr_job_fingerprint(input->job);
    input_free(&other);
    return alike;
}

static LwfrStatus refuse_other_job(const RunOptions *options, const Input *input,
                                   const LwfrFolder *folder, LwfrError *error) {
    int descriptor = openat(lwfr_folder_descriptor(folder), JOB_FILE, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0 && errno == ENOENT) {
        return LWFR_OK;
    }
    bool same = descriptor >= 0 && input_matches(input, descriptor);
    if (descriptor >= 0) {
        close(descriptor);
    }
    if (same || (options->resume && differs_only_in_resources(options->out, input))) {
        return LWFR_OK;
    }
    return lwfr_fail(error, LWFR_INVALID_INPUT, "the folder %.300s holds another " JOB_FILE "; %s",
                     options->out,
                     options->resume ? "only \"resources\" may change when a run is resumed"
                                     : "remove it, or choose another folder with --out");
}

static LwfrStatus inspect(const RunOptions *options, const Input *input, const LwfrFolder *folder,
                          LwfrError *error) {
    if (!options->resume) {
        LWFR_TRY(refuse_earlier_run(folder, options->out, error));
    }
    return refuse_other_job(options, input, folder, error);
}

static LwfrStatus write_job(LwfrFile *file, const void *input, LwfrError *error) {
    const char *text = ((const Input *)input)->filled;
    return lwfr_file_write(file, text, strlen(text), error);
}

LwfrStatus folder_claim(const RunOptions *options, const Input *input, LwfrFolder **folder,
                        Journal *journal, LwfrError *error) {
    LWFR_TRY(lwfr_folder_open(options->out, folder, error));
    LWFR_TRY(inspect(options, input, *folder, error));
    LWFR_TRY(journal_open(journal, *folder, error));
    /* Only the journal's lock keeps out other machines, so one may have been here meanwhile. */
    return inspect(options, input, *folder, error);
}

LwfrStatus folder_place_job(LwfrFolder *folder, const Input *input, LwfrError *error) {
    if (lwfr_folder_size(folder, JOB_FILE) < 0) {
        LWFR_TRY(lwfr_folder_stage(folder, JOB_FILE, write_job, input, error));
    }
    return start_frame_keep(folder, input->job, error);
}
