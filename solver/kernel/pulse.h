/* Pulses: the stages of a step must not step over what a source or a flux does in time. With the
 * state frozen, their average is held against one by a finer rule. */
#ifndef LWFR_SOLVER_KERNEL_PULSE_H
#define LWFR_SOLVER_KERNEL_PULSE_H

#include <math.h>

#include "solver/kernel/scaling.h"

/* The part of a variable's size that a step may miss of a pulse. */
static const double PULSE_TOLERANCE = 1e-4;

/* What it may miss of a flux, whose errors the faces' corrections amplify. */
static const double FLUX_TOLERANCE = DEGREE > 2 ? 1e-6 : 1e-5;

/* A pulse is looked for with at least this many panels of two Gauss points over the whole run. */
static const double PULSE_PANELS = 500;

INLINE int pulse_samples(const LwfrStep *step, double dt) {
    return 2 * (int)ceil(dt / lwfr_time_span(&step->problem->time) * PULSE_PANELS);
}

INLINE double pulse_time(const LwfrStep *step, double dt, int n, int samples) {
    int panel = n / 2;
    return step->t + (panel + 0.5 + (n % 2 ? 0.5 : -0.5) / sqrt(3)) * dt * 2 / samples;
}

/* Adds weight times the mean's flux at time t, over the spacing, to sums[axis]. */
SHARED void add_frozen_flux(const LwfrStep *step, BlockId id, double t, double weight,
                            State *sums) {
    Place centre;
    block_centre(step, id, centre);
    UNROLLED (axis, DIMENSIONS) {
        State flux;
        eq_flux(EQ, block_at(step, step->now, id) + MEAN, centre, t, axis, flux);
        ACROSS (v, NV) {
            sums[axis][v] += weight * per_width(step, id, axis) * flux[v];
        }
    }
}

/* The lanes in which a step misses a pulse of the flux, or meets waves that are too fast for it. */
static Mask flux_outruns(const LwfrStep *step, BlockId id, double dt) {
    const Vec *mean = block_at(step, step->now, id) + MEAN;
    State error[DIMENSIONS] = {0};
    State size;
    Mask outrun = {0};
    EACH (stage, STAGES) {
        if (stage_is_used(DEGREE, stage)) {
            add_frozen_flux(step, id, stage_time(step, dt, stage), stage_weight(DEGREE, stage),
                            error);
        }
    }
    int samples = pulse_samples(step, dt);
    EACH (n, samples) {
        double t = pulse_time(step, dt, n, samples);
        Vec speed[DIMENSIONS];
        add_frozen_flux(step, id, t, -1.0 / samples, error);
        UNROLLED (axis, DIMENSIONS) {
            speed[axis] = element_speed(step, id, mean, t, axis);
        }
        outrun |= dt * element_rate(step, id, speed) > step->cfl.stable[step->shock_mode];
    }
    eq_size(EQ, mean, size);
    EACH (axis, DIMENSIONS) {
        EACH (v, NV) {
            outrun |= dt * vec_abs(error[axis][v]) > FLUX_TOLERANCE * size[v];
        }
    }
    return outrun & block_live(step, id);
}

static void check_flux_pulse(const LwfrStep *step, Work *work, BlockId id, int blocks) {
    for (; blocks > 0; blocks--, id.block++) {
        int halvings = 0;
        while (halvings < LWFR_MAX_HALVINGS &&
               mask_any(flux_outruns(step, id, ldexp(step->dt, -halvings)))) {
            halvings++;
        }
        ask_halvings(work, halvings);
    }
}

#endif
