/* Products B(u) grad q that are not conservative. Within an element they are a source. Across a
 * jump they are integrated along the straight path, and each side takes half. */
#ifndef LWFR_SOLVER_KERNEL_PRODUCTS_H
#define LWFR_SOLVER_KERNEL_PRODUCTS_H

#include <string.h>

#include "solver/kernel/work.h"

/* One side of a jump. */
typedef struct {
    State u, flux;
    Vec q[NQ];
    Place at;
} Edge;

#if WITH(PRODUCTS)

/* Adds the source at a state, given the slopes of the quantities. */
INLINE void add_products(const LwfrStep *step, const Vec *u, const Vec *at, double t,
                         const Vec *slopes, Vec *sum) {
    Vec factors[NB];
    eq_factors(EQ, u, at, t, factors);
    ACROSS (i, NB) {
        sum[PRODUCTS[i].variable] += factors[i] * slopes[PRODUCTS[i].quantity];
    }
}

/* Adds weight times the integral of B dq from one state to another, which counts like a difference
 * of fluxes. */
SHARED void add_path(const LwfrStep *step, int axis, const Edge *from, const Edge *to, Vec weight,
                     Vec *restrict sum) {
    State middle;
    Vec jumps[NQ];
    ACROSS (v, NV) {
        middle[v] = 0.5 * (from->u[v] + to->u[v]);
    }
    UNROLLED (j, NQ) {
        jumps[j] = GRADIENT_AXIS[j] == axis ? weight * (from->q[j] - to->q[j]) : vec_all(0);
    }
    add_products(step, middle, from->at, half_time(step), jumps, sum);
}

/* The source and the quantities at the points of the block being predicted, from a field of states.
 */
SHARED void evaluate_products(const LwfrStep *step, const Work *work, const Vec *u, double t,
                              Vec *restrict source, Field *restrict q) {
    const Predictor *predictor = &work->predictor;
    Vec slopes[NQ][POINTS];
    EACH (p, POINTS) {
        Vec values[NQ];
        eq_quantities(EQ, AT(u, p), predictor->places[p], t, values);
        UNROLLED (j, NQ) {
            PART_AT(q, p, j) = values[j];
            slopes[j][p] = EMPTY_SUM;
        }
    }
    UNROLLED (j, NQ) {
        add_slope(work->derivative, &PART_AT(q, 0, j), GRADIENT_AXIS[j],
                  per_width(step, predictor->id, GRADIENT_AXIS[j]), slopes[j]);
    }
    EACH (p, POINTS) {
        Vec here[NQ];
        State sum;
        UNROLLED (j, NQ) {
            here[j] = slopes[j][p];
        }
        ACROSS (v, NV) {
            sum[v] = EMPTY_SUM;
        }
        add_products(step, AT(u, p), predictor->places[p], t, here, sum);
        ACROSS (v, NV) {
            AT(source, p)[v] = sum[v];
        }
    }
}

/* Adds a stage to the m-th difference, and to the averages. */
SHARED void add_product_stage(ProductWork *restrict products, const Vec *source, const Field *q,
                              double weight, double in_average) {
    EACH (p, POINTS) {
        ACROSS (v, NV) {
            AT(products->sum, p)[v] += weight * AT(source, p)[v];
            AT(products->average, p)[v] += weight * in_average * AT(source, p)[v];
        }
        UNROLLED (j, NQ) {
            PART_AT(products->average_q, p, j) += weight * in_average * PART_AT(q, p, j);
        }
    }
}

