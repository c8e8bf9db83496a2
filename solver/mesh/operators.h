/* The matrices of the reference element, along one line of nodes. */
#ifndef LWFR_SOLVER_MESH_OPERATORS_H
#define LWFR_SOLVER_MESH_OPERATORS_H

#include "solver/problem.h"

enum { LWFR_MAX_NODES = LWFR_MAX_DEGREE + 1, LWFR_HALF_NODES = (LWFR_MAX_NODES + 1) / 2 };

/* A row of a matrix, folded about the element's centre: `even` multiplies the sums of mirrored
 * values (and the middle value), and `odd` their differences. The mirrored row then costs one
 * addition, and mirror symmetry, on which conservation rests, survives rounding. */
typedef struct {
    double even[LWFR_HALF_NODES], odd[LWFR_HALF_NODES];
} LwfrFolded;

typedef struct {
    double node[LWFR_MAX_NODES], weight[LWFR_MAX_NODES];
    LwfrFolded trace;                            /* L: the value at the lower face */
    LwfrFolded derivative[LWFR_HALF_NODES];      /* D */
    LwfrFolded interior[LWFR_HALF_NODES];        /* D with the correction by its own traces */
    double lift[LWFR_MAX_NODES];                 /* L_p / w_p: how the lower face's flux spreads */
    double mode[LWFR_MAX_NODES][LWFR_MAX_NODES]; /* values -> orthonormal Legendre coefficients */
    double to_edge[LWFR_MAX_NODES][2];           /* from a node to its subcell's edges, signed */
    /* 1 / the distance from node p - 1 to node p, reaching into the neighbours. */
    double per_gap[LWFR_MAX_NODES + 1];
    double lean[LWFR_MAX_NODES]; /* the forward difference's weight in the central one */
    double shock_threshold;      /* the share of the highest modes at which alpha is 1/2 */
} LwfrOperators;

void lwfr_operators_make(int degree, LwfrOperators *operators);

/* The largest stable value of dt times the sum over the axes of speed / spacing. */
double lwfr_cfl_limit(const LwfrProblem *problem);

#endif
