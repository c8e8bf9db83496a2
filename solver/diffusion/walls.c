/* What diffusion sees at the boundaries. A variable either has a value there, or has no flux. */
#include "solver/diffusion/builder.h"
#include "solver/formula/graph.h"

/* One piece of a surface. Here `open` is by variable. */
typedef struct {
    LwfrFormula state[LWFR_MAX_VARIABLES];
    bool open[LWFR_MAX_VARIABLES];
} Piece;

/* The steady state is held at its own values, so that a boundary which differs from it acts. */
static LwfrFormula given_value(LwfrBuilder *builder, bool of_steady, int v, LwfrFormula value) {
    return lwfr_build_import(builder, of_steady ? builder->problem->steady[v] : value);
}

static void hold_temperature(LwfrBuilder *builder, const LwfrWall *wall, bool of_steady,
                             LwfrFormula *w, Piece *piece) {
    LwfrFormula density = given_value(builder, of_steady, LWFR_DENSITY, builder->one);
    for (int j = 0; j < (builder->is_euler ? 1 : builder->problem->equation.components); j++) {
        for (int i = 0; i <= j; i++) {
            int v = lwfr_tensor_variable(builder, i, j);
            LwfrFormula pressure =
                given_value(builder, of_steady, v, i == j ? wall->temperature : LWFR_NO_FORMULA);
            w[v] = lwfr_build_product(builder, w[LWFR_DENSITY],
                                      lwfr_build_quotient(builder, pressure, density));
            piece->open[v] = true;
        }
    }
}

/* A plain wall is a mirror, at which the variables that it negates are zero. */
static void describe_wall(LwfrBuilder *builder, const LwfrWall *wall, int axis, bool of_steady,
                          Piece *piece) {
    const LwfrEquation *equation = &builder->problem->equation;
    LwfrFormula w[LWFR_MAX_VARIABLES] = {0};
    for (int v = 0; v < equation->variable_count; v++) {
        piece->open[v] = equation->odd[axis][v];
        piece->state[v] = piece->open[v] ? builder->zero : piece->state[v];
        w[v] = piece->open[v] ? builder->zero : builder->primitive[v];
    }
    if (equation->typed) {
        return;
    }
    for (int i = 0; wall->no_slip && i < equation->components; i++) {
        int v = LWFR_MOMENTUM + i;
        w[v] = i == axis ? w[v] : given_value(builder, of_steady, v, wall->velocity[i]);
        piece->open[v] = true;
    }
    if (wall->temperature != LWFR_NO_FORMULA) {
        hold_temperature(builder, wall, of_steady, w, piece);
    }
    lwfr_build_conserved(builder, w, piece->state);
}

/* What a state takes over from the inside has no flux. Nor has a gas's heat, if that leaves its
 * temperature free. */
static void describe_state(LwfrBuilder *builder, const LwfrBoundaryPiece *given, bool of_steady,
                           Piece *piece) {
    const LwfrProblem *problem = builder->problem;
    const LwfrFormula *inside = builder->primitive;
    LwfrFormula w[LWFR_MAX_VARIABLES] = {0};
    bool follows[LWFR_MAX_VARIABLES] = {0};
    for (int v = 0; v < problem->equation.variable_count; v++) {
        w[v] = given_value(builder, of_steady, v,
                           given->uses_inside ? given->condition[v] : given->state[v]);
        piece->open[v] = w[v] != inside[v];
        follows[v] =
            piece->open[v] && (lwfr_formula_inputs(problem->formulas, w[v]) & LWFR_USES_STATE);
    }
    for (int v = builder->energy; !problem->equation.typed && v < problem->equation.variable_count;
         v++) {
        piece->open[v] =
            (piece->open[v] && piece->open[LWFR_DENSITY]) || follows[v] || follows[LWFR_DENSITY];
        if (!piece->open[v]) {
            w[v] =
                lwfr_build_product(builder, w[LWFR_DENSITY],
                                   lwfr_build_quotient(builder, inside[v], inside[LWFR_DENSITY]));
        }
    }
    lwfr_build_conserved(builder, w, piece->state);
}

static LwfrFormula choose(LwfrBuilder *builder, LwfrFormula where, LwfrFormula yes,
                          LwfrFormula no) {
    return where == LWFR_NO_FORMULA
               ? yes
               : lwfr_build_checked(builder,
                                    lwfr_graph_select(builder->problem->formulas, where, yes, no));
}

/* Lays a piece over those that come after it in the job. */
static void add_piece(LwfrBuilder *builder, const LwfrDiffusion *law,
                      const LwfrBoundaryPiece *given, int axis, bool of_steady,
                      LwfrSurface *surface) {
    int variables = builder->problem->equation.variable_count;
    Piece piece = {0};
    for (int v = 0; v < variables; v++) {
        piece.state[v] = lwfr_formula_input(LWFR_INPUT_CONSERVED + v);
    }
    if (given->type == LWFR_BOUNDARY_WALL) {
        describe_wall(builder, &given->wall, axis, of_steady, &piece);
    } else if (given->type == LWFR_BOUNDARY_STATE) {
        describe_state(builder, given, of_steady, &piece);
    }
    for (int v = 0; v < variables; v++) {
        surface->state[v] = choose(builder, given->where, piece.state[v], surface->state[v]);
    }
    for (int row = 0; row < law->row_count; row++) {
        LwfrFormula open = piece.open[law->variables[row]] ? builder->one : builder->zero;
        surface->open[row] = choose(builder, given->where, open, surface->open[row]);
    }
}

void lwfr_build_surfaces(LwfrBuilder *builder, LwfrDiffusion *diffusion) {
    static const LwfrBoundaryPiece closed = {.type = LWFR_BOUNDARY_OUTFLOW};
    const LwfrProblem *problem = builder->problem;
    const LwfrBoundaryPiece solid = {.type = LWFR_BOUNDARY_WALL, .wall = problem->solid_wall};
    for (int of_steady = 0; of_steady <= problem->has_steady; of_steady++) {
        LwfrSurface *surfaces = diffusion->surfaces[of_steady];
        for (int side = 0; side < 2 * problem->dimensions; side++) {
            const LwfrBoundary *boundary = &problem->boundary[side];
            bool is_axis = lwfr_side_is_axis(problem, side);
            bool is_periodic = boundary->pieces[0].type == LWFR_BOUNDARY_PERIODIC;
            for (int i = boundary->piece_count - 1; !is_periodic && i >= 0; i--) {
                add_piece(builder, diffusion, is_axis ? &closed : &boundary->pieces[i], side / 2,
                          of_steady, &surfaces[side]);
            }
        }
        for (int axis = 0; problem->solid != NULL && axis < problem->dimensions; axis++) {
            add_piece(builder, diffusion, &solid, axis, of_steady,
                      &surfaces[LWFR_SIDE_COUNT + axis]);
        }
    }
}
