/* Trying the source on a sample of the initial data. One that is not finite there would fail the
 * first step, perhaps after hours in a queue. */
#include <math.h>

#include "api/job/sections.h"
#include "solver/data/lattice.h"
#include "solver/data/states.h"
#include "solver/formula/work.h"
#include "solver/output/state_program.h"
#include "solver/try.h"

/* A slow source is tried at fewer points. */
enum { MOST_POINTS = 1024, AFFORDABLE_WORK = 20000000 };

/* The terms, then the potential's slope along each axis. */
enum { MAX_PARTS = LWFR_MAX_VARIABLES + LWFR_AXES };

typedef struct {
    const LwfrProblem *problem;
    LwfrFormula parts[MAX_PARTS];
    int count;
    LwfrSampler *initial;
    LwfrStateProgram *source;
    bool refused[MAX_PARTS];
} Trial;

static void refuse(const Field *root, const LwfrProblem *problem, int part, double value,
                   const double *place) {
    const LwfrEquation *equation = &problem->equation;
    bool is_term = part < equation->variable_count;
    Field source = field_member(root, "source");
    Field member = field_member(&source, is_term ? "terms" : "potential");
    Field term = is_term ? field_member(&member, equation->conserved[part]) : member;
    field_refuse(&term,
                 "%s is %s on the initial data at %s; look for a division by zero, or a root or "
                 "logarithm of a negative number, and guard it as in a > 0 ? 1/a : 0",
                 is_term ? "this term" : "the force", isnan(value) ? "not a number" : "infinite",
                 lwfr_place_name(problem, place, problem->time.start).text);
}

static LwfrStatus list_parts(Trial *trial, double *work, LwfrError *error) {
    const LwfrProblem *problem = trial->problem;
    const LwfrSource *source = &problem->source;
    for (int v = 0; v < problem->equation.variable_count; v++) {
        trial->parts[trial->count++] = source->terms[v];
    }
    for (int axis = 0; axis < problem->dimensions; axis++) {
        if (source->potential != LWFR_NO_FORMULA && source->axes[axis]) {
            LWFR_TRY(lwfr_formula_derive(problem->formulas, source->potential, LWFR_INPUT_X + axis,
                                         &trial->parts[trial->count++], error));
        }
    }
    return lwfr_formula_add_work(problem->formulas, trial->parts, (size_t)trial->count, work,
                                 error);
}

static LwfrStatus try_point(const Field *root, Trial *trial, const double *place,
                            LwfrError *error) {
    const LwfrProblem *problem = trial->problem;
    double u[LWFR_MAX_VARIABLES];
    double values[MAX_PARTS];
    LWFR_TRY(lwfr_states_sample(problem, trial->initial, "the initial data", problem->time.start,
                                (const double *[]){&place[0], &place[1], &place[2]}, 1, u, error));
    lwfr_state_program_run(trial->source, u, place, problem->time.start, 1, values);
    for (int part = 0; part < trial->count; part++) {
        int key = part < problem->equation.variable_count ? part : MAX_PARTS - 1;
        if (!isfinite(values[part]) && !trial->refused[key]) {
            trial->refused[key] = true;
            refuse(root, problem, part, values[part], place);
        }
    }
    return LWFR_OK;
}

static LwfrStatus try_source(const Field *root, Trial *trial, LwfrError *error) {
    const LwfrProblem *problem = trial->problem;
    size_t variables = (size_t)problem->equation.variable_count;
    double work = 0;
    LWFR_TRY(list_parts(trial, &work, error));
    if (work == 0) {
        return LWFR_OK;
    }
    LWFR_TRY(lwfr_formula_add_work(problem->formulas, problem->initial, variables, &work, error));
    LWFR_TRY(lwfr_sampler_create(problem->formulas, problem->initial, variables, LWFR_SIMD_BASELINE,
                                 &trial->initial, error));
    LWFR_TRY(lwfr_state_program_create(problem->formulas, &problem->equation, trial->parts,
                                       trial->count, &trial->source, error));
    LwfrLattice lattice =
        lwfr_lattice_make(problem, (size_t)fmax(1, fmin(MOST_POINTS, AFFORDABLE_WORK / work)));
    for (size_t i = 0; i < lattice.count; i++) {
        double place[LWFR_AXES];
        lwfr_lattice_fluid_place(&lattice, i, place);
        LWFR_TRY(try_point(root, trial, place, error));
    }
    return LWFR_OK;
}

void review_source(const Field *root, const LwfrProblem *problem) {
    Trial trial = {.problem = problem};
    LwfrError error;
    /* What keeps it from being tried here is left for the run to find. */
    root->mistakes->no_memory |= try_source(root, &trial, &error) == LWFR_OUT_OF_MEMORY;
    lwfr_sampler_destroy(trial.initial);
    lwfr_state_program_destroy(trial.source);
}
