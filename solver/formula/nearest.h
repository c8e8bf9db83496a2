/* Values on a lattice as formulas of the place, each of which has the value of the nearest point.
 */
#ifndef LWFR_SOLVER_FORMULA_NEAREST_H
#define LWFR_SOLVER_FORMULA_NEAREST_H

#include "solver/formula/formula.h"

/* The formula for the number of the nearest point, counted with x fastest.
 * places[axis][count[axis]] rise. It takes up to LWFR_AXES of the pool's tables. */
LwfrStatus lwfr_nearest_index(LwfrFormulas *formulas, const size_t *count,
                              const double *const *places, LwfrFormula *index, LwfrError *error);

/* The formula for values[index], of which there are `count`. It takes one table. */
LwfrStatus lwfr_nearest_value(LwfrFormulas *formulas, const double *values, size_t count,
                              LwfrFormula index, LwfrFormula *value, LwfrError *error);

#endif
