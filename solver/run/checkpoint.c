/* A netCDF file in the 64-bit data format, and a seal. Its one variable is state[element][number],
 * which passes through in strips; all else is in attributes. */
#include "solver/run/checkpoint.h"

#include <errno.h>
#include <fcntl.h>
#include <netcdf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "solver/output/seal.h"
#include "solver/step/snapshot.h"
#include "solver/try.h"

/* Raise it with any change to what is stored, or to what that means. */
enum { FORMAT = 2 };

enum { BLOCK_BYTES = 1 << 16 };

#define ADVICE "remove it and resume, which starts from the beginning, or run the job anew"

typedef struct {
    const LwfrProblem *problem;
    const LwfrSolver *solver;
    LwfrSolver *target; /* the same solver when loading, and NULL when saving */
    LwfrRecord record;
    LwfrStepControl control;
    LwfrLedger ledger;
    int id;
    int failure; /* the library's first */
} Transfer;

/* Whether all is still well. */
static bool note(Transfer *transfer, int result) {
    if (transfer->failure == NC_NOERR) {
        transfer->failure = result;
    }
    return transfer->failure == NC_NOERR;
}

static void move(Transfer *transfer, const char *name, nc_type type, int count, void *values) {
    if (transfer->target == NULL) {
        note(transfer, nc_put_att(transfer->id, NC_GLOBAL, name, type, (size_t)count, values));
        return;
    }
    nc_type found_type = NC_NAT;
    size_t found_count = 0;
    if (note(transfer, nc_inq_att(transfer->id, NC_GLOBAL, name, &found_type, &found_count))) {
        bool fits = found_type == type && found_count == (size_t)count;
        note(transfer, fits ? nc_get_att(transfer->id, NC_GLOBAL, name, values) : NC_EBADTYPE);
    }
}

/* For what has been added since format 1. Where it is missing, it keeps the value that it has. */
static void move_added(Transfer *transfer, const char *name, nc_type type, int count,
                       void *values) {
    if (transfer->target == NULL || nc_inq_attid(transfer->id, NC_GLOBAL, name, NULL) == NC_NOERR) {
        move(transfer, name, type, count, values);
    }
}

static void move_diffusion(Transfer *transfer) {
    LwfrRecord *record = &transfer->record;
    LwfrDiffusionControl *control = &transfer->control.diffusion;
    move(transfer, "steps_by_diffusion", NC_INT64, 1, &record->steps_by_rule[LWFR_RULE_DIFFUSION]);
    move(transfer, "super_steps", NC_INT64, 1, &record->diffusion.steps);
    move(transfer, "rejected_super_steps", NC_INT64, 1, &record->diffusion.rejected_steps);
    move(transfer, "diffusion_stages", NC_INT64, 1, &record->diffusion.stages);
    move(transfer, "diffusion_lead", NC_DOUBLE, 1, &control->lead);
    move(transfer, "diffusion_reach", NC_DOUBLE, 1, &control->reach);
    move(transfer, "diffusion_explicit_step", NC_DOUBLE, 1, &control->explicit_step);
}

static void move_record(Transfer *transfer) {
    LwfrRecord *record = &transfer->record;
    int constraints = transfer->problem->equation.constraint_count;
    move(transfer, "time", NC_DOUBLE, 1, &record->time);
    move(transfer, "steps", NC_INT64, 1, &record->steps);
    move(transfer, "rejected_steps", NC_INT64, 1, &record->rejected_steps);
    move(transfer, "dt", NC_DOUBLE, 1, &record->dt);
    move(transfer, "rule", NC_INT, 1, &record->rule);
    move(transfer, "cfl_dt", NC_DOUBLE, 1, &record->cfl_dt);
    move(transfer, "stable_dt", NC_DOUBLE, 1, &record->stable_dt);
    move(transfer, "steps_by_rule", NC_INT64, LWFR_RULE_DIFFUSION, record->steps_by_rule);
    move(transfer, "limited_flux", NC_INT64, 1, &record->limited.flux);
    move(transfer, "limited_source", NC_INT64, 1, &record->limited.source);
    move(transfer, "limited_scaling", NC_INT64, 1, &record->limited.scaling);
    move(transfer, "limited_shock", NC_INT64, 1, &record->limited.shock);
    move(transfer, "least", NC_DOUBLE, constraints, record->least);
    move(transfer, "minima", NC_DOUBLE, constraints, record->minima);
    move(transfer, "rate", NC_DOUBLE, 1, &transfer->control.rate);
    move(transfer, "factor", NC_DOUBLE, 1, &transfer->control.factor);
    move(transfer, "time_error", NC_DOUBLE, 1, &transfer->control.time_error);
    move_added(transfer, "limited_dry", NC_INT64, 1, &record->limited.dry);
    move_added(transfer, "has_shock", NC_INT, 1, &transfer->control.has_shock);
    move_added(transfer, "tvb_conserved", NC_INT, 1, &transfer->control.tvb_conserved);
    if (transfer->problem->diffusion != NULL) {
        move_diffusion(transfer);
    }
}

