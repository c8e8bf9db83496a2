/* Interval arithmetic: what values formulas can take on a box, without looking at its points. It
 * sees a feature that is too narrow for any sample to hit. Its bounds may be too wide, and are not
 * rounded outwards. */
#ifndef LWFR_SOLVER_FORMULA_INTERVAL_H
#define LWFR_SOLVER_FORMULA_INTERVAL_H

#include "solver/formula/formula.h"

typedef struct {
    double least, greatest;
    bool jumps; /* a condition, a sign or a whole part may change within the box */
} LwfrInterval;

/* It serves one thread, and needs the pool's tables for as long as it lasts. */
typedef struct LwfrEnclosure LwfrEnclosure;

/* For formulas of the place and the time. */
LwfrStatus lwfr_enclosure_create(const LwfrFormulas *formulas, const LwfrFormula *roots,
                                 size_t count, LwfrEnclosure **enclosure, LwfrError *error);
void lwfr_enclosure_destroy(LwfrEnclosure *enclosure);

/* box[input], up to the time -> values[count]. */
void lwfr_enclosure_run(LwfrEnclosure *enclosure, const LwfrInterval *box, LwfrInterval *values);

/* The operations that a run goes through. */
size_t lwfr_enclosure_length(const LwfrEnclosure *enclosure);

#endif
