/* lwfr run: takes a folder, runs the job in it, and records how that ended.
 *
 * The last event is the verdict. `succeeded` is written only once every result is on the disk. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "api/json/pretty.h"
#include "api/summary.h"
#include "server/worker/commands.h"
#include "server/worker/input.h"
#include "server/worker/journal.h"
#include "server/worker/terminal.h"
#include "solver/output/frame.h"
#include "solver/output/history.h"
#include "solver/try.h"

#define JOB_FILE "job.json"

typedef struct {
    Input input;
    const char *path;
    LwfrFolder *folder;
    Journal journal;
    LwfrResult result;
} Work;

static LwfrStatus write_text(LwfrFile *file, const void *text, LwfrError *error) {
    return lwfr_file_write(file, text, strlen(text), error);
}

static LwfrStatus refuse_earlier_run(const Work *work, LwfrError *error) {
    static const char *const traces[] = {
        LWFR_SUMMARY_FILE,
        LWFR_EVENTS_FILE,
        LOG_FILE,
        LWFR_HISTORY_FILE,
        LWFR_FRAME_PREFIX "0000.nc",
        LWFR_FRAME_PREFIX "0001.nc",
    };
    for (size_t i = 0; i < sizeof traces / sizeof *traces; i++) {
        struct stat found;
        if (fstatat(lwfr_folder_descriptor(work->folder), traces[i], &found, 0) == 0 &&
            found.st_size > 0) {
            return lwfr_fail(error, LWFR_INVALID_INPUT,
                             "the folder %.300s holds an earlier run (%s); remove it, or choose "
                             "another with --out",
                             work->path, traces[i]);
        }
    }
    return LWFR_OK;
}

/* A job.json that is already there is the user's or the daemon's, and is left as it is. */
static LwfrStatus place_job(const Work *work, LwfrError *error) {
    int descriptor = openat(lwfr_folder_descriptor(work->folder), JOB_FILE, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0 && errno == ENOENT) {
        return lwfr_folder_stage(work->folder, JOB_FILE, write_text, work->input.filled, error);
    }
    bool same = descriptor >= 0 && input_matches(&work->input, descriptor);
    if (descriptor >= 0) {
        close(descriptor);
    }
    return same ? LWFR_OK
                : lwfr_fail(error, LWFR_INVALID_INPUT,
                            "the folder %.300s holds another " JOB_FILE
                            "; remove it, or choose another folder with --out",
                            work->path);
}

static LwfrStatus take_folder(Work *work, LwfrError *error) {
    /* Checked first, so that a slip in the variable does not use up the folder. */
    LwfrSimd simd = LWFR_SIMD_BASELINE;
    LWFR_TRY(lwfr_simd_choose(&simd, error));
    LWFR_TRY(lwfr_folder_open(work->path, &work->folder, error));
    LWFR_TRY(refuse_earlier_run(work, error));
    LWFR_TRY(place_job(work, error));
    return journal_begin(&work->journal, work->folder, work->input.job, error);
}

static LwfrStatus stage_summary(const Work *work, const LwfrError *failure, LwfrError *error) {
    json_t *summary = lwfr_summary_to_json(&work->input.job->problem, &work->result, failure);
    char *text = summary == NULL ? NULL : pretty_json(summary);
    LwfrStatus status =
        text == NULL ? lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to write " LWFR_SUMMARY_FILE)
                     : lwfr_folder_stage(work->folder, LWFR_SUMMARY_FILE, write_text, text, error);
    free(text);
    json_decref(summary);
    return status;
}

static LwfrStatus seal_folder(const Work *work, const LwfrError *failure, LwfrError *error) {
    if (work->result.started) {
        LWFR_TRY(stage_summary(work, failure, error));
    }
    LWFR_TRY(lwfr_folder_commit(work->folder, error));
    return lwfr_folder_sync(work->folder, error);
}

static LwfrStatus run_to_success(Work *work, LwfrError *error) {
    LWFR_TRY(take_folder(work, error));
    LwfrRunSpec spec = {
        .problem = &work->input.job->problem,
        .job = work->input.filled,
        .folder = work->folder,
        .observer = journal_observer(&work->journal),
    };
    LWFR_TRY(lwfr_run(&spec, &work->result, error));
    LWFR_TRY(seal_folder(work, NULL, error));
    return journal_succeed(&work->journal, &work->result, error);
}

static int report_failure(Work *work, const LwfrError *failure) {
    complain(EXIT_FAILED, "%s", failure->message);
    if (work->journal.events != NULL) {
        LwfrError later;
        if (seal_folder(work, failure, &later) != LWFR_OK) {
            complain(EXIT_FAILED, "%s", later.message);
        } else if (failure->status == LWFR_NO_ADMISSIBLE_STEP && work->result.frames > 0) {
            complain(EXIT_FAILED, "the last good state is in %s/" LWFR_FRAME_PREFIX "%04d.nc",
                     work->path, work->result.frames - 1);
        }
        journal_fail(&work->journal, failure);
    }
    return failure->status == LWFR_INVALID_INPUT ? EXIT_BAD_INPUT : EXIT_FAILED;
}

int command_run(const char *job_path, const char *folder_path) {
    Work work = {.path = folder_path};
    int exit_status = input_load(&work.input, job_path);
    if (exit_status == EXIT_OK) {
        LwfrError error;
        LwfrStatus status = run_to_success(&work, &error);
        terminal_erase_bar();
        if (status == LWFR_OK) {
            terminal_print_result(&work.input.job->problem, &work.result, folder_path);
        } else {
            exit_status = report_failure(&work, &error);
        }
    }
    journal_close(&work.journal);
    lwfr_folder_close(work.folder);
    input_free(&work.input);
    return exit_status;
}
