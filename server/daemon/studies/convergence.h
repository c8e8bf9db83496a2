/* Errors and limits from results on a sequence of meshes. docs/using/estimates.md gives the
 * reasons. Wherever there is no figure, the number is NaN. */
#ifndef LWFR_SERVER_DAEMON_STUDIES_CONVERGENCE_H
#define LWFR_SERVER_DAEMON_STUDIES_CONVERGENCE_H

#include <stdbool.h>

/* Meshes that are closer than that ratio differ by too little to tell an order. With it, the
 * greatest mesh that a job may have is reached in fewer than MAX_MESHES steps. */
#define MIN_MESH_RATIO 1.3
enum { MIN_MESHES = 3, MAX_MESHES = 80 };

typedef struct {
    int count;                 /* at least MIN_MESHES */
    double levels[MAX_MESHES]; /* the logarithm of the cells along a direction, rising */
    int degree;
    bool is_smooth; /* no shock limiter acted on the finest */
} Meshes;

/* Of one variable, between a mesh and the next finer one. */
typedef struct {
    double norms[2];      /* l1 and l2 */
    double greatest;      /* linf */
    double size;          /* the variable's own root mean square */
    double deviations[2]; /* its standard deviation on each mesh */
} Difference;

/* Fills errors[mesh] in norms[norm] from differences[mesh - 1]. Returns the first mesh whose error
 * is mere rounding, or `count`. */
int convergence_estimate(const Meshes *meshes, const Difference *differences, int norm,
                         double *errors);

/* The error at any level, from the line through the errors of the two nearest meshes. */
double convergence_interpolate(const Meshes *meshes, const double *errors, double level);

typedef struct {
    double value, uncertainty, order;
    double least_error; /* a result that is nearer to `value` has an unknown error */
} Limit;

/* Where values[mesh] tend. Those of a probe are less regular than those of an integral. */
Limit convergence_extrapolate(const Meshes *meshes, const double *values, bool is_probe);

#endif