static void move_ledger(Transfer *transfer) {
    LwfrLedger *ledger = &transfer->ledger;
    LwfrWarnings *warnings = &ledger->warnings;
    move(transfer, "fingerprint", NC_UINT64, 1, &ledger->fingerprint);
    move(transfer, "frames", NC_INT, 1, &ledger->frames);
    move(transfer, "frame_bytes", NC_INT64, 1, &ledger->frame_bytes);
    move(transfer, "initial_totals", NC_DOUBLE, transfer->problem->equation.variable_count,
         ledger->initial_totals);
    move(transfer, "warnings", NC_CHAR, LWFR_WARNING_SONIC_JUMP * LWFR_MESSAGE_SIZE,
         warnings->messages);
    for (int kind = LWFR_WARNING_SONIC_JUMP; kind < LWFR_WARNING_COUNT; kind++) {
        char name[32];
        snprintf(name, sizeof name, "warning_%d", kind);
        move_added(transfer, name, NC_CHAR, LWFR_MESSAGE_SIZE, warnings->messages[kind]);
    }
    move(transfer, "early_dt", NC_DOUBLE, 1, &warnings->early_dt);
    move(transfer, "short_steps", NC_INT64, 1, &warnings->short_steps);
    move(transfer, "wall_seconds", NC_DOUBLE, 1, &ledger->wall_seconds);
    move(transfer, "cpu_seconds", NC_DOUBLE, 1, &ledger->cpu_seconds);
    move(transfer, "stepping_cpu_seconds", NC_DOUBLE, 1, &ledger->stepping_cpu_seconds);
    move(transfer, "allowance_used", NC_DOUBLE, 1, &ledger->allowance_used);
}

static void move_state(Transfer *transfer) {
    size_t elements = lwfr_problem_elements(transfer->problem);
    size_t width = lwfr_snapshot_width(transfer->solver);
    size_t strip = LWFR_SNAPSHOT_VALUES / width;
    double *values = malloc(LWFR_SNAPSHOT_VALUES * sizeof *values);
    int state = 0;
    note(transfer, values == NULL ? NC_ENOMEM : nc_inq_varid(transfer->id, "state", &state));
    for (size_t first = 0; first < elements && transfer->failure == NC_NOERR; first += strip) {
        size_t start[] = {first, 0};
        size_t count[] = {MIN(strip, elements - first), width};
        if (transfer->target == NULL) {
            lwfr_snapshot_export(transfer->solver, first, count[0], values);
            note(transfer, nc_put_vara_double(transfer->id, state, start, count, values));
        } else if (note(transfer, nc_get_vara_double(transfer->id, state, start, count, values))) {
            lwfr_snapshot_import(transfer->target, first, count[0], values);
        }
    }
    free(values);
}

static void fill(Transfer *transfer) {
    int id = transfer->id;
    int shape[2] = {0};
    int unused = 0;
    note(transfer, nc_set_fill(id, NC_NOFILL, &unused));
    note(transfer, nc_def_dim(id, "element", lwfr_problem_elements(transfer->problem), &shape[0]));
    note(transfer, nc_def_dim(id, "number", lwfr_snapshot_width(transfer->solver), &shape[1]));
    note(transfer, nc_def_var(id, "state", NC_DOUBLE, 2, shape, &unused));
    move_ledger(transfer);
    move_record(transfer);
    note(transfer, nc_enddef(id));
    move_state(transfer);
    /* Closing alone would not report a failure to write the last block. */
    note(transfer, nc_sync(id));
}

