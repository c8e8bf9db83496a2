/* The limiter `blend` finds shocks by the share that an element's highest modes have in the sensor.
 */
#ifndef LWFR_SOLVER_KERNEL_MODAL_INDICATOR_H
#define LWFR_SOLVER_KERNEL_MODAL_INDICATOR_H

#include <math.h>

#include "solver/kernel/element.h"

/* Values of alpha this near to 0 or 1 are rounded to it. */
static const double ALPHA_CUTOFF = 0.001;

/* The larger share that one of the two highest degrees has in the sensor's energy. */
INLINE Vec high_mode_share(const LwfrStep *step, const Vec *sensor) {
    const double(*mode)[LWFR_MAX_NODES] = step->operators.mode;
    Vec shell[NODES] = {0}; /* the energy of the modes whose largest index is this one */
    UNROLLED (m, NODES) {
        Vec along_x[LINES];
        UNROLLED (line, LINES) {
            along_x[line] = mode[m][0] * sensor[point_of(0, line, 0)];
            UNROLLED (p, DEGREE) {
                along_x[line] += mode[m][p + 1] * sensor[point_of(0, line, p + 1)];
            }
        }
        UNROLLED (n, LINES) {
            Vec coefficient = DIMENSIONS == 2 ? mode[n][0] * along_x[0] : along_x[0];
            UNROLLED (line, LINES - 1) {
                coefficient += mode[n][line + 1] * along_x[line + 1];
            }
            shell[m > n ? m : n] += coefficient * coefficient;
        }
    }
    Vec below = vec_all(TYPED ? EQ->scales.sensor * EQ->scales.sensor : 0);
    UNROLLED (n, DEGREE) {
        below += shell[n];
    }
    Vec share = shell[DEGREE] / (below + shell[DEGREE]);
    return DEGREE >= 3 ? vec_max(share, shell[DEGREE - 1] / below) : share;
}

/* An element's own alpha. */
SHARED Vec alpha_from_modes(const LwfrStep *step, const Vec *block, Mask live) {
    Vec sensor[POINTS];
    EACH (p, POINTS) {
        sensor[p] = eq_sensor(EQ, AT(block, p));
    }
    double threshold = step->operators.shock_threshold;
    Vec exponent = log(9999) * (1 - high_mode_share(step, sensor) * (1 / threshold));
    Mask rough = live & (exponent <= log(1 / ALPHA_CUTOFF - 1));
    Vec alpha = {0};
    for (unsigned lanes = mask_bits(rough); lanes != 0; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        bool certain = exponent[lane] < -log(1 / ALPHA_CUTOFF - 1);
        alpha[lane] = certain ? 1 : 1 / (1 + exp(exponent[lane]));
    }
    return vec_min(alpha, vec_all(step->problem->scheme.alpha_max));
}

#endif
