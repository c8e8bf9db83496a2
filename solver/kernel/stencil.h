/* The finite differences in time of the approximate Lax-Wendroff procedure.
 *
 * With a(m) for dt^m times the m-th time derivative of a, the state at t + j dt is about
 * T_m(j) = sum over k <= m of j^k / k! u(k), and f(m) = sum over j of c_mj f(T_m(j)). Every index
 * here is known when the kernel is compiled, so the tables leave only their numbers behind. */
#ifndef LWFR_SOLVER_KERNEL_STENCIL_H
#define LWFR_SOLVER_KERNEL_STENCIL_H

#include "solver/kernel/element.h"

/* Stage i is at t + (i - PRESENT) dt. */
enum { STAGES = 5, PRESENT = 2 };

static const double FACTORIAL[] = {1, 1, 2, 6, 24, 120};

/* The predictor follows DEGREE derivatives in time, or only this many in shock mode. */
enum { SHOCK_ORDER = DEGREE > 2 ? DEGREE - 1 : DEGREE };

/* c_mj, of just the accuracy that `order` derivatives need. */
INLINE double stencil(int order, int m, int stage) {
    static const double narrow[][STAGES] = {
        {0, 0, 1, 0, 0},       {0, -0.5, 0, 0.5, 0}, {0, 1, -2, 1, 0},
        {-0.5, 1, 0, -1, 0.5}, {1, -4, 6, -4, 1},
    };
    static const double wide[][STAGES] = {
        {1. / 12, -8. / 12, 0, 8. / 12, -1. / 12},
        {-1. / 12, 16. / 12, -30. / 12, 16. / 12, -1. / 12},
    };
    return m > 0 && m + 2 <= order ? wide[m - 1][stage] : narrow[m][stage];
}

/* The weight of the m-th derivative in the average over the step. */
INLINE double average_weight(int m) {
    return 1 / FACTORIAL[m + 1];
}

/* b_j: the weight of a stage in the average over the step. */
INLINE double stage_weight(int order, int stage) {
    double weight = 0;
    UNROLLED (m, order + 1) {
        weight += stencil(order, m, stage) * average_weight(m);
    }
    return weight;
}

/* The stage that has that turn. Mirrored stages share work, so they follow each other. */
INLINE int stage_in_turn(int turn) {
    return turn % 2 ? PRESENT - (turn + 1) / 2 : PRESENT + turn / 2;
}

INLINE bool stage_is_used(int order, int stage) {
    return order > 2 || (stage > 0 && stage < STAGES - 1);
}

INLINE double stage_time(const LwfrStep *step, double dt, int stage) {
    return step->t + (stage - PRESENT) * dt;
}

/* T_m at a stage, from u(0) to u(m). Mirrored stages share the even and the odd terms. */
INLINE Vec taylor(const Vec *derivatives, int m, int stage) {
    int reach = stage > PRESENT ? stage - PRESENT : PRESENT - stage;
    if (reach == 0) {
        return derivatives[0];
    }
    Vec even = derivatives[0];
    Vec odd = (double)reach * derivatives[1];
    double power = reach;
    UNROLLED (n, m - 1) {
        int k = n + 2;
        power *= reach;
        if (k % 2 == 0) {
            even += power / FACTORIAL[k] * derivatives[k];
        } else {
            odd += power / FACTORIAL[k] * derivatives[k];
        }
    }
    return stage > PRESENT ? even + odd : even - odd;
}

#endif
