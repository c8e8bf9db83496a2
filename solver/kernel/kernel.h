/* The kernels: the scheme, compiled for one equation, dimension, degree and vector width.
 *
 * A kernel has passes over a tile. A pass writes only to its own tile, so tiles can run side by
 * side, and each element's result is the same, bit for bit, however the mesh is cut. */
#ifndef LWFR_SOLVER_KERNEL_KERNEL_H
#define LWFR_SOLVER_KERNEL_KERNEL_H

#include "solver/data/boundary.h"
#include "solver/data/source.h"
#include "solver/kernel/features.h"
#include "solver/mesh/cells.h"
#include "solver/mesh/operators.h"
#include "solver/solver.h"

/* How often a step may be halved before the run is given up. */
enum { LWFR_MAX_HALVINGS = 40 };

/* All that a pass reads. */
typedef struct {
    const LwfrProblem *problem;
    LwfrEquation equation; /* the problem's, with its bindings */
    LwfrLayout layout;
    LwfrOperators operators;
    LwfrSourceStages source;
    LwfrBoundaryData boundaries[LWFR_SIDE_COUNT]; /* of the sides that are not periodic */
    LwfrCellData cells;
    double *now, *next;             /* the solution at t and at t + dt */
    double *steady, *steady_source; /* if the job has a steady state; laid out like those */
    double
        *cut; /* if its flux jumps, a vector for each block: 1 where it does within the element */
    size_t scratch_size; /* that formulas need */
    double t, dt;

    LwfrCfl cfl;
    bool shock_mode;    /* the step is the longer one of correction.h */
    bool muscl_hancock; /* whether subcells reconstruct */
    bool tvb_characteristic;
} LwfrStep;

enum { LWFR_NOT_FINITE = -1, LWFR_NO_ROOT = -2 };

/* The first element, in the order of the rows, whose state was not admissible. */
typedef struct {
    bool found;
    int i, j;
    int constraint; /* or LWFR_NOT_FINITE, or LWFR_NO_ROOT */
    double value;
    LwfrFailedSolve solve; /* with LWFR_NO_ROOT */
} LwfrFault;

/* What passes found. Each adds to it. */
typedef struct {
    LwfrLimited limited;
    double least[LWFR_MAX_CONSTRAINTS];
    double rate; /* the largest sum over the axes of speed / spacing, or the largest stiffness */
    double source_rate; /* that sum after the step of the source alone */
    int halvings;       /* of dt, that a source rule asks for */
    bool has_shock;     /* which starts or keeps shock mode */
    bool is_sonic;      /* a wave changes its direction across a jump of the flux */
    bool bad_boundary;  /* a state made from the inside was not admissible */
    LwfrFault fault;
} LwfrTally;

typedef enum {
    LWFR_PASS_START,     /* completes `next` from the initial values at its points */
    LWFR_PASS_STIFFNESS, /* the three rules by which a source limits dt */
    LWFR_PASS_SOURCE_ADMISSIBILITY,
    LWFR_PASS_SOURCE_PULSE,
    LWFR_PASS_SOURCE_SWITCH, /* a fourth, for one that switches on the state */
    LWFR_PASS_FRONT,         /* the rate at which it grows within a front */
    LWFR_PASS_FLUX_PULSE,    /* and that of a flux that depends on t */
    LWFR_PASS_ADVANCE,       /* makes `next` from `now` */
    LWFR_PASS_TVB, /* completes it under that limiter, which needs the neighbours' new means */
} LwfrPass;

typedef struct {
    /* The bytes of work space that a thread needs. */
    size_t (*work_size)(const LwfrStep *step);
    void (*run)(const LwfrStep *step, LwfrPass pass, LwfrTile tile, void *work, LwfrTally *tally);
    /* The blending factor that element i of row j of `now` takes into the next step. */
    double (*alpha)(const LwfrStep *step, int i, int j);
} LwfrKernel;

unsigned lwfr_problem_features(const LwfrProblem *problem);

/* Among those that are built ahead, or NULL. */
const LwfrKernel *lwfr_kernel_find(const LwfrProblem *problem, LwfrSimd simd);

/* Likewise the best that a processor with `simd` can run, to whose width that is lowered. */
const LwfrKernel *lwfr_kernel_find_narrower(const LwfrProblem *problem, LwfrSimd *simd);

/* Keeps the earlier of two faults. */
static inline void lwfr_fault_merge(LwfrFault *kept, const LwfrFault *other) {
    bool earlier = other->j < kept->j || (other->j == kept->j && other->i < kept->i);
    if (other->found && (!kept->found || earlier)) {
        *kept = *other;
    }
}

#define LWFR_KERNEL_NAME(equation, dimensions, degree, simd)                                       \
    lwfr_kernel_##equation##_##dimensions##d_##degree##_##simd

#endif
