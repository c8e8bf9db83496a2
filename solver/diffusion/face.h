/* The diffusive flux through a face: by interior penalty where the data are smooth, and from the
 * two nearest points where they are rough. */
#ifndef LWFR_SOLVER_DIFFUSION_FACE_H
#define LWFR_SOLVER_DIFFUSION_FACE_H

#include "solver/diffusion/side.h"

/* A face is rough if a constraint varies by more than this factor in the elements beside it. */
static const double ROUGH_RATIO = 4;

typedef struct {
    Rows flux[LINES];
    Vec jump[LINES][GRADIENTS]; /* upper less lower */
    Vec rough;                  /* 1 or 0 */
} DiffusiveFace;

/* What boundaries add to a face. The side beyond one is a copy of that inside, but for its state.
 */
typedef struct {
    Vec jump[LINES][GRADIENTS], end_jump[LINES][GRADIENTS];
    Mask closed[LINES][ROWS];
    Vec velocity[LINES][LWFR_AXES];
} Border;

/* The place at that part of the element's width from a point of its side. */
INLINE void side_place(const LwfrStep *step, BlockId id, int axis, int line,
                       const DiffusiveSide *side, double depth, Vec *at) {
    UNROLLED (along, DIMENSIONS) {
        at[along] =
            along == axis
                ? side->position + depth * side->inward
                : block_coordinate(step, id, along,
                                   step->operators.node[node_of(along, point_of(axis, line, 0))]);
    }
}

/* Gives `outer` the state that a surface prescribes for `inner`, and sets the jump that puts the
 * quantities' mean at their values for it. Returns the lanes that anything diffuses through. */
INLINE Mask prescribe(const LwfrDiffusionPass *pass, int surface, const Vec *inner, const Vec *at,
                      double sign, Mask lanes, Vec *given, Vec *outer, Vec *jump) {
    Vec quantities[GRADIENTS];
    Mask open = {0};
    diffusion_surface(surface, pass->bindings, inner, NULL, at, pass->t, given);
    diffusion_quantities(pass->bindings, given, NULL, at, pass->t, quantities);
    ACROSS (i, ROWS) {
        open |= lanes & (given[NV + i] != 0);
    }
    ACROSS (v, NV) {
        outer[v] = vec_select(open, given[v], outer[v]);
    }
    ACROSS (j, GRADIENTS) {
        jump[j] = vec_select(open, 2 * sign * (quantities[j] - inner[NV + j]), jump[j]);
    }
    return open;
}

/* Makes up the side beyond a surface, in those lanes. `sign` is 1 if that is the upper one. */
SHARED void stand_beyond(Evaluation *own, BlockId id, int axis, int surface, double sign,
                         Mask lanes, const DiffusiveSide *inner, DiffusiveSide *outer,
                         Border *border) {
    const LwfrDiffusionPass *pass = &own->pass;
    const LwfrStep *step = pass->step;
    int variant = surface + (pass->solution == step->steady ? LWFR_SURFACES : 0);
    Vec per_length[DIMENSIONS];
    EACH (i, VECTORS_IN(DiffusiveSide) - 1) {
        ((Vec *)outer)[i] = vec_select(lanes, ((const Vec *)inner)[i], ((Vec *)outer)[i]);
    }
    UNROLLED (along, DIMENSIONS) {
        Vec width = along == axis ? vec_abs(inner->inward) : as_vec(1 / per_width(step, id, along));
        per_length[along] = 1 / width;
        if (along == 0 && axis == 0) {
            per_length[0] = per_radial_length(width, inner->position + 0.5 * inner->inward);
        }
    }
    EACH (line, LINES) {
        Place at;
        Vec given[NV + ROWS];
        side_place(step, id, axis, line, inner, 0, at);
        prescribe(pass, variant, inner->trace[line], at, sign, lanes, given, outer->trace[line],
                  border->jump[line]);
        Mask open = prescribe(pass, variant, inner->end[line], at, sign, lanes, given,
                              outer->end[line], border->end_jump[line]);
        ACROSS (i, ROWS) {
            border->closed[line][i] |= lanes & (given[NV + i] == 0);
        }
#if VISCOUS
        UNROLLED (i, COMPONENTS) {
            Vec *velocity = &border->velocity[line][i];
            *velocity = vec_select(open, given[M1 + i] / given[RHO], *velocity);
        }
#endif
        if (!mask_any(open)) {
            continue;
        }
        widen_range(step, outer->end[line], outer->least, outer->most);
        if (mask_any(open & ~is_admissible_and_finite(step, given))) {
            own->tally->bad_surfaces |= 1U << surface;
        }
        if (pass->finds_rate) {
            note_diffusivity(own, given, (Slopes){0}, at, per_length, open);
        }
    }
}

/* Stops what cannot pass. A moving wall still works on the gas by the stress that it bears. */
INLINE void close_border(const Border *border, DiffusiveFace *face) {
    EACH (line, LINES) {
        Vec *flux = face->flux[line];
        Vec work = {0};
#if VISCOUS
        Vec *stress = flux + ROWS - 1 - COMPONENTS;
        UNROLLED (i, COMPONENTS) {
            Vec power = border->velocity[line][i] * stress[i];
            flux[ROWS - 1] -= power;
            work += vec_select(border->closed[line][ROWS - 1 - COMPONENTS + i], vec_all(0), power);
        }
#endif
        ACROSS (i, ROWS) {
            flux[i] = vec_select(border->closed[line][i], vec_all(0), flux[i]);
        }
        flux[ROWS - 1] += work;
    }
}

