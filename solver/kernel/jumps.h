/* A flux that jumps with the place, as between two materials. The flux is continuous there and the
 * state is not, so Rusanov's dissipation would never vanish, and the mean of the two fluxes is
 * unstable at a large ratio of impedances. With R the jump of the flux and A each side's Jacobian
 * over its wave speed,
 *
 *     M = A_l + A_r,   (M^2 + 0.01) d = M ((A_r - A_l) R / 2 - R),   F* = (F_l + F_r) / 2 + d
 *
 * is Rusanov's flux in one material, and the exact one in acoustics. */
#ifndef LWFR_SOLVER_KERNEL_JUMPS_H
#define LWFR_SOLVER_KERNEL_JUMPS_H

#include "solver/kernel/products.h"
#include "solver/kernel/theta.h"

#if WITH(JUMPS)

/* Of the wave speed: a change of the material below this is none. */
static const double LEAST_CONTRAST = 1e-6;

/* Keeps waves that stand still from making the matrices singular. */
static const double SLOW_WAVES = 0.01;

/* The part of a variable's size by which it is nudged to differentiate the flux. */
static const double JACOBIAN_STEP = 1e-6;

INLINE void evaluate_edge(const LwfrStep *step, int axis, Edge *edge) {
    UNROLLED (known, DIMENSIONS) {
        if (known == axis) {
            eq_flux(EQ, edge->u, edge->at, half_time(step), known, edge->flux);
        }
    }
    eq_quantities(EQ, edge->u, edge->at, half_time(step), edge->q);
}

/* How much the material differs between two places, as a speed. It is probed with a state that is
 * unlikely to be a root of the flux. */
SHARED Vec contrast(const LwfrStep *step, int axis, const Vec *u, const Vec *from, const Vec *to) {
    Edge edges[2];
    State size;
    State change;
    eq_size(EQ, u, size);
    EACH (end, 2) {
        EACH (v, NV) {
            edges[end].u[v] = (0.618 + 0.003 * v) * size[v];
        }
        memcpy(edges[end].at, end ? to : from, sizeof(Place));
        evaluate_edge(step, axis, &edges[end]);
    }
    EACH (v, NV) {
        change[v] = edges[1].flux[v] - edges[0].flux[v];
    }
    add_path(step, axis, &edges[0], &edges[1], vec_all(1), change);
    Vec sum = vec_abs(eq_speed(EQ, u, to, step->t, axis) - eq_speed(EQ, u, from, step->t, axis));
    EACH (v, NV) {
        sum += vec_max(vec_abs(change[v]) / size[v], vec_all(0));
    }
    return sum;
}

/* Whether a contrast between two places on a line survives the halving of their distance. */
static Mask jumps_between(const LwfrStep *step, int axis, const Vec *u, Vec *from, Vec *to) {
    Vec least = LEAST_CONTRAST *
                vec_max(eq_speed(EQ, u, from, step->t, axis), eq_speed(EQ, u, to, step->t, axis));
    Mask survives = ~(Mask){0};
    for (int round = 0; round < BISECTIONS && mask_any(survives); round++) {
        Place middle;
        memcpy(middle, from, sizeof middle);
        middle[axis] = 0.5 * (from[axis] + to[axis]);
        Vec below = contrast(step, axis, u, from, middle);
        Vec above = contrast(step, axis, u, middle, to);
        survives &= vec_max(below, above) > least;
        from[axis] = vec_select(below > above, from[axis], middle[axis]);
        to[axis] = vec_select(below > above, middle[axis], to[axis]);
    }
    return survives;
}

/* Notes the elements that a jump runs through. They take first-order subcells, each of one
 * material. */
static void find_cuts(const LwfrStep *step, BlockId id, const Vec *mean) {
    Mask cut = {0};
    EACH (axis, DIMENSIONS) {
        EACH (i, LINES * (NODES + 1)) {
            Place ends[2] = {0};
            EACH (end, 2) {
                int node = i / LINES - 1 + end;
                if (node < 0 || node == NODES) {
                    face_place(step, id, 2 * axis + end, i % LINES, ends[end]);
                } else {
                    point_place(step, id, point_of(axis, i % LINES, node), ends[end]);
                }
            }
            cut |= jumps_between(step, axis, mean, ends[0], ends[1]);
        }
    }
    ((Vec *)step->cut)[block_index(step, id)] = vec_select(cut, vec_all(1), vec_all(0));
}

INLINE Mask block_cut(const LwfrStep *step, BlockId id) {
    return ((const Vec *)step->cut)[block_index(step, id)] != 0;
}

