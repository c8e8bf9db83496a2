/* The solution of a problem, and the step that advances it. */
#ifndef LWFR_SOLVER_SOLVER_H
#define LWFR_SOLVER_SOLVER_H

#include <stdint.h>

#include "solver/problem.h"
#include "solver/simd.h"

typedef struct LwfrSolver LwfrSolver;

/* What can set the length of a step. */
typedef enum {
    LWFR_RULE_CFL,
    LWFR_RULE_SOURCE_STIFFNESS,
    LWFR_RULE_SOURCE_ADMISSIBILITY,
    LWFR_RULE_SOURCE_PULSE,
    LWFR_RULE_REJECTION, /* still shortened after a rejected step */
    LWFR_RULE_MAX_STEP,
    LWFR_RULE_FIXED,
    LWFR_RULE_OUTPUT, /* shortened to land on an output time or the end */
    LWFR_RULE_DIFFUSION,
    LWFR_RULE_COUNT,
} LwfrRule;

/* How often each limiter acted: on face points (flux) or on elements (the others). */
typedef struct {
    int64_t flux, source, scaling;
    int64_t shock; /* blended, or replaced by TVB */
    int64_t dry;   /* points that lost their momentum */
} LwfrLimited;

/* Super steps, and the evaluations of the diffusion in them and in the rejected ones. */
typedef struct {
    int64_t steps, rejected_steps, stages;
} LwfrDiffusionCounts;

/* What a run has done so far. */
typedef struct {
    double time;
    int64_t steps, rejected_steps;
    double dt;        /* of the last step; 0 before the first */
    LwfrRule rule;    /* which set it */
    double cfl_dt;    /* what the wave speeds allowed for the last step, safety factor included */
    double stable_dt; /* the longest that would have been stable, with no safety factor */
    int64_t steps_by_rule[LWFR_RULE_COUNT];
    LwfrLimited limited;
    LwfrDiffusionCounts diffusion;
    bool is_sonic;     /* in the last step, a wave turned at a jump of the flux */
    double front_rate; /* at which the source grows within a front, if the last step looked */
    double least[LWFR_MAX_CONSTRAINTS];  /* over the solution points, now */
    double minima[LWFR_MAX_CONSTRAINTS]; /* and over the whole run */
} LwfrRecord;

/* Sets the initial data, refusing it as LWFR_INVALID_INPUT if any point is not admissible. The
 * problem must outlive the solver. */
LwfrStatus lwfr_solver_create(const LwfrProblem *problem, LwfrSolver **solver, LwfrError *error);
void lwfr_solver_destroy(LwfrSolver *solver);

/* Sees to it that the cache holds the problem's kernel, unless that is built in. This processor
 * need not have `simd`. */
LwfrStatus lwfr_solver_precompile(const LwfrProblem *problem, LwfrSimd simd, LwfrError *error);

/* Takes one step, which lands exactly on `until` if it gets that far. It allocates nothing. After a
 * failure the solution is still the last good one. */
LwfrStatus lwfr_solver_step(LwfrSolver *solver, double until, LwfrError *error);

const LwfrRecord *lwfr_solver_record(const LwfrSolver *solver);
LwfrSimd lwfr_solver_simd(const LwfrSolver *solver);

/* The integral of each conserved variable over the domain. It costs a small part of a step. */
void lwfr_solver_totals(const LwfrSolver *solver, double *totals);

/* Copies out the conserved variables of element i in row j, counting the rows through all planes,
 * as u[point][variable]. Returns its blending factor alpha. */
double lwfr_solver_read(const LwfrSolver *solver, int i, int j, double *u);

/* As in results: "cfl", "source_stiffness" and so on. */
const char *lwfr_rule_name(LwfrRule rule);

typedef struct {
    double steps; /* if the waves keep their initial speed */
    double rate;  /* the largest sum over the axes of speed / spacing, at any time of the run */
} LwfrForecast;

/* The steps of a run in which the sum over the axes of speed / spacing stays at that rate. */
double lwfr_problem_steps(const LwfrProblem *problem, double rate);

/* Looks at a few thousand points of the initial and boundary data, whatever the mesh. Refuses data
 * that is not admissible as LWFR_INVALID_INPUT, setting `side` to the boundary at fault, or to
 * LWFR_SIDE_COUNT for the initial data. It needs none of the kernels. */
LwfrStatus lwfr_problem_forecast(const LwfrProblem *problem, LwfrForecast *forecast, LwfrSide *side,
                                 LwfrError *error);

#endif
