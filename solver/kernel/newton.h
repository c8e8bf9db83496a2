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

/* A residual below CHORD_REACH is mended with the last matrix, which costs far less than a new one.
 * That converges only linearly, and so goes on to a finer tolerance. */
static const double CHORD_REACH = 1e-5;
static const double CHORD_TOLERANCE = 1e-11;
enum { CHORD_ROUNDS = 3 };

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

/* The source's terms, and after them the factors of a matrix. */
typedef Vec Factors[SLOTS + 1];

/* 1/h, which stays finite in the step of no length that finds the first alpha. */
INLINE Vec inverse_step(Vec h) {
    return vec_min(1 / h, vec_all(1e200));
}

/* The planned operations on the right side, or those on the matrix. */
INLINE void follow_plan(Vec *a, Vec *right_side) {
    PLANNED(n, OPERATIONS) {
        int x = ELIMINATION[n].x;
        int y = ELIMINATION[n].y;
        if ((ELIMINATION[n].to < UNKNOWNS) != (right_side != NULL)) {
            continue;
        }
        Vec *changed = right_side != NULL ? right_side : a;
        Vec *to = &changed[ELIMINATION[n].to];
        *to = ELIMINATION[n].kind == INVERT  ? 1 / *to
              : ELIMINATION[n].kind == SCALE ? *to * a[x]
                                             : *to - a[x] * changed[y];
    }
}

/* Sets `a` to s and to the factors of J - shift I, both at y. */
INLINE void factorise(const LwfrStep *step, const Site *site, const Vec *y, Vec shift,
                      Vec *restrict a) {
    enum { SUMS = 4 }; /* so that no addition waits for the last */
    Vec probes[SUMS] = {EMPTY_SUM, EMPTY_SUM, EMPTY_SUM, EMPTY_SUM};
    source_and_slopes(EQ->bindings, y, site->at, site->t, site->coefficients, a);
    PLANNED(i, COMPUTED - UNKNOWNS) {
        probes[i % SUMS] += a[UNKNOWNS + i];
    }
    /* A root has no slope at zero. */
    if (mask_any(~vec_is_finite((probes[0] + probes[1]) + (probes[2] + probes[3])))) {
        PLANNED(i, COMPUTED - UNKNOWNS) {
            a[UNKNOWNS + i] = (Vec)(vec_is_finite(a[UNKNOWNS + i]) & (Mask)a[UNKNOWNS + i]);
        }
    }
    PLANNED(i, UNKNOWNS) {
        a[UNKNOWNS + i] -= shift;
    }
    PLANNED(i, SLOTS - COMPUTED) {
        a[COMPUTED + i] = vec_all(0);
    }
    follow_plan(a, NULL);
}

/* Multiplies d by the inverse of mu I - h J, where the shift was mu/h. Its sign is turned if the
 * determinant is negative, which steers away from unstable roots. */
INLINE void divide_by_matrix(Vec *restrict a, Vec per_h, Vec *restrict d) {
    Mask scale = (Mask)-per_h;
    follow_plan(a, d);
    PLANNED(i, UNKNOWNS) {
        scale ^= ~(Mask)a[UNKNOWNS + i] & INT64_MIN;
    }
    PLANNED(i, UNKNOWNS) {
        d[i] *= (Vec)scale;
    }
}

/* The lanes in which no part of d exceeds that share of its variable's size. */
INLINE Mask is_small(const Vec *d, const Vec *y, const Vec *size, double share) {
    Mask small = ~(Mask){0};
    PLANNED(i, UNKNOWNS) {
        small &= vec_abs(d[i]) <= share * vec_max(vec_abs(y[UNKNOWN[i]]), size[UNKNOWN[i]]);
    }
    return small;
}

