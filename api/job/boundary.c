/* The boundary conditions. */
#include <string.h>

#include "api/job/sections.h"
#include "solver/data/lattice.h"

/* The sides, in the order of LwfrSide, and then the faces of solid cells. */
static const char *const side_names[LWFR_SIDE_COUNT + 1] = {"left", "right", "bottom", "top",
                                                            "back", "front", "solid"};

/* To the solver the axis is a wall. */
enum { AXIS_TYPE = LWFR_BOUNDARY_STATE + 1 };

static const char *const type_names[] = {
    [LWFR_BOUNDARY_PERIODIC] = "periodic",
    [LWFR_BOUNDARY_OUTFLOW] = "outflow",
    [LWFR_BOUNDARY_WALL] = "wall",
    [LWFR_BOUNDARY_STATE] = "state",
    [AXIS_TYPE] = "axis",
};

#define TYPES "\"periodic\", \"outflow\", \"wall\" or {\"type\": \"state\", \"state\": {...}}"

/* Whether a side can have that type in this geometry. If not, says why. */
static bool check_type(const Field *field, const LwfrProblem *problem, int side, int type) {
    bool is_radial = problem->geometry != LWFR_CARTESIAN && side <= LWFR_RIGHT;
    bool is_axis = lwfr_side_is_axis(problem, side);
    if (problem->dimensions == 0 || section_domain_is_at_fault(field->mistakes)) {
        return true;
    }
    if (is_axis && type != AXIS_TYPE && type != LWFR_BOUNDARY_WALL) {
        field_refuse(field, "the left side is at radius 0, where nothing enters or leaves; give "
                            "each side its own condition, with \"left\": \"axis\"");
    } else if (!is_axis && type == AXIS_TYPE) {
        field_refuse(field,
                     "\"axis\" is only for the left side of a cylindrical or spherical domain "
                     "whose x starts at 0, not for this \"%s\"; a plane of symmetry is a \"wall\"",
                     side_names[side]);
    } else if (is_radial && type == LWFR_BOUNDARY_PERIODIC) {
        field_refuse(field, "x is a radius here, so it cannot be periodic");
    } else {
        return true;
    }
    return false;
}

/* Returns whether its type is known, and suits the side. */
static bool read_piece(Names *names, Field *field, const LwfrProblem *problem, int s, bool last,
                       LwfrBoundaryPiece *piece) {
    static const char *const keys[] = {"type",    "where",    "state",
                                       "no_slip", "velocity", "temperature"};
    int type = field_open_typed(field, WORDS_OF(type_names), -1);
    if (type < 0 || !check_type(field, problem, s, type)) {
        return false;
    }
    piece->type = type == AXIS_TYPE ? LWFR_BOUNDARY_WALL : (LwfrBoundaryType)type;
    field_check_keys(field, WORDS_OF(keys));

    Field where = field_member(field, "where");
    if (last && where.value != NULL) {
        field_refuse(&where, "the last piece of a side takes all that is left, so it has no "
                             "\"where\"; list another piece after this one");
    } else if (!last &&
               field_require(&where, "each piece but the last has one, like \"x < 0.5\"")) {
        piece->where = names_formula(names, &where, OF_PLACE_AND_TIME);
    }
    Field state = field_member(field, "state");
    if (type == LWFR_BOUNDARY_STATE) {
        section_state(names, &state, &problem->equation, OF_STATE, piece->state);
    } else if (state.value != NULL) {
        field_refuse(&state, "\"state\" goes with the type \"state\", not with \"%s\"",
                     type_names[type]);
    }
    section_wall(names, field, problem, s, piece->type == LWFR_BOUNDARY_WALL ? &piece->wall : NULL);
    return true;
}

/* A side whose type is at fault is left with no pieces. */
static void read_side(Names *names, Field *field, LwfrProblem *problem, int s) {
    LwfrBoundary *side = &problem->boundary[s];
    if (json_array_size(field->value) < 2) {
        Field piece = json_array_size(field->value) == 1 ? field_item(field, 0) : *field;
        piece.container = field->container;
        side->piece_count = read_piece(names, &piece, problem, s, true, &side->pieces[0]);
        return;
    }
    size_t count = field_open_list(field, LWFR_MAX_PIECES);
    bool valid = true;
    for (size_t i = 0; i < count; i++) {
        Field piece = field_item(field, i);
        if (!read_piece(names, &piece, problem, s, i + 1 == count, &side->pieces[i])) {
            valid = false;
        } else if (side->pieces[i].type == LWFR_BOUNDARY_PERIODIC) {
            field_refuse(&piece, "only a whole side can be periodic, not a piece of one");
            valid = false;
        }
    }
    side->piece_count = valid ? (int)count : 0;
}

