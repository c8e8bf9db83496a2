/* Super steps: the second-order Runge-Kutta-Gegenbauer method, whose stable step grows as the
 * square of its stages. */
#ifndef LWFR_SOLVER_DIFFUSION_STAGES_H
#define LWFR_SOLVER_DIFFUSION_STAGES_H

#include "solver/diffusion/law.h"

/* The longest super step, in explicit steps. */
#define LWFR_MAX_REACH 1e5

/* A run can stop only between steps, so one holds at most this many of the longest super steps. */
enum { LWFR_MAX_SUPER_STEPS = 16 };

/* The fewest steps in which a typed law crosses the run, if diffusion sets their length. */
enum { LWFR_LEAST_DIFFUSION_STEPS = 200 };

/* The explicit steps that so many stages cover. */
static inline double lwfr_stages_reach(double stages) {
    return (stages + 4) * (stages - 1) / 6;
}

/* The fewest stages that cover so many explicit steps. */
int lwfr_stages_count(double reach);

/* With A the diffusion, stage j finds the increment
 *
 *     d_j = last d_{j-1} + before d_{j-2} + dt (slope A(u + d_{j-1}, t + time dt) + first A(u, t)),
 *
 * where d_0 = 0. As d_1 is a multiple of A(u, t), it is counted in `first`. */
typedef struct {
    double last, before, slope, first, time;
} LwfrStageWeights;

/* For j from 2 to `stages`. In stage 2, d_1 is time dt A(u, t). */
LwfrStageWeights lwfr_stage_weights(int stages, int j);

/* The penalty on jumps between elements, times their width. */
double lwfr_diffusion_penalty(const LwfrProblem *problem);

/* The explicit step, where the sum of diffusivity / width^2 is at most `rate`. */
double lwfr_diffusion_explicit_step(const LwfrProblem *problem, double rate);

#endif
