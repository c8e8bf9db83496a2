/* The diffusion in a block, once its faces are known, and the stage that uses it. */
#ifndef LWFR_SOLVER_DIFFUSION_VOLUME_H
#define LWFR_SOLVER_DIFFUSION_VOLUME_H

#include "solver/diffusion/face.h"

typedef struct {
    BlockId id;
    BlockId ahead; /* which is sampled soon */
    const Sample *samples;
    const DiffusiveFace *faces[SIDES];
    Mask rough; /* where any face is */
    Radii radii;
    Slopes slopes[POINTS];
    Rows flux[DIMENSIONS][POINTS];
    Rows change[POINTS];
} Volume;

/* How much a value on the lower or the upper face counts at a node. */
INLINE Vec face_weight(const LwfrStep *step, const Volume *volume, int axis, int end, int node) {
    return step->operators.lift[end ? DEGREE - node : node] *
           widening(&volume->radii, axis, end * NODES, node);
}

/* In a smooth element they include half of each jump at its faces. */
INLINE void find_slopes(const LwfrStep *step, Volume *volume, int axis) {
    Scale per_length = per_width(step, volume->id, axis);
    EACH (line, LINES) {
        ACROSS (j, GRADIENTS) {
            Line values = fold_items(volume->samples[0], ITEMS, axis, line, NV + j);
            Vec slopes[NODES];
            Vec jumps[2];
            UNROLLED (end, 2) {
                jumps[end] = vec_select(volume->rough, vec_all(0),
                                        0.5 * volume->faces[2 * axis + end]->jump[line][j]);
            }
            UNROLLED (q, HALF) {
                differentiate(&values, &step->operators.derivative[q], &slopes[q],
                              &slopes[DEGREE - q]);
            }
            UNROLLED (node, NODES) {
                volume->slopes[point_of(axis, line, node)][j * LWFR_AXES + axis] =
                    per_length *
                    (slopes[node] + face_weight(step, volume, axis, 0, node) * jumps[0] +
                     face_weight(step, volume, axis, 1, node) * jumps[1]);
            }
        }
    }
}

/* The flux between a node of a rough element and the one before it. */
INLINE void two_point_flux(const LwfrDiffusionPass *pass, const Volume *volume, int axis, int line,
                           int node, Vec *mean) {
    const LwfrStep *step = pass->step;
    int points[] = {point_of(axis, line, node - 1), point_of(axis, line, node)};
    Scale per_gap = step->operators.per_gap[node] * per_width(step, volume->id, axis);
    Rows fluxes[2];
    UNROLLED (end, 2) {
        Place at;
        Slopes slopes;
        point_place(step, volume->id, points[end], at);
        ACROSS (j, GRADIENTS) {
            UNROLLED (along, DIMENSIONS) {
                slopes[j * LWFR_AXES + along] =
                    along == axis ? per_gap * (volume->samples[points[1]][NV + j] -
                                               volume->samples[points[0]][NV + j])
                                  : volume->slopes[points[end]][j * LWFR_AXES + along];
            }
        }
        diffusive_flux(pass, axis, volume->samples[points[end]], slopes, at, fluxes[end]);
    }
    ACROSS (i, ROWS) {
        mean[i] = 0.5 * (fluxes[0][i] + fluxes[1][i]);
    }
}

INLINE void add_rough_divergence(const LwfrDiffusionPass *pass, const Volume *volume, int axis,
                                 Rows *change) {
    const LwfrStep *step = pass->step;
    EACH (line, LINES) {
        Rows edges[NODES + 1];
        memcpy(edges[0], volume->faces[2 * axis]->flux[line], sizeof(Rows));
        memcpy(edges[NODES], volume->faces[2 * axis + 1]->flux[line], sizeof(Rows));
        EACH (node, DEGREE) {
            two_point_flux(pass, volume, axis, line, node + 1, edges[node + 1]);
        }
        EACH (node, NODES) {
            Scale per_length = per_width(step, volume->id, axis) / step->operators.weight[node];
            ACROSS (i, ROWS) {
                change[point_of(axis, line, node)][i] +=
                    per_length *
                    (widening(&volume->radii, axis, node + 1, node) * edges[node + 1][i] -
                     widening(&volume->radii, axis, node, node) * edges[node][i]);
            }
        }
    }
}

