/* lwfr run: takes a folder, runs the job in it, and records how that ended.
 *
 * The last event is the verdict. `succeeded` is written only once every result is on the disk, and
 * the checkpoint is removed only after that. All of this is the work of rank 0. */
#include <stdlib.h>
#include <string.h>

#include "api/json/pretty.h"
#include "api/summary.h"
#include "server/worker/compile_settings.h"
#include "server/worker/folder.h"
#include "server/worker/guard.h"
#include "server/worker/terminal.h"
#include "server/worker/world.h"
#include "solver/output/frame.h"
#include "solver/parallel/ranks.h"
#include "solver/run/checkpoint.h"
#include "solver/run/follow.h"
#include "solver/try.h"

typedef struct {
    const RunOptions *options;
    Input input;
    const volatile sig_atomic_t *stop;
    LwfrFolder *folder;
    Journal journal;
    LwfrRunSpec spec;
    LwfrResult result;
} Work;

static LwfrStatus write_text(LwfrFile *file, const void *text, LwfrError *error) {
    return lwfr_file_write(file, text, strlen(text), error);
}

static LwfrStatus stage_summary(const Work *work, const LwfrError *failure, LwfrError *error) {
    json_t *summary = lwfr_summary_to_json(work->input.job, &work->result, failure);
    char *text = summary == NULL ? NULL : pretty_json(summary);
    LwfrStatus status =
        text == NULL ? lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to write " LWFR_SUMMARY_FILE)
                     : lwfr_folder_stage(work->folder, LWFR_SUMMARY_FILE, write_text, text, error);
    free(text);
    json_decref(summary);
    return status;
}

static LwfrStatus seal_folder(const Work *work, const LwfrError *failure, LwfrError *error) {
    if (work->result.started && work->result.halt == LWFR_HALT_NONE) {
        LWFR_TRY(stage_summary(work, failure, error));
    }
    LWFR_TRY(lwfr_folder_commit(work->folder, error));
    return lwfr_folder_sync(work->folder, error);
}

/* The results stand either way, so a failure is only mentioned. */
static void drop_checkpoint(const Work *work) {
    LwfrError error;
    if (lwfr_folder_remove(work->folder, LWFR_CHECKPOINT_FILE, &error) != LWFR_OK) {
        complain(EXIT_OK, "warning: %s", error.message);
    }
}

static LwfrStatus take_folder(Work *work, LwfrError *error) {
    const LwfrJob *job = work->input.job;
    work->spec = (LwfrRunSpec){
        .problem = &job->problem,
        .job = work->input.filled,
        .observer = journal_observer(&work->journal),
        .threads = job->threads,
        .fingerprint = lwfr_job_fingerprint(job),
        .checkpoint_seconds = lwfr_job_checkpoint_seconds(job),
        .wall_seconds = lwfr_job_wall_seconds(job),
        .max_output = work->options->max_output,
        .stop = work->stop,
    };
    if (work->spec.fingerprint == 0) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to read the job");
    }
    /* Checked first, so that a slip in a variable does not use up the folder. */
    LwfrSimd simd = LWFR_SIMD_BASELINE;
    LWFR_TRY(lwfr_simd_choose(&simd, error));
    LWFR_TRY(compile_settings_apply(journal_compile_observer(&work->journal), work->stop, error));
    LWFR_TRY(folder_claim(work->options, &work->input, &work->folder, &work->journal, error));
    work->spec.folder = work->folder;
    return LWFR_OK;
}

static LwfrStatus refuse_other_results(const Work *work, LwfrStatus status, LwfrError *error) {
    uint64_t earlier = work->journal.past.fingerprint;
    if (earlier == 0 || earlier == work->spec.fingerprint) {
        return LWFR_OK;
    }
    return lwfr_fail(error, status,
                     "the results in %.300s belong to another job: only \"resources\" may change "
                     "when a run is resumed. Undo the change, or run the job in a new folder",
                     work->options->out);
}

static LwfrStatus confirm_success(const Work *work, LwfrError *error) {
    LWFR_TRY(refuse_other_results(work, LWFR_INVALID_INPUT, error));
    drop_checkpoint(work);
    terminal_print_done(work->options->out);
    return LWFR_OK;
}

static LwfrStatus record_halt(Work *work, LwfrError *error) {
    const LwfrRecord *record = &work->result.record;
    const char *out = work->options->out;
    LWFR_TRY(journal_reach(&work->journal, record, error));
    if (work->result.halt == LWFR_HALT_ASKED) {
        complain(EXIT_FAILED, "stopped at t = %g; run it again with --resume to go on in %s",
                 record->time, out);
        return journal_stop(&work->journal, record, error);
    }
    char message[LWFR_MESSAGE_SIZE];
    snprintf(message, sizeof message,
             "resources.wall_seconds (%g) ran out at t = %g of %g; resume the run to go on",
             work->spec.wall_seconds, record->time, work->spec.problem->time.end);
    complain(EXIT_FAILED, "%s (--resume)", message);
    journal_fail(&work->journal, "wall_time", message);
    return LWFR_OK;
}

