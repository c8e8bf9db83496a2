/* An equation that is typed into a job: its formulas, compiled for the kernels and for the code
 * around them. */
#ifndef LWFR_SOLVER_EQUATION_LAW_H
#define LWFR_SOLVER_EQUATION_LAW_H

#include "solver/equation/equation.h"
#include "solver/formula/program.h"

#define LWFR_LAW_NAME "custom"

/* Formulas of the conserved variables. Fluxes and speeds may also use x and y. */
typedef struct {
    int dimensions, variable_count, constraint_count;
    LwfrFormula flux[2][LWFR_MAX_VARIABLES];
    LwfrFormula speed[2];
    LwfrFormula constraints[LWFR_MAX_CONSTRAINTS];
    LwfrFormula sensor;
} LwfrLawSpec;

/* What formulas cannot say about magnitudes. It comes from the job's data. */
typedef struct {
    /* Positive. A variable's size is the larger of this and its own magnitude. */
    double size[LWFR_MAX_VARIABLES];
    /* Variations of the sensor that are small beside this are no shock, even where it is zero. */
    double sensor;
    /* For a bound that the solution may touch, the magnitude of the terms in its constraint, to
     * which rounding errors are relative. It is 0 for a constraint that stays positive. */
    double bound[LWFR_MAX_CONSTRAINTS];
} LwfrLawScales;

/* Limiters let a constraint fall this part of its `bound` below zero, and a step is accepted down
 * to the second. Between the two is room for the rounding errors of millions of steps. */
#define LWFR_BOUND_SLACK 0x1p-46
#define LWFR_BOUND_TOLERANCE 0x1p-33

/* What can be asked of a law. Those along y follow those along x. */
typedef enum {
    LWFR_LAW_PARTS,
    LWFR_LAW_PARTS_AND_SPEEDS,
    LWFR_LAW_PARTS_X, /* only those that the flux along x needs, in their usual places */
    LWFR_LAW_PARTS_Y,
    LWFR_LAW_SPEED_X,
    LWFR_LAW_SPEED_Y,
    LWFR_LAW_CONSTRAINTS,
    LWFR_LAW_SENSOR,
    LWFR_LAW_QUESTION_COUNT,
} LwfrLawQuestion;

enum { LWFR_MAX_ANSWER = 2 * LWFR_MAX_VARIABLES + 2 };

typedef struct {
    LwfrProgram *programs[LWFR_SIMD_COUNT];
    int input_count, inputs[2 + LWFR_MAX_VARIABLES];
    int output_count, slots[LWFR_MAX_ANSWER];
    int answer_size; /* the vectors from one answer to the next */
} LwfrLawProgram;

struct LwfrLaw {
    LwfrLawScales scales; /* all sizes are 1 and the rest 0, until the owner sets them */
    int variable_count, constraint_count, part_count;
    LwfrFluxTerm flux[2][LWFR_MAX_VARIABLES];
    bool concave[LWFR_MAX_CONSTRAINTS];
    bool uses_place;
    LwfrLawProgram questions[LWFR_LAW_QUESTION_COUNT];
};

/* The law does not need the pool afterwards. */
LwfrStatus lwfr_law_create(const LwfrFormulas *formulas, const LwfrLawSpec *spec, LwfrLaw **law,
                           LwfrError *error);
void lwfr_law_destroy(LwfrLaw *law);

/* Makes `equation` stand for the law, but for its names and `odd`. Its primitive variables are the
 * conserved ones. */
void lwfr_law_describe(const LwfrLaw *law, LwfrEquation *equation);

/* u[count][variable] and places[count][2] -> answers[count][answer_size], all in vectors of that
 * width. `places` is read only by what depends on x or y. Any thread may ask. */
void lwfr_law_ask(const LwfrLaw *law, LwfrLawQuestion question, LwfrSimd simd, const void *u,
                  const void *places, int count, void *answers);

/* The same for one state, in doubles. `place` may be NULL if it does not matter. */
void lwfr_law_ask_one(const LwfrLaw *law, LwfrLawQuestion question, const double *u,
                      const double *place, double *answer);

#endif