static bool is_by_side(const Field *field) {
    if (!json_is_object(field->value)) {
        return false;
    }
    for (int s = 0; s < LWFR_SIDE_COUNT; s++) {
        if (field_member(field, side_names[s]).value != NULL) {
            return true;
        }
    }
    return field_member(field, "type").value == NULL && field_member(field, "state").value == NULL;
}

Field section_boundary_side(const Field *field, LwfrSide side) {
    return is_by_side(field) ? field_member(field, side_names[side]) : *field;
}

/* Each side is read anew, so that it counts towards the limits as it will in the filled-in job. */
static void read_all_alike(Names *names, Field *field, LwfrProblem *problem) {
    Field side = *field;
    side.container = field_keep(field, json_object());
    side.name = side_names[0];
    read_side(names, &side, problem, 0);
    for (int s = 1; s < 2 * problem->dimensions && !lwfr_mistakes_any(field->mistakes); s++) {
        side.name = side_names[s];
        read_side(names, &side, problem, s);
    }
}

static bool is_periodic(const LwfrBoundary *side) {
    return side->pieces[0].type == LWFR_BOUNDARY_PERIODIC;
}

static void read_solid_faces(Names *names, const Field *boundary, LwfrProblem *problem) {
    static const char *const keys[] = {"type", "no_slip", "velocity", "temperature"};
    Field field = field_member(boundary, "solid");
    Field domain = field_member(boundary->parent, "domain");
    if (field.value == NULL) {
        return;
    }
    if (field_member(&domain, "solid").value == NULL) {
        field_refuse(&field,
                     "there is no body for this to act on; say where it is in domain.solid");
    } else if (field_open_typed(&field, WORDS("wall"), -1) >= 0) {
        field_check_keys(&field, WORDS_OF(keys));
        section_wall(names, &field, problem, LWFR_SIDE_COUNT, &problem->solid_wall);
    }
}

static void read_by_side(Names *names, Field *field, LwfrProblem *problem) {
    field_open(field, WORDS_OF(side_names));
    for (int s = 0; s < LWFR_SIDE_COUNT; s++) {
        Field side = field_member(field, side_names[s]);
        if (s >= 2 * problem->dimensions && problem->dimensions > 0 && side.value != NULL) {
            field_refuse(&side, "%s",
                         problem->dimensions == 1
                             ? "a 1-D domain has only \"left\" and \"right\""
                             : "a 2-D domain has only \"left\", \"right\", \"bottom\" and \"top\"");
        } else if (s < 2 * problem->dimensions ? field_require(&side, TYPES) : side.value != NULL) {
            read_side(names, &side, problem, s);
        }
    }
    read_solid_faces(names, field, problem);
    for (int s = 0; s < LWFR_SIDE_COUNT; s++) {
        const LwfrBoundary *side = &problem->boundary[s];
        const LwfrBoundary *facing = &problem->boundary[s ^ 1];
        if (side->piece_count > 0 && facing->piece_count > 0 && is_periodic(side) &&
            !is_periodic(facing)) {
            Field at_fault = field_member(field, side_names[s]);
            field_refuse(&at_fault, "\"%s\" is periodic, so \"%s\" must be periodic too",
                         side_names[s], side_names[s ^ 1]);
        }
    }
}

void section_boundary(Names *names, Field *field, LwfrProblem *problem) {
    if (!field_require(field, TYPES ", or an object with one of those for each side")) {
        return;
    }
    if (is_by_side(field)) {
        read_by_side(names, field, problem);
    } else {
        read_all_alike(names, field, problem);
    }
}

void section_boundary_conditions(const Field *field, const Custom *custom, LwfrProblem *problem) {
    for (int s = 0; s < 2 * problem->dimensions; s++) {
        for (int i = 0; i < problem->boundary[s].piece_count; i++) {
            LwfrBoundaryPiece *piece = &problem->boundary[s].pieces[i];
            for (int v = 0; v < problem->equation.variable_count; v++) {
                piece->uses_inside |= (lwfr_formula_inputs(problem->formulas, piece->state[v]) &
                                       LWFR_USES_STATE) != 0;
            }
            if (!piece->uses_inside) {
                continue;
            }
            LwfrLattice lattice = lwfr_lattice_on_side(problem, (LwfrSide)s, 1);
            double place[LWFR_AXES];
            LwfrError error;
            lwfr_lattice_fluid_place(&lattice, 0, place);
            memcpy(piece->condition, piece->state, sizeof piece->state);
            if (freeze_state(problem, custom, place, piece->state, &error) != LWFR_OK) {
                field_report(field, &error);
            }
        }
    }
}
