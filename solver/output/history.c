#include "solver/output/history.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "solver/output/csv.h"
#include "solver/output/integral.h"
#include "solver/output/probe.h"
#include "solver/try.h"

/* Rows go to the first steps, then to one step in each slice of the time span. So that a run whose
 * time stands nearly still is seen too, 2^STALL_BITS more go to each doubling of the step count. */
enum { FIRST_STEPS = 1000, SLICES = 8000, STALL_BITS = 5 };

static_assert(2 + LWFR_MAX_VARIABLES + LWFR_MAX_CONSTRAINTS + LWFR_MAX_DIAGNOSTICS +
                      LWFR_MAX_PROBE_VALUES <=
                  LWFR_MAX_COLUMNS,
              "a row has room for every probe");

static LwfrStatus write_header(LwfrFile *file, const LwfrProblem *problem, LwfrError *error) {
    const LwfrEquation *equation = &problem->equation;
    LWFR_TRY(lwfr_file_print(file, error, "t,dt"));
    for (int v = 0; v < equation->variable_count; v++) {
        LWFR_TRY(lwfr_file_print(file, error, ",total_%s", equation->conserved[v]));
    }
    for (int c = 0; c < equation->constraint_count; c++) {
        LWFR_TRY(lwfr_file_print(file, error, ",min_%s", equation->constraint[c]));
    }
    for (int i = 0; i < problem->output.integrals->count; i++) {
        LWFR_TRY(lwfr_file_print(file, error, ",integral_%s", problem->output.integrals->names[i]));
    }
    LwfrQuantities quantities = lwfr_quantities_list(problem);
    for (int p = 0; p < problem->output.probe_count; p++) {
        for (int q = 0; q < quantities.count; q++) {
            LWFR_TRY(lwfr_file_print(file, error, ",%s.%s", problem->output.probes[p].name,
                                     quantities.names[q]));
        }
    }
    return lwfr_file_print(file, error, "\n");
}

static void read_time(void *context, const char *line) {
    char *rest = NULL;
    double time = strtod(line, &rest);
    if (rest != line) {
        *(double *)context = time;
    }
}

LwfrStatus lwfr_history_begin(LwfrFile *file, const LwfrProblem *problem, double *last_time,
                              LwfrError *error) {
    *last_time = -INFINITY;
    LWFR_TRY(lwfr_file_mend(file, error));
    return lwfr_file_size(file) == 0 ? write_header(file, problem, error)
                                     : lwfr_file_visit_lines(file, read_time, last_time, error);
}

bool lwfr_history_is_due(const LwfrProblem *problem, const LwfrRecord *record, double before) {
    if (record->steps <= FIRST_STEPS) {
        return true;
    }
    int doublings = 63 - __builtin_clzll(record->steps);
    const LwfrTime *time = &problem->time;
    return __builtin_ctzll(record->steps) >= doublings - STALL_BITS ||
           (int)(lwfr_time_fraction(time, record->time) * SLICES) !=
               (int)(lwfr_time_fraction(time, before) * SLICES);
}

LwfrStatus lwfr_history_row(LwfrFile *file, const LwfrProblem *problem, const LwfrSolver *solver,
                            LwfrError *error) {
    const LwfrRecord *record = lwfr_solver_record(solver);
    double values[LWFR_MAX_COLUMNS];
    values[0] = record->time;
    values[1] = record->dt;
    lwfr_solver_totals(solver, values + 2);
    int count = 2 + problem->equation.variable_count;
    for (int c = 0; c < problem->equation.constraint_count; c++) {
        values[count++] = record->least[c];
    }
    lwfr_integrals_read(problem, solver, values + count);
    count += problem->output.integrals->count;
    lwfr_probes_read(problem, solver, values + count);
    count += problem->output.probe_count * lwfr_quantities_count(problem);
    return lwfr_csv_row(file, values, count, error);
}