/* Returns the m-th derivative in time of the whole source. `s` is that of the job's, or NULL. */
INLINE const Vec *predict_products(const LwfrStep *step, Work *work, int m, const Vec *s) {
    ProductWork *products = &work->products;
    if (m == 0) {
        evaluate_products(step, work, work->predictor.u, step->t, products->first,
                          products->first_q);
        memset(products->average, 0, sizeof products->average);
        memset(products->average_q, 0, sizeof products->average_q);
    }
    EACH (i, POINTS * NV) {
        products->sum[i] = s != NULL && m < DEGREE ? s[i] : vec_all(0);
    }
    UNROLLED (stage, STAGES) {
        double weight = stencil(DEGREE, m, stage);
        if (weight != 0 && stage == PRESENT) {
            add_product_stage(products, products->first, products->first_q, weight,
                              average_weight(m));
        } else if (weight != 0) {
            Field source;
            Quantities q;
            EACH (p, POINTS) {
                ACROSS (v, NV) {
                    AT(work->discarded, p)[v] = predicted(&work->predictor, m, stage, p, v);
                }
            }
            evaluate_products(step, work, work->discarded, stage_time(step, step->dt, stage),
                              source, q);
            add_product_stage(products, source, q, weight, average_weight(m));
        }
    }
    return products->sum;
}

/* For a predictor with stages: adds one of them to the averages, and returns its source. */
SHARED const Vec *average_products(const LwfrStep *step, Work *work, const Vec *u, double t,
                                   double weight, bool is_first) {
    ProductWork *products = &work->products;
    Quantities later_q;
    Vec *source = is_first ? products->first : work->discarded;
    Field *q = is_first ? products->first_q : later_q;
    evaluate_products(step, work, u, t, source, q);
    if (is_first) {
        memset(products->sum, 0, sizeof products->sum);
        memset(products->average, 0, sizeof products->average);
        memset(products->average_q, 0, sizeof products->average_q);
    }
    add_product_stage(products, source, q, weight, 1);
    return source;
}

/* The whole source's average over the step. `S` is that of the job's, or NULL. */
INLINE const Vec *average_with_products(Work *work, const Vec *S) {
    EACH (i, S != NULL ? POINTS * NV : 0) {
        work->products.average[i] += S[i];
    }
    return work->products.average;
}

INLINE void set_product_sides(const LwfrStep *step, const Work *work, FaceSide **sides) {
    UNROLLED (axis, DIMENSIONS) {
        EACH (line, LINES) {
            UNROLLED (j, NQ) {
                line_traces(step, &PART_AT(work->products.average_q, 0, j), axis, line, 0,
                            &sides[2 * axis]->q[line][j], &sides[2 * axis + 1]->q[line][j]);
                UNROLLED (end, 2) {
                    sides[2 * axis + end]->edge_q[line][j] =
                        PART_AT(work->products.first_q, point_of(axis, line, end * DEGREE), j);
                }
            }
        }
    }
}

/* Adds sign times the quantities of a side's states to those that it holds. With -1 before the
 * states change and 1 after, they follow. */
SHARED void shift_quantities(const LwfrStep *step, double sign, int line, Mask lanes,
                             FaceSide *side) {
    UNROLLED (of_edge, 2) {
        Vec *q = of_edge ? side->edge_q[line] : side->q[line];
        Vec values[NQ];
        eq_quantities(EQ, AT(of_edge ? side->edge : side->state, line), side->places[line], step->t,
                      values);
        UNROLLED (j, NQ) {
            q[j] = vec_select(lanes, q[j] + sign * values[j], q[j]);
        }
    }
}

/* Gives a side whose states have been replaced the quantities of those. */
INLINE void reset_quantities(const LwfrStep *step, int line, Mask lanes, FaceSide *side) {
    UNROLLED (j, NQ) {
        side->q[line][j] = vec_select(lanes, vec_all(0), side->q[line][j]);
        side->edge_q[line][j] = vec_select(lanes, vec_all(0), side->edge_q[line][j]);
    }
    shift_quantities(step, 1, line, lanes, side);
}

#else
#define eq_quantities(...) (void)0
#define add_path(...) (void)0
#define predict_products(step, work, m, s) (s)
#define average_products(...) NULL
#define average_with_products(work, S) (S)
#define set_product_sides(...) (void)0
#define shift_quantities(...) (void)0
#define reset_quantities(...) (void)0
#endif

#endif
