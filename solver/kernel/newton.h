/* The solve of an implicit source at one point: the y with y = r + h s(y).
 *
 * It is Newton's method, with the matrix mu I - h J. Where a round would leave the admissible
 * states, mu grows, which turns it towards a short step in time. So every iterate is admissible,
 * and conserves what the source conserves. solver/codegen/elimination.c writes the tables. */
#ifndef LWFR_SOLVER_KERNEL_NEWTON_H
#define LWFR_SOLVER_KERNEL_NEWTON_H

#include "solver/kernel/theta.h"

#if WITH(IMPLICIT)

/* Of a variable's size: a round that changes it by less is the last. */
static const double NEWTON_TOLERANCE = 1e-8;
static const double DAMPING_GROWTH = 8;

/* After PLAIN_ROUNDS, a round that turns back may go only half as far as the last. That bisects
 * onto a jump of the source. */
enum { PLAIN_ROUNDS = 40, MAX_ROUNDS = 200 };

/* Where and when the source is taken. */
typedef struct {
    Place at;
    double t;
    const Vec *coefficients;
} Site;

typedef Vec Unknowns[UNKNOWNS + 1];

/* Replaces d by the solution of (mu I - h J) x = d + weight s, with s and J at y. Its sign is
 * turned if the determinant is negative, which steers away from unstable roots. */
INLINE void solve_linearised(const LwfrStep *step, const Site *site, const Vec *y, Vec h, Vec mu,
                             Vec weight, Vec *restrict d) {
    Vec a[SLOTS + 1];
    Vec probe = EMPTY_SUM;
    source_and_slopes(EQ->bindings, y, site->at, site->t, site->coefficients, a);
    PLANNED(i, COMPUTED - UNKNOWNS) {
        probe += a[UNKNOWNS + i];
    }
    /* A root has no slope at zero. */
    if (mask_any(~vec_is_finite(probe))) {
        PLANNED(i, COMPUTED - UNKNOWNS) {
            a[UNKNOWNS + i] = (Vec)(vec_is_finite(a[UNKNOWNS + i]) & (Mask)a[UNKNOWNS + i]);
        }
    }
    PLANNED(i, SLOTS) {
        a[i] = i < UNKNOWNS       ? d[i] + weight * a[i]
               : i < 2 * UNKNOWNS ? mu - h * a[i]
               : i < COMPUTED     ? -h * a[i]
                                  : vec_all(0);
    }
    PLANNED(n, OPERATIONS) {
        Vec *to = &a[ELIMINATION[n].to];
        *to = ELIMINATION[n].kind == INVERT  ? 1 / *to
              : ELIMINATION[n].kind == SCALE ? *to * a[ELIMINATION[n].x]
                                             : *to - a[ELIMINATION[n].x] * a[ELIMINATION[n].y];
    }
    Mask sign = {0};
    PLANNED(i, UNKNOWNS) {
        sign ^= (Mask)a[UNKNOWNS + i];
    }
    PLANNED(i, UNKNOWNS) {
        d[i] = (Vec)((Mask)a[i] ^ (sign & INT64_MIN));
    }
}

/* Shortens d to the bound on a round, in units of `size`, and returns that bound. */
SHARED Vec bisect_round(const Vec *size, const Vec *last, Vec cap, Vec *d) {
    Vec length = {0};
    Vec last_length = {0};
    Vec agreement = {0};
    EACH (i, UNKNOWNS) {
        Vec now = d[i] / size[UNKNOWN[i]];
        Vec before = last[i] / size[UNKNOWN[i]];
        length = vec_max(vec_abs(now), length);
        last_length = vec_max(vec_abs(before), last_length);
        agreement += now * before;
    }
    Vec bound = vec_select(agreement < 0, 0.5 * last_length, cap);
    EACH (i, UNKNOWNS) {
        d[i] = vec_select(length > bound, d[i] * (bound / length), d[i]);
    }
    return bound;
}

