/* A job's source, compiled in three stages so that nothing is computed more often than it changes:
 *
 *   fields        of the place                    once, for every point and element centre
 *   coefficients  of the place, t and fields      once for each time that a step asks about
 *   terms         of coefficients and the state   for every state that the predictor tries */
#ifndef LWFR_SOLVER_DATA_SOURCE_H
#define LWFR_SOLVER_DATA_SOURCE_H

#include "solver/formula/program.h"
#include "solver/mesh/layout.h"
#include "solver/mesh/operators.h"

enum { LWFR_MAX_FIELDS = 10, LWFR_MAX_COEFFICIENTS = 14 };

/* Of a separable force: enough for a travelling wave, or for a spot. */
#define LWFR_MAX_SHAPES(dimensions) ((dimensions) > 2 ? (dimensions) : 2)

/* At the i-th unit site, field i is 1 and the others are 0. */
typedef enum { LWFR_AT_POINTS, LWFR_AT_CENTRES, LWFR_AT_UNITS } LwfrSites;

enum { LWFR_STAGE_FIELDS, LWFR_STAGE_COEFFICIENTS, LWFR_STAGE_TERMS, LWFR_STAGE_COUNT };

/* What a stage computes, and its interpreted form. */
typedef struct {
    LwfrFormula given[LWFR_MAX_COEFFICIENTS + 2 * LWFR_MAX_VARIABLES], outputs[LWFR_MAX_VARIABLES];
    size_t given_count, output_count;
    LwfrProgram *program;
} LwfrStageFormulas;

typedef struct {
    bool present;
    bool has_force; /* the coefficients then start with the potential's gradient[axis] */
    bool uses_time;
    bool coefficients_use_time;
    bool coefficients_use_place;  /* a coordinate itself, beside the fields */
    bool coefficients_are_stored; /* the fields are the coefficients themselves */
    bool linear;                  /* in the conserved variables, and independent of time */
    bool separable;  /* just a force, whose slopes are sums of the fields times amplitudes of t */
    bool switches;   /* an explicit term jumps with the state */
    bool may_ignite; /* a term is not linear in the state */
    bool uses_primitive;
    bool needs[LWFR_MAX_VARIABLES]; /* the conserved variables that the terms depend on */

    LwfrStage stages[LWFR_STAGE_COUNT];

    /* The fields are given x, y and z. */
    int field_count;
    double *stored[3]; /* per LwfrSites: vectors [block][site][field] */

    /* The coefficients are given x, y, z and the fields. */
    int coefficient_count;

    /* The terms are given the coefficients from `first_part` on, and then `reads`. */
    int first_part;
    int read_count, reads[2 * LWFR_MAX_VARIABLES]; /* inputs */
    int term_count, variables[LWFR_MAX_VARIABLES]; /* which each term is added to */

    double *increments; /* of an implicit source over the step, laid out like the solution */

    size_t scratch_size; /* enough for each of the stages */

    LwfrSimd simd;
    LwfrStageFormulas formulas[LWFR_STAGE_COUNT];
    double operations; /* about how many the stages take for a point and a step */
} LwfrSourceStages;

/* Destroy it even if this fails. The kernel fills in `stored`. */
LwfrStatus lwfr_source_create(const LwfrProblem *problem, const LwfrLayout *layout, LwfrSimd simd,
                              LwfrSourceStages *source, LwfrError *error);
void lwfr_source_destroy(LwfrSourceStages *source);

LwfrProgramSpec lwfr_source_spec(const LwfrSourceStages *source, int stage);

/* Whether the job gives one, be it zero. */
bool lwfr_problem_has_source(const LwfrProblem *problem);

/* What the stages of that problem will call the coefficients. */
typedef struct {
    bool has_force;
    int count;
    LwfrFormula formulas[LWFR_MAX_COEFFICIENTS];
} LwfrCoefficients;

LwfrStatus lwfr_source_coefficients(const LwfrProblem *problem, LwfrCoefficients *coefficients,
                                    LwfrError *error);

/* The CFL numbers, which an implicit source lowers. */
LwfrCfl lwfr_source_cfl(const LwfrProblem *problem);

/* An implicit solve that found no root. */
typedef struct {
    int variable; /* whose equation was furthest from holding */
    double state[LWFR_MAX_VARIABLES];
} LwfrFailedSolve;

LwfrStatus lwfr_source_fail(const LwfrProblem *problem, const LwfrFailedSolve *solve,
                            const char *place, LwfrError *error);

/* The most fields that are stored, which keeps them smaller than the solution. */
static inline int lwfr_source_field_limit(const LwfrProblem *problem) {
    int limit = 2 * problem->equation.variable_count / 3;
    return limit < 2 ? 2 : limit < LWFR_MAX_FIELDS ? limit : LWFR_MAX_FIELDS;
}

#endif