/* The slopes along a face, of samples at its points. */
INLINE void slopes_along(const LwfrDiffusionPass *pass, BlockId id, int axis, int line,
                         const Sample *samples, Vec *slopes) {
    UNROLLED (along, MIXED ? DIMENSIONS : 0) {
        if (along == axis) {
            continue;
        }
        int stride = along - (along > axis) == 0 ? 1 : NODES;
        int node = line / stride % NODES;
        ACROSS (j, GRADIENTS) {
            Vec sum = EMPTY_SUM;
            UNROLLED (m, NODES) {
                sum += pass->derivative[node][m] * samples[line + (m - node) * stride][NV + j];
            }
            slopes[j * LWFR_AXES + along] = per_width(pass->step, id, along) * sum;
        }
    }
}

/* The mean of the two sides' fluxes at a point. `steepening` is what the jump adds to the slope. */
INLINE void mean_flux(const LwfrDiffusionPass *pass, BlockId id, int axis, int line, bool rough,
                      DiffusiveSide *const *sides, const Vec *steepening, Vec *mean) {
    Rows fluxes[2];
    UNROLLED (end, 2) {
        const DiffusiveSide *side = sides[end];
        const Sample *samples = rough ? side->end : side->trace;
        Place at;
        Slopes slopes;
        side_place(pass->step, id, axis, line, side,
                   rough ? pass->step->operators.node[0] : LWFR_ON_FACE, at);
        slopes_along(pass, id, axis, line, samples, slopes);
        ACROSS (j, GRADIENTS) {
            slopes[j * LWFR_AXES + axis] =
                rough ? steepening[j] : side->slope[line][j] + steepening[j];
        }
        diffusive_flux(pass, axis, samples[line], slopes, at, fluxes[end]);
    }
    ACROSS (i, ROWS) {
        mean[i] = 0.5 * (fluxes[0][i] + fluxes[1][i]);
    }
}

/* Returns whether the face has a boundary. */
INLINE bool find_border(Evaluation *own, BlockId id, int axis, DiffusiveSide *const *sides,
                        Border *border) {
    bool found = false;
    EACH (end, 2) {
        EACH (solid, WITH(SOLID) ? 2 : 1) {
            Mask lanes = (sides[1 - end]->kind == (double)IS_FLUID) &
                         (sides[end]->kind == (double)(solid ? IS_SOLID : IS_OUTSIDE));
            /* On a periodic axis only spare lanes are outside. */
            if (!mask_any(lanes) || (!solid && own->pass.step->layout.periodic[axis])) {
                continue;
            }
            if (!found) {
                memset(border, 0, sizeof *border);
            }
            found = true;
            stand_beyond(own, id, axis, solid ? LWFR_SIDE_COUNT + axis : 2 * axis + end,
                         2 * end - 1, lanes, sides[1 - end], sides[end], border);
        }
    }
    return found;
}

/* Takes the lower and the upper side, and spoils them. Of `id`, only the other axes count. */
INLINE void join_along(Evaluation *own, BlockId id, int axis, DiffusiveSide *const *sides,
                       DiffusiveFace *restrict face) {
    const LwfrDiffusionPass *pass = &own->pass;
    const DiffusiveSide *lower = sides[0];
    const DiffusiveSide *upper = sides[1];
    Border border;
    bool bordered = find_border(own, id, axis, sides, &border);
    Vec widths[] = {vec_abs(lower->inward), vec_abs(upper->inward)};
    Vec penalty = 0.5 * pass->penalty * (widths[0] + widths[1]) / (widths[0] * widths[1]);
    EACH (line, LINES) {
        Vec steepening[GRADIENTS];
        ACROSS (j, GRADIENTS) {
            Vec jump = upper->trace[line][NV + j] - lower->trace[line][NV + j];
            face->jump[line][j] = bordered ? jump + border.jump[line][j] : jump;
            steepening[j] = penalty * face->jump[line][j];
        }
        mean_flux(pass, id, axis, line, false, sides, steepening, face->flux[line]);
    }
    Mask rough = {0};
    ACROSS (k, NC) {
        rough |= ~(vec_max(lower->most[k], upper->most[k]) <=
                   ROUGH_RATIO * vec_min(lower->least[k], upper->least[k]));
    }
    rough &= (lower->kind == (double)IS_FLUID) | (upper->kind == (double)IS_FLUID);
    face->rough = vec_select(rough, vec_all(1), vec_all(0));
    EACH (line, mask_any(rough) ? LINES : 0) {
        Vec per_gap = 1 / (pass->step->operators.node[0] * (widths[0] + widths[1]));
        Vec slopes[GRADIENTS];
        Rows flux;
        ACROSS (j, GRADIENTS) {
            Vec jump = upper->end[line][NV + j] - lower->end[line][NV + j];
            slopes[j] = per_gap * (bordered ? jump + border.end_jump[line][j] : jump);
        }
        mean_flux(pass, id, axis, line, true, sides, slopes, flux);
        ACROSS (i, ROWS) {
            face->flux[line][i] = vec_select(rough, flux[i], face->flux[line][i]);
        }
    }
    if (bordered) {
        close_border(&border, face);
    }
}

/* Tiles that share a face get the same bits for it, as this is compiled once. */
SHARED void join_sides(Evaluation *own, BlockId id, int axis, DiffusiveSide *lower,
                       DiffusiveSide *upper, DiffusiveFace *face) {
    UNROLLED (known, DIMENSIONS) {
        if (known == axis) {
            join_along(own, id, known, (DiffusiveSide *[]){lower, upper}, face);
        }
    }
}

#endif