/* Sets y in `lanes`, and to r in the others. Returns those in which it found no root. */
SHARED Mask solve_point(const LwfrStep *step, const Site *site, const Vec *restrict r, Vec h,
                        Mask lanes, Vec *restrict y) {
    State size;
    Unknowns last = {0};
    Vec mu = vec_all(1);
    Vec cap = vec_all(INFINITY);
    Mask hopeless = lanes & ~(is_admissible(step, r) & state_is_finite(r));
    Mask active = lanes & ~hopeless;
    eq_size(EQ, r, size);
    ACROSS (v, NV) {
        y[v] = r[v];
    }
    for (int round = 0; round < MAX_ROUNDS && mask_any(active); round++) {
        Unknowns d;
        State trial;
        Vec bound = cap;
        PLANNED(i, UNKNOWNS) {
            d[i] = r[UNKNOWN[i]] - y[UNKNOWN[i]];
        }
        solve_linearised(step, site, y, h, mu, h, d);
        if (round >= PLAIN_ROUNDS) {
            bound = bisect_round(size, last, cap, d);
        }
        ACROSS (v, NV) {
            trial[v] = y[v];
        }
        Mask settled = mu == 1;
        Vec probe = {0};
        PLANNED(i, UNKNOWNS) {
            int v = UNKNOWN[i];
            trial[v] += d[i];
            probe += 0 * d[i];
            settled &= vec_abs(d[i]) <= NEWTON_TOLERANCE * vec_max(vec_abs(y[v]), size[v]);
        }
        Mask taken = active & is_admissible(step, trial) & (probe == 0);
        PLANNED(i, UNKNOWNS) {
            y[UNKNOWN[i]] = vec_select(taken, trial[UNKNOWN[i]], y[UNKNOWN[i]]);
            last[i] = vec_select(taken, d[i], last[i]);
        }
        cap = vec_select(taken, bound, cap);
        mu = vec_select(taken, vec_max(mu * (1 / DAMPING_GROWTH), vec_all(1)), mu * DAMPING_GROWTH);
        active &= ~(taken & settled);
    }
    return hopeless | active;
}

/* Multiplies a change of the state by the inverse of I - dt J. What is left is what a stiff source
 * does not undo within the step. */
SHARED void damp_change(const LwfrStep *step, const Site *site, const Vec *u, double dt,
                        Vec *change) {
    Unknowns d;
    EACH (i, UNKNOWNS) {
        d[i] = change[UNKNOWN[i]];
    }
    solve_linearised(step, site, u, vec_all(dt), vec_all(1), vec_all(0), d);
    EACH (i, UNKNOWNS) {
        change[UNKNOWN[i]] = d[i];
    }
}

/* Notes the first of the lanes, in which the solve from r found no root, as a fault. It blames the
 * term that is largest beside its variable, or is not a number. */
static __attribute__((cold, noinline)) void note_failed_solve(const LwfrStep *step, BlockId id,
                                                              const Site *site, const Vec *r,
                                                              Mask lanes, LwfrTally *tally) {
    int lane = __builtin_ctz(mask_bits(lanes));
    LwfrFault fault = {true, id.block * LANES + lane, block_row(step, id),
                       .constraint = LWFR_NO_ROOT};
    Vec terms[SLOTS + 1];
    State size;
    double worst = -1;
    source_and_slopes(EQ->bindings, r, site->at, site->t, site->coefficients, terms);
    eq_size(EQ, r, size);
    EACH (i, UNKNOWNS) {
        double share = vec_min(vec_abs(terms[i] / size[UNKNOWN[i]]), vec_all(INFINITY))[lane];
        if (share > worst) {
            worst = share;
            fault.solve.variable = UNKNOWN[i];
        }
    }
    EACH (v, NV) {
        fault.solve.state[v] = r[v][lane];
    }
    lwfr_fault_merge(&tally->fault, &fault);
}

#endif
#endif