/* The fluxes at the points have been used, and lend it their space. */
SHARED void use_subcells(const LwfrDiffusionPass *pass, Volume *volume) {
    Rows *change = memset(volume->flux[0], 0, sizeof volume->flux[0]);
    UNROLLED (axis, DIMENSIONS) {
        add_rough_divergence(pass, volume, axis, change);
    }
    EACH (p, POINTS) {
        ACROSS (i, ROWS) {
            volume->change[p][i] = vec_select(volume->rough, change[p][i], volume->change[p][i]);
        }
    }
}

/* Along a radius, the fluxes at the points have been multiplied by the area. */
INLINE void add_smooth_divergence(const LwfrStep *step, Volume *volume, int axis) {
    Scale per_length = per_width(step, volume->id, axis);
    EACH (line, LINES) {
        ACROSS (i, ROWS) {
            Line values = fold_items(volume->flux[axis][0], ROWS, axis, line, i);
            Vec lower = volume->faces[2 * axis]->flux[line][i];
            Vec upper = volume->faces[2 * axis + 1]->flux[line][i];
            Vec inner[NODES];
            UNROLLED (q, HALF) {
                differentiate(&values, &step->operators.interior[q], &inner[q], &inner[DEGREE - q]);
            }
            UNROLLED (node, NODES) {
                Vec *change = &volume->change[point_of(axis, line, node)][i];
                Vec own = GEOMETRY && axis == 0 ? inner[node] * volume->radii.per_area[node]
                                                : inner[node];
                *change = (axis == 0 ? EMPTY_SUM : *change) +
                          per_length * (own + face_weight(step, volume, axis, 1, node) * upper -
                                        face_weight(step, volume, axis, 0, node) * lower);
            }
        }
    }
}

/* A limited flux is steepest without a gradient, and another may be so with it. */
SHARED void note_diffusivities(Evaluation *restrict own, const Volume *volume) {
    const LwfrStep *step = own->pass.step;
    Mask live = block_live(step, volume->id);
    Vec per_length[DIMENSIONS];
    UNROLLED (axis, DIMENSIONS) {
        per_length[axis] = as_vec(per_width(step, volume->id, axis));
    }
    per_length[0] =
        per_radial_length(1 / per_length[0], block_coordinate(step, volume->id, 0, 0.5));
    EACH (p, POINTS) {
        Place at;
        point_place(step, volume->id, p, at);
        note_diffusivity(own, volume->samples[p], volume->slopes[p], at, per_length, live);
        if (BOUNDS_USE_SLOPES) {
            note_diffusivity(own, volume->samples[p], (Slopes){0}, at, per_length, live);
        }
    }
}

/* Asks for a point of the block ahead, so that the wait for it hides behind the arithmetic. */
INLINE void fetch_point(const LwfrDiffusionPass *pass, BlockId id, int p) {
    fetch_vectors(AT(block_at(pass->step, pass->solution, id), p), NV);
    fetch_vectors(
        rows_at(pass->step, pass->increment != NULL ? pass->increment : pass->result, id)[p], ROWS);
}

