/* Compiled once per equation and number of COMPONENTS, to make its LwfrEquation from the same
 * physics as its kernels. */
#include <math.h>

#define DIMENSIONS COMPONENTS
#define GEOMETRY 0

typedef double Real;
#define real_abs fabs
#define real_sqrt sqrt
#define real_divide(a, number) ((a) / (number))
#include "solver/equation/physics.h"

#include EQUATION_FILE

#include "solver/equation/flux.h"

#define TEXT(name) #name
#define DESCRIBE(equation, count)                                                                  \
    const LwfrEquation lwfr_equation_##equation##_##count = {                                      \
        .components = (count),                                                                     \
        .name = TEXT(equation),                                                                    \
        .variable_count = NV,                                                                      \
        .constraint_count = NC,                                                                    \
        .to_primitive = eq_primitive,                                                              \
        .to_conserved = eq_conserved,                                                              \
        .constraints = eq_constraints,                                                             \
        .flux = eq_flux,                                                                           \
        .wave_speed = eq_speed,                                                                    \
        .add_force = eq_add_force,                                                                 \
        DESCRIPTION,                                                                               \
    }
#define DESCRIBE_EXPANDED(...) DESCRIBE(__VA_ARGS__)

DESCRIBE_EXPANDED(EQUATION, COMPONENTS);
