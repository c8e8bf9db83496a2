/* The limiter `blend` finds shocks by the share that an element's highest modes have in the sensor.
 */
#ifndef LWFR_SOLVER_KERNEL_MODAL_INDICATOR_H
#define LWFR_SOLVER_KERNEL_MODAL_INDICATOR_H

#include <math.h>

#include "solver/kernel/steady.h"

/* Values of alpha this near to 0 or 1 are rounded to it. */
static const double ALPHA_CUTOFF = 0.001;

/* The larger share that one of the two highest degrees has in the sensor's energy. */
INLINE Vec high_mode_share(const LwfrStep *step, const Vec *sensor) {
    const double(*mode)[LWFR_MAX_NODES] = step->operators.mode;
    Vec shell[NODES] = {0}; /* the energy of the modes whose largest index is this one */
    Vec modes[2][POINTS];
    UNROLLED (axis, DIMENSIONS) {
        const Vec *from = axis == 0 ? sensor : modes[(axis - 1) % 2];
        EACH_LINE (line) {
            UNROLLED (m, NODES) {
                Vec sum = mode[m][0] * from[point_of(axis, line, 0)];
                UNROLLED (p, DEGREE) {
                    sum += mode[m][p + 1] * from[point_of(axis, line, p + 1)];
                }
                modes[axis % 2][point_of(axis, line, m)] = sum;
            }
        }
    }
    UNROLLED (m, NODES) {
        EACH_LINE (line) {
            int across = line % NODES > line / NODES ? line % NODES : line / NODES;
            Vec coefficient = modes[(DIMENSIONS - 1) % 2][point_of(0, line, m)];
            shell[m > across ? m : across] += coefficient * coefficient;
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
SHARED Vec alpha_from_modes(const LwfrStep *step, BlockId id, const Vec *block, Mask live) {
    Vec sensor[POINTS];
    EACH (p, POINTS) {
        sensor[p] = eq_sensor(EQ, AT(block, p));
    }
    level_sensor(step, id, sensor);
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