static LwfrStatus write_checkpoint(LwfrFile *file, const void *content, LwfrError *error) {
    Transfer transfer = *(const Transfer *)content;
    size_t block = BLOCK_BYTES;
    if (note(&transfer, nc__create(lwfr_file_path(file), NC_CLOBBER | NC_64BIT_DATA, 0, &block,
                                   &transfer.id))) {
        fill(&transfer);
        note(&transfer,
             transfer.failure == NC_NOERR ? nc_close(transfer.id) : nc_abort(transfer.id));
    }
    if (transfer.failure == NC_ENOMEM) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to write " LWFR_CHECKPOINT_FILE);
    }
    if (transfer.failure != NC_NOERR) {
        return lwfr_file_fail(file, nc_strerror(transfer.failure), error);
    }
    return lwfr_seal_write(file, FORMAT, error);
}

LwfrStatus lwfr_checkpoint_save(LwfrFolder *folder, const LwfrProblem *problem,
                                const LwfrSolver *solver, const LwfrLedger *ledger,
                                LwfrError *error) {
    Transfer transfer = {
        .problem = problem,
        .solver = solver,
        .record = *lwfr_solver_record(solver),
        .control = lwfr_snapshot_control(solver),
        .ledger = *ledger,
    };
    LWFR_TRY(lwfr_folder_stage(folder, LWFR_CHECKPOINT_FILE, write_checkpoint, &transfer, error));
    LWFR_TRY(lwfr_folder_commit(folder, error));
    return lwfr_folder_sync(folder, error);
}

static LwfrStatus refuse_damaged(const char *cause, LwfrError *error) {
    return lwfr_fail(error, LWFR_STORAGE, LWFR_CHECKPOINT_FILE " is damaged (%s); " ADVICE, cause);
}

static LwfrStatus check_seal(const char *path, LwfrError *error) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    LwfrSeal seal = descriptor < 0 ? LWFR_SEAL_UNREADABLE : lwfr_seal_check(descriptor, FORMAT);
    const char *cause = strerror(errno);
    if (descriptor >= 0) {
        close(descriptor);
    }
    switch (seal) {
    case LWFR_SEAL_GOOD:
        return LWFR_OK;
    case LWFR_SEAL_UNREADABLE:
        return lwfr_fail(error, LWFR_STORAGE, "cannot read " LWFR_CHECKPOINT_FILE ": %s", cause);
    case LWFR_SEAL_NEWER:
        return lwfr_fail(error, LWFR_STORAGE,
                         LWFR_CHECKPOINT_FILE " comes from a newer version of lwfr; resume with "
                                              "that version, or else " ADVICE);
    case LWFR_SEAL_MISSING:
        return refuse_damaged("it is cut short, or is no checkpoint", error);
    case LWFR_SEAL_BROKEN:
        break;
    }
    return refuse_damaged("its checksum does not match", error);
}

LwfrStatus lwfr_checkpoint_load(const LwfrFolder *folder, const LwfrProblem *problem,
                                LwfrSolver *solver, LwfrLedger *ledger, LwfrError *error) {
    char path[64];
    snprintf(path, sizeof path, "/proc/self/fd/%d/" LWFR_CHECKPOINT_FILE,
             lwfr_folder_descriptor(folder));
    LWFR_TRY(check_seal(path, error));
    Transfer transfer = {.problem = problem,
                         .solver = solver,
                         .target = solver,
                         .ledger = *ledger,
                         .control.tvb_conserved = true};
    if (note(&transfer, nc_open(path, NC_NOWRITE, &transfer.id))) {
        move_ledger(&transfer);
        move_record(&transfer);
        move_state(&transfer);
        nc_close(transfer.id);
    }
    if (transfer.ledger.fingerprint != ledger->fingerprint) {
        return lwfr_fail(error, LWFR_STORAGE,
                         LWFR_CHECKPOINT_FILE " belongs to another job; " ADVICE);
    }
    if (transfer.failure == NC_ENOMEM) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to read " LWFR_CHECKPOINT_FILE);
    }
    if (transfer.failure != NC_NOERR) {
        return refuse_damaged(nc_strerror(transfer.failure), error);
    }
    lwfr_snapshot_restore(solver, &transfer.record, &transfer.control);
    *ledger = transfer.ledger;
    return LWFR_OK;
}