/* With the products, and over the speed. */
static void jacobian(const LwfrStep *step, int axis, const Edge *edge, Vec speed, Matrix matrix) {
    State size;
    eq_size(EQ, edge->u, size);
    EACH (w, NV) {
        Edge nudged[] = {*edge, *edge};
        State change;
        EACH (end, 2) {
            nudged[end].u[w] += (end ? JACOBIAN_STEP : -JACOBIAN_STEP) * size[w];
            evaluate_edge(step, axis, &nudged[end]);
        }
        EACH (v, NV) {
            change[v] = nudged[1].flux[v] - nudged[0].flux[v];
        }
        add_path(step, axis, &nudged[0], &nudged[1], vec_all(1), change);
        EACH (v, NV) {
            matrix[v][w] = change[v] / (2 * JACOBIAN_STEP * size[w] * speed);
        }
    }
}

/* Solves (matrix + SLOW_WAVES) x = b in place, without pivoting. Returns the determinant. */
static Vec eliminate(Matrix matrix, Vec *b) {
    Vec determinant = vec_all(1);
    EACH (k, NV) {
        matrix[k][k] += SLOW_WAVES;
        determinant *= matrix[k][k];
        EACH (v, NV) {
            Vec multiple = v == k ? vec_all(0) : matrix[v][k] / matrix[k][k];
            for (int w = k + 1; w < NV; w++) {
                matrix[v][w] -= multiple * matrix[k][w];
            }
            b[v] -= multiple * b[k];
        }
    }
    EACH (k, NV) {
        b[k] /= matrix[k][k];
    }
    return determinant;
}

/* A[2] is space to work in. */
static void solve_for_dissipation(Matrix *A, const Vec *R, Vec *d) {
    Vec(*square)[NV] = memset(A[2], 0, sizeof(Matrix));
    State right;
    EACH (v, NV) {
        right[v] = -R[v];
        EACH (w, NV) {
            right[v] += 0.5 * (A[1][v][w] - A[0][v][w]) * R[w];
        }
    }
    EACH (v, NV) {
        d[v] = vec_all(0);
        EACH (k, NV) {
            Vec M = A[0][v][k] + A[1][v][k];
            d[v] += M * right[k];
            EACH (w, NV) {
                square[v][w] += M * (A[0][k][w] + A[1][k][w]);
            }
        }
    }
    eliminate(square, d);
}

/* Replaces `flux` where the two sides are of different materials, and `beyond` by the state that
 * the lower one would have to jump to for R. `path` is the products' part of R. Returns those
 * lanes. */
SHARED Mask cross_materials(const LwfrStep *step, Work *work, int axis, const Edge *edges,
                            const Vec *path, Mask live, Vec *flux, Vec *beyond) {
    Vec speed[2];
    EACH (end, 2) {
        speed[end] = eq_speed(EQ, edges[end].u, edges[end].at, half_time(step), axis);
    }
    Vec fastest = vec_max(speed[0], speed[1]);
    Mask differ = live & (contrast(step, axis, edges[0].u, edges[0].at, edges[1].at) >
                          LEAST_CONTRAST * fastest);
    if (!mask_any(differ)) {
        return differ;
    }
    Matrix *A = work->matrices;
    State R;
    State d;
    EACH (v, NV) {
        R[v] = edges[1].flux[v] - edges[0].flux[v] + path[v];
        beyond[v] = vec_select(differ, edges[0].u[v] + R[v] / fastest, beyond[v]);
    }
    EACH (end, 2) {
        jacobian(step, axis, &edges[end], speed[end], A[end]);
    }
    solve_for_dissipation(A, R, d);
    /* A scalar wave that turns at the jump would stay as an expansion shock. */
    Mask sound = differ & (NV > 1 ? state_is_finite(d) : A[0][0][0] * A[1][0][0] > 0);
    Vec turn = vec_all(1);
    EACH (end, 2) {
        State behind;
        EACH (v, NV) {
            behind[v] = edges[end].u[v] - (0.5 * R[v] + (end ? -d[v] : d[v])) / speed[end];
        }
        sound &= is_admissible(step, behind);
        turn *= eliminate(A[end], behind);
    }
    work->tally->is_sonic |= NV > 1 && mask_any(differ & (turn < 0));
    EACH (v, NV) {
        flux[v] = vec_select(sound, 0.5 * (edges[0].flux[v] + edges[1].flux[v]) + d[v], flux[v]);
    }
    return differ;
}

#else
#define find_cuts(...) (void)0
#define block_cut(step, id) ((Mask){0})
#define cross_materials(...) ((Mask){0})
#endif

#endif
