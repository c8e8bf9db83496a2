/* Compiled once per equation, to make its LwfrEquation from the same physics as its kernels. */
#include <math.h>

typedef double Real;
#define real_abs fabs
#define real_sqrt sqrt
#define real_divide(a, number) ((a) / (number))
#include "solver/equation/physics.h"

#include EQUATION_FILE

#include "solver/equation/flux.h"

#define TEXT(name) #name
#define DESCRIBE(equation)                                                                         \
    const LwfrEquation lwfr_equation_##equation = {                                                \
        .name = TEXT(equation),                                                                    \
        .variable_count = NV,                                                                      \
        .constraint_count = NC,                                                                    \
        .to_primitive = eq_primitive,                                                              \
        .to_conserved = eq_conserved,                                                              \
        .constraints = eq_constraints,                                                             \
        .flux = eq_flux,                                                                           \
        .wave_speed = eq_speed,                                                                    \
        DESCRIPTION,                                                                               \
    }
#define DESCRIBE_EXPANDED(equation) DESCRIBE(equation)

DESCRIBE_EXPANDED(EQUATION);
