/* The matrices of the reference element, along one line of nodes. */
#ifndef LWFR_SOLVER_MESH_OPERATORS_H
#define LWFR_SOLVER_MESH_OPERATORS_H

#include "solver/problem.h"

enum { LWFR_MAX_NODES = LWFR_MAX_DEGREE + 1, LWFR_HALF_NODES = (LWFR_MAX_NODES + 1) / 2 };
enum { LWFR_MAX_POINTS = LWFR_MAX_NODES * LWFR_MAX_NODES * LWFR_MAX_NODES };

/* A row of a matrix, folded about the element's centre: `even` multiplies the sums of mirrored
 * values (and the middle value), and `odd` their differences. The mirrored row then costs one
 * addition, and mirror symmetry, on which conservation rests, survives rounding. */
typedef struct {
    double even[LWFR_HALF_NODES], odd[LWFR_HALF_NODES];
} LwfrFolded;

typedef struct {
    double node[LWFR_MAX_NODES], weight[LWFR_MAX_NODES];
    LwfrFolded trace;                       /* L: the value at the lower face */
    LwfrFolded derivative[LWFR_HALF_NODES]; /* D */
    LwfrFolded interior[LWFR_HALF_NODES];   /* D with the correction by its own traces */
    double lift[LWFR_MAX_NODES];            /* L_p / w_p: how the lower face's flux spreads */
    /* The shares of the highest mode in those two. */
    LwfrFolded top_interior[LWFR_HALF_NODES];
    double top_lift[LWFR_MAX_NODES];
    double mode[LWFR_MAX_NODES][LWFR_MAX_NODES]; /* values -> orthonormal Legendre coefficients */
    double to_edge[LWFR_MAX_NODES][2];           /* from a node to its subcell's edges, signed */
    double per_edge[LWFR_MAX_NODES][2];          /* 1 / the size of those */
    /* 1 / the distance from node p - 1 to node p, reaching into the neighbours. */
    double per_gap[LWFR_MAX_NODES + 1];
    double lean[LWFR_MAX_NODES]; /* the forward difference's weight in the central one */
    double shock_threshold;      /* the share of the highest modes at which alpha is 1/2 */
} LwfrOperators;

void lwfr_operators_make(int degree, LwfrOperators *operators);

/* The part of an element's volume that belongs to a point. */
double lwfr_point_share(const LwfrProblem *problem, const LwfrOperators *operators, const int *cell,
                        int point);

/* Values of dt times the sum over the axes of speed / spacing: [0] with the whole correction, and
 * [1] in shock mode, which takes the part `cut` off its highest mode. */
typedef struct {
    double stable[2];
    double chosen[2]; /* with the job's safety factor */
    double cut;
} LwfrCfl;

LwfrCfl lwfr_cfl_numbers(const LwfrProblem *problem);

#endif
