/* `domain.solid`: the cells at whose centres a formula is true. */
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "api/job/limits.h"
#include "api/job/sections.h"
#include "solver/data/states.h"
#include "solver/formula/work.h"
#include "solver/try.h"

enum { BATCH = 256 };

/* Marks the cells of one row, and adds to their number. */
static LwfrStatus mark_row(LwfrProblem *problem, LwfrSampler *sampler, size_t row, size_t *solids,
                           LwfrError *error) {
    const LwfrAxis *axes = problem->axes;
    double places[LWFR_AXES][BATCH];
    for (int i = 0; i < MIN(BATCH, axes[0].cells); i++) {
        places[1][i] = lwfr_axis_position(&axes[1], (int)(row % axes[1].cells), 0.5);
        places[2][i] = lwfr_axis_position(&axes[2], (int)(row / axes[1].cells), 0.5);
    }
    for (int first = 0; first < axes[0].cells; first += BATCH) {
        int count = MIN(BATCH, axes[0].cells - first);
        double values[BATCH];
        for (int i = 0; i < count; i++) {
            places[0][i] = lwfr_axis_position(&axes[0], first + i, 0.5);
        }
        lwfr_sampler_run_at(sampler, 0, (const double *[]){places[0], places[1], places[2]},
                            (size_t)count, values);
        for (int i = 0; i < count; i++) {
            if (isnan(values[i])) {
                double place[] = {places[0][i], places[1][i], places[2][i]};
                return lwfr_fail(
                    error, LWFR_INVALID_INPUT,
                    "this is not a number at %s; write a condition, such as \"x > 0.6 && y < 0.2\"",
                    lwfr_place_name(problem, place, 0).text);
            }
            problem->solid[row * axes[0].cells + first + i] = values[i] != 0;
            *solids += values[i] != 0;
        }
    }
    return LWFR_OK;
}

static LwfrStatus mark_cells(LwfrProblem *problem, LwfrFormula formula, size_t *solids,
                             LwfrError *error) {
    size_t cells = lwfr_problem_elements(problem);
    double work = 0;
    LWFR_TRY(lwfr_formula_add_work(problem->formulas, &formula, 1, &work, error));
    if (work * (double)cells > MAX_SOLID_WORK) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "this formula is too slow: on all cells together it may cost at most %g "
                         "additions; use fewer terms",
                         MAX_SOLID_WORK);
    }
    problem->solid = malloc(cells);
    if (problem->solid == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory for the solid cells");
    }
    LwfrSampler *sampler = NULL;
    /* The baseline's vectors give the same cells on every processor. */
    LwfrStatus status =
        lwfr_sampler_create(problem->formulas, &formula, 1, LWFR_SIMD_BASELINE, &sampler, error);
    for (size_t row = 0; status == LWFR_OK && row < cells / (size_t)problem->axes[0].cells; row++) {
        status = mark_row(problem, sampler, row, solids, error);
    }
    lwfr_sampler_destroy(sampler);
    return status;
}

void section_solid(Names *names, const Field *domain, LwfrProblem *problem) {
    Field field = field_member(domain, "solid");
    LwfrFormula formula = names_formula(names, &field, OF_PLACE);
    if (formula == LWFR_NO_FORMULA || section_domain_is_at_fault(field.mistakes)) {
        return;
    }
    size_t solids = 0;
    LwfrError error;
    if (mark_cells(problem, formula, &solids, &error) != LWFR_OK) {
        field_report(&field, &error);
    } else if (solids == lwfr_problem_elements(problem)) {
        field_refuse(&field, "every cell is solid, which leaves nothing to compute; write a "
                             "condition that is true only in the body, such as \"x^2 + y^2 < 1\"");
    } else if (solids == 0) {
        field_warn(&field, "no cell is solid, as this is true at no cell's centre; make the body "
                           "thicker than a cell, or the mesh finer");
    } else {
        return;
    }
    free(problem->solid);
    problem->solid = NULL;
}
