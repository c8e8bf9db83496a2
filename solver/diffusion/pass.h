/* What the compiled pass is told, and what it finds. As in the hyperbolic kernel, an element's
 * result is the same, bit for bit, however the mesh is cut. */
#ifndef LWFR_SOLVER_DIFFUSION_PASS_H
#define LWFR_SOLVER_DIFFUSION_PASS_H

#include "solver/diffusion/stages.h"
#include "solver/kernel/kernel.h"

/* It evaluates the diffusion A of `solution` + `scale` * `increment`. Increments and values of A
 * have a vector for each point and row of a block. */
typedef struct {
    const LwfrStep *step;
    const LwfrBindings *bindings;
    double penalty;
    double derivative[LWFR_MAX_NODES][LWFR_MAX_NODES];
    LwfrFolded end_slope; /* the derivative at the lower face */

    double *solution;
    const double *increment; /* NULL in the first stage, which stores A itself */
    double scale, t;
    const double *steady;     /* A of the steady state, which is taken off; or NULL */
    const double *first;      /* what the first stage stored */
    LwfrStageWeights weights; /* with dt in them */
    double *result;           /* holds d_{j-2}, and gets d_j */
    bool is_last;             /* it completes the step's `next` instead */
    bool finds_rate;
} LwfrDiffusionPass;

typedef struct {
    LwfrTally common;
    double rate;           /* the largest sum of diffusivity / width^2 */
    double backward_rate;  /* the same for negative diffusivities */
    unsigned bad_surfaces; /* a bit for each whose state was not admissible */
    /* Per row, over the new means: the largest change, value, negated value and size. */
    struct {
        double change, high, low, size;
    } rows[LWFR_MAX_VARIABLES];
} LwfrDiffusionTally;

typedef struct {
    size_t work_size; /* in bytes, for each thread. It starts as zeros. */
    void (*run)(const LwfrDiffusionPass *pass, LwfrTile tile, void *work,
                LwfrDiffusionTally *tally);
} LwfrDiffusionKernel;

#endif