/* What an earlier start has left, its checkpoint included, is as it was. */
static LwfrStatus record_stop_while_compiling(Work *work, LwfrError *error) {
    work->result.halt = LWFR_HALT_ASKED;
    complain(EXIT_FAILED, "stopped while compiling; run it again with --resume to go on in %s",
             work->options->out);
    LWFR_TRY(seal_folder(work, NULL, error));
    return journal_stop(&work->journal, NULL, error);
}

static LwfrStatus run_job(Work *work, LwfrError *error) {
    LWFR_TRY(journal_begin(&work->journal, work->input.job, work->spec.fingerprint, error));
    LWFR_TRY(refuse_other_results(work, LWFR_STORAGE, error));
    if (work->options->resume) {
        lwfr_folder_sweep(work->folder);
        LWFR_TRY(lwfr_folder_remove(work->folder, LWFR_SUMMARY_FILE, error));
    }
    LWFR_TRY(folder_place_job(work->folder, &work->input, error));
    if (work->options->max_memory > 0) {
        LWFR_TRY(guard_limit_memory(work->input.job, work->options->max_memory, error));
    }
    LWFR_TRY(guard_check_machine(work->input.job, error));
    int ranks = work->input.job->ranks;
    if (ranks > 1 && ranks != lwfr_ranks.count) {
        complain(EXIT_OK,
                 "warning: the job asks for %d ranks, but has %d; to get them, start it with "
                 "mpirun -n %d lwfr-mpi",
                 ranks, lwfr_ranks.count, ranks);
    }
    LWFR_TRY(input_tell_warnings(&work->input, work->spec.observer.warning, &work->journal, error));
    LwfrStatus status = lwfr_run(&work->spec, &work->result, error);
    terminal_erase_bar();
    if (status == LWFR_COMPILER && *work->stop) {
        return record_stop_while_compiling(work, error);
    }
    LWFR_TRY(status);
    if (work->result.halt != LWFR_HALT_NONE) {
        return record_halt(work, error);
    }
    LWFR_TRY(seal_folder(work, NULL, error));
    LWFR_TRY(journal_succeed(&work->journal, &work->result, error));
    drop_checkpoint(work);
    terminal_print_result(work->spec.problem, &work->result, work->options->out);
    return LWFR_OK;
}

static int report_failure(Work *work, const LwfrError *failure) {
    complain(EXIT_FAILED, "%s", failure->message);
    if (work->journal.begun) {
        LwfrError later;
        if (seal_folder(work, failure, &later) != LWFR_OK) {
            complain(EXIT_FAILED, "%s", later.message);
        } else if (failure->status == LWFR_NO_ADMISSIBLE_STEP && work->result.frames > 0) {
            complain(EXIT_FAILED, "the last good state is in %s/" LWFR_FRAME_STEM ".nc",
                     work->options->out, work->result.frames - 1);
        }
        journal_fail(&work->journal, lwfr_status_name(failure->status), failure->message);
    }
    return failure->status == LWFR_INVALID_INPUT ? EXIT_BAD_INPUT : EXIT_FAILED;
}

static int work_through(Work *work) {
    LwfrError error;
    LwfrStatus status = take_folder(work, &error);
    if (status == LWFR_OK) {
        status =
            work->journal.past.succeeded ? confirm_success(work, &error) : run_job(work, &error);
    }
    if (status != LWFR_OK) {
        return report_failure(work, &error);
    }
    return work->result.halt == LWFR_HALT_NONE ? EXIT_OK : EXIT_FAILED;
}

static int lead(Work *work) {
    int exit_status = work_through(work);
    journal_close(&work->journal);
    lwfr_folder_close(work->folder);
    lwfr_dismiss();
    return exit_status;
}

static void follow(const Work *work) {
    const LwfrJob *job = work->input.job;
    /* Rank 0 comes to the same refusal, and reports it. */
    LwfrError ignored;
    if (work->options->max_memory > 0) {
        guard_limit_memory(job, work->options->max_memory, &ignored);
    }
    lwfr_follow(&job->problem, job->threads, work->stop);
}

int command_run(const char *job_path, const RunOptions *options) {
    Work work = {.options = options};
    world_join();
    /* Rank 0 may be waiting for a terminal, where Ctrl-C should still end it. The others must be
     * ready for a signal by the time it says that the run has started. */
    bool leads = lwfr_ranks_is_leader();
    work.stop = leads ? NULL : guard_catch_signals();
    int exit_status = input_share(&work.input, job_path, options->resume ? options->out : NULL);
    if (exit_status == EXIT_OK && leads) {
        work.stop = guard_catch_signals();
        exit_status = lead(&work);
    } else if (exit_status == EXIT_OK) {
        follow(&work);
    }
    input_free(&work.input);
    world_leave();
    /* Only rank 0 tells of a failure, or the launcher could kill it before it has exited. */
    return leads ? exit_status : EXIT_OK;
}