/* Fills `change`, from the block's id, samples and faces. */
SHARED void find_change(const LwfrDiffusionPass *pass, Volume *restrict volume) {
    const LwfrStep *step = pass->step;
    volume->rough = (Mask){0};
    UNROLLED (side, NC > 0 ? SIDES : 0) {
        volume->rough |= block_live(step, volume->id) & (volume->faces[side]->rough != 0);
    }
    if (GEOMETRY) {
        measure_radii(step, volume->id, &volume->radii);
    }
    UNROLLED (axis, DIMENSIONS) {
        find_slopes(step, volume, axis);
    }
    EACH (p, POINTS) {
        Place at;
        fetch_point(pass, volume->ahead, p);
        point_place(step, volume->id, p, at);
        UNROLLED (axis, DIMENSIONS) {
            diffusive_flux(pass, axis, volume->samples[p], volume->slopes[p], at,
                           volume->flux[axis][p]);
        }
        ACROSS (i, GEOMETRY ? ROWS : 0) {
            volume->flux[0][p][i] *= area_at(at[0]);
        }
    }
    UNROLLED (axis, DIMENSIONS) {
        add_smooth_divergence(step, volume, axis);
    }
    if (mask_any(volume->rough)) {
        use_subcells(pass, volume);
    }
    EACH (p, GEOMETRY ? POINTS : 0) {
        Place at;
        Rows source;
        point_place(step, volume->id, p, at);
        diffusion_curvature(pass->bindings, volume->samples[p], volume->slopes[p], at, pass->t,
                            source);
        ACROSS (i, ROWS) {
            volume->change[p][i] += source[i];
        }
    }
}

/* Turns `change` into the stage's result, which it stores unless the stage is the last. */
INLINE void combine_stages(const LwfrDiffusionPass *pass, BlockId id, Vec *restrict change) {
    const LwfrStep *step = pass->step;
    const LwfrStageWeights weights = pass->weights;
    Vec *result = *rows_at(step, pass->result, id);
    Mask live = block_live(step, id);
    if (WITH(STEADY) && pass->steady != NULL) {
        const Vec *steady = *rows_at(step, pass->steady, id);
        EACH (n, POINTS * ROWS) {
            change[n] -= steady[n];
        }
    }
    if (pass->increment != NULL) {
        const Vec *first = *rows_at(step, pass->first, id);
        const Vec *last = *rows_at(step, pass->increment, id);
        EACH (n, POINTS * ROWS) {
            change[n] =
                weights.slope * change[n] + weights.first * first[n] + weights.last * last[n];
        }
        EACH (n, weights.before != 0 ? POINTS * ROWS : 0) {
            change[n] += weights.before * result[n];
        }
    }
    Vec *to = pass->is_last ? change : result;
    EACH (n, POINTS * ROWS) {
        to[n] = vec_select(live, change[n], vec_all(0));
    }
}

/* Over the new means, as in LwfrDiffusionTally. */
typedef struct {
    Rows change, high, low, size;
} Extremes;

/* Makes the block of `next`, with all that the hyperbolic step reads from it. */
SHARED void store_diffused_block(Evaluation *own, Work *work, const Volume *volume,
                                 Extremes *extremes) {
    const LwfrStep *step = own->pass.step;
    BlockId id = volume->id;
    const Vec *old = block_at(step, step->now, id);
    Vec *block = block_at(step, step->next, id);
    Mask live = block_live(step, id);
    State mean;
    State size;
    Constraints least;
    EACH (p, POINTS) {
        ACROSS (v, NV) {
            AT(block, p)[v] = AT(old, p)[v];
        }
        ACROSS (i, ROWS) {
            AT(block, p)[DIFFUSED[i]] += volume->change[p][i];
        }
    }
    memcpy(block + MEAN, old + MEAN, (ALPHA + 1 - MEAN) * sizeof *block);
    field_mean(step, id, block, mean);
    eq_size(EQ, mean, size);
    ACROSS (i, ROWS) {
        int v = DIFFUSED[i];
        Vec found[] = {vec_abs(mean[v] - old[MEAN + v]), mean[v], -mean[v], size[v]};
        Vec *kept[] = {extremes->change, extremes->high, extremes->low, extremes->size};
        UNROLLED (n, 4) {
            kept[n][i] = vec_select(live, vec_max(found[n], kept[n][i]), kept[n][i]);
        }
        block[MEAN + v] = mean[v];
    }
    least_constraints(step, block, NC > 0 ? POINTS : 0, least);
    check_points(own, id, least, block, NV);
    if (check_mean(step, work, id, block + MEAN) && !own->tally->common.fault.found) {
        finish_block(step, work, id);
    }
}

#endif
