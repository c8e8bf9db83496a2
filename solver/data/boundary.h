/* What the job prescribes at each point of a side of the domain, for one step. */
#ifndef LWFR_SOLVER_DATA_BOUNDARY_H
#define LWFR_SOLVER_DATA_BOUNDARY_H

#include "solver/formula/program.h"
#include "solver/problem.h"

/* The type of a piece whose state uses the one inside is this, plus its number. */
enum { LWFR_FIRST_CONDITION = 16 };

typedef struct {
    /* For the kernels, per point of the side: cell by cell, and the points of a cell together. Both
     * are numbered along the lower axis first. */
    unsigned char *type; /* an LwfrBoundaryType */
    double *given;       /* at a `state`: the averages U[variable] and F[variable], and its speed */
    bool uniform;        /* all points have the same type, and `type` is not kept */
    int only_type;
    bool has_state;
    bool uses_inside;
    /* Per piece that does: from the place and the conserved and primitive state inside, the
     * primitive state outside. */
    LwfrProgram *conditions[LWFR_MAX_PIECES];
    LwfrStage condition_stages[LWFR_MAX_PIECES];
    size_t scratch_size; /* that they need */
    double *steady;      /* per point, the job's steady state and its flux */
    double rate;         /* the largest lwfr_state_rate of the states given; 0 if there are none */

    const LwfrProblem *problem;
    LwfrSide side;
    size_t count;
    bool moving; /* it depends on time */
    bool ready;
    double t, dt;
    double node[LWFR_MAX_DEGREE + 1], weight[LWFR_MAX_DEGREE + 1];
    LwfrSampler *where[LWFR_MAX_PIECES], *state[LWFR_MAX_PIECES];
    size_t total;             /* points of the side, of which `count` are evenly chosen */
    size_t *order;            /* the points, sorted by piece */
    double *place[LWFR_AXES]; /* their coordinates in that order */
    double *samples;          /* [point][variable] */
} LwfrBoundaryData;

/* Uses at most `wanted` of the side's points. Destroy it even if this fails. */
LwfrStatus lwfr_boundary_create(const LwfrProblem *problem, LwfrSide side, size_t wanted,
                                LwfrSimd simd, LwfrBoundaryData *boundary, LwfrError *error);
void lwfr_boundary_destroy(LwfrBoundaryData *boundary);

/* Makes it hold for the step from t to t + dt. Fails if a given state is not admissible. */
LwfrStatus lwfr_boundary_update(LwfrBoundaryData *boundary, double t, double dt, LwfrError *error);

#endif