/* Adds d to y in those of the lanes in which that is admissible, and returns them. */
INLINE Mask try_change(const LwfrStep *step, const Vec *d, Mask lanes, Vec *restrict y) {
    State trial;
    PLANNED(v, NV) {
        trial[v] = y[v];
    }
    PLANNED(i, UNKNOWNS) {
        trial[UNKNOWN[i]] += d[i];
    }
    lanes &= is_admissible_and_finite(step, trial);
    PLANNED(i, UNKNOWNS) {
        y[UNKNOWN[i]] = vec_select(lanes, trial[UNKNOWN[i]], y[UNKNOWN[i]]);
    }
    return lanes;
}

INLINE void set_residual(const Vec *r, Vec h, const Vec *y, const Vec *s, Vec *restrict d) {
    PLANNED(i, UNKNOWNS) {
        d[i] = (r[UNKNOWN[i]] - y[UNKNOWN[i]]) + h * s[i];
    }
}

/* Goes on from a round of Newton's with its matrix. Returns the lanes that reach the root so. */
INLINE Mask follow_chord(const LwfrStep *step, const Site *site, const Vec *r, Vec h,
                         const Vec *size, Mask lanes, Vec *restrict a, Vec *restrict y) {
    Mask settled = {0};
    _Pragma("GCC unroll 1") for (int round = 0; round < CHORD_ROUNDS && mask_any(lanes); round++) {
        Unknowns d;
        source_alone(EQ->bindings, y, site->at, site->t, site->coefficients, a);
        set_residual(r, h, y, a, d);
        lanes &= is_small(d, y, size, CHORD_REACH);
        if (!mask_any(lanes)) {
            break;
        }
        divide_by_matrix(a, inverse_step(h), d);
        Mask small = is_small(d, y, size, CHORD_TOLERANCE);
        lanes = try_change(step, d, lanes, y);
        settled |= lanes & small;
        lanes &= ~small;
    }
    return settled;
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
    Unknowns last;
    Vec mu = vec_all(1);
    Vec cap = vec_all(INFINITY);
    Mask hopeless = lanes & ~is_admissible_and_finite(step, r);
    Mask active = lanes & ~hopeless;
    eq_size(EQ, r, size);
    PLANNED(v, NV) {
        y[v] = r[v];
    }
    for (int round = 0; round < MAX_ROUNDS && mask_any(active); round++) {
        Factors a;
        Unknowns d;
        Vec bound = cap;
        factorise(step, site, y, mu * inverse_step(h), a);
        set_residual(r, h, y, a, d);
        divide_by_matrix(a, inverse_step(h), d);
        if (round >= PLAIN_ROUNDS) {
            bound = bisect_round(size, last, cap, d);
        }
        Mask small = is_small(d, y, size, NEWTON_TOLERANCE);
        Mask taken = try_change(step, d, active, y);
        Mask undamped = taken & (mu == 1);
        active &= ~(undamped & small);
        active &= ~follow_chord(step, site, r, h, size, active & undamped, a, y);
        if (!mask_any(active)) {
            break;
        }
        PLANNED(i, UNKNOWNS) {
            last[i] = vec_select(taken, d[i], round > 0 ? last[i] : vec_all(0));
        }
        cap = vec_select(taken, bound, cap);
        mu = vec_select(taken, vec_max(mu * (1 / DAMPING_GROWTH), vec_all(1)), mu * DAMPING_GROWTH);
    }
    return hopeless | active;
}

/* Multiplies a change of the state by the inverse of I - dt J. What is left is what a stiff source
 * does not undo within the step. */
SHARED void damp_change(const LwfrStep *step, const Site *site, const Vec *u, double dt,
                        Vec *change) {
    Factors a;
    Unknowns d;
    EACH (i, UNKNOWNS) {
        d[i] = change[UNKNOWN[i]];
    }
    factorise(step, site, u, inverse_step(vec_all(dt)), a);
    divide_by_matrix(a, inverse_step(vec_all(dt)), d);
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
    Unknowns terms;
    State size;
    double worst = -1;
    source_alone(EQ->bindings, r, site->at, site->t, site->coefficients, terms);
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
