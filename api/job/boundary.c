/* The boundary conditions. */
#include "api/job/sections.h"

static const char *const side_names[LWFR_BACK] = {
    [LWFR_LEFT] = "left", [LWFR_RIGHT] = "right", [LWFR_BOTTOM] = "bottom", [LWFR_TOP] = "top"};

static const char *const type_names[] = {
    [LWFR_BOUNDARY_PERIODIC] = "periodic",
    [LWFR_BOUNDARY_OUTFLOW] = "outflow",
    [LWFR_BOUNDARY_WALL] = "wall",
    [LWFR_BOUNDARY_STATE] = "state",
};

#define TYPES "\"periodic\", \"outflow\", \"wall\" or {\"type\": \"state\", \"state\": {...}}"

/* Returns whether its type is known. */
static bool read_piece(Names *names, Field *field, const LwfrEquation *equation, bool last,
                       LwfrBoundaryPiece *piece) {
    static const char *const keys[] = {"type", "where", "state"};
    int type = field_open_typed(field, WORDS_OF(type_names), -1);
    if (type < 0) {
        return false;
    }
    piece->type = (LwfrBoundaryType)type;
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
        section_state(names, &state, equation, piece->state);
    } else if (state.value != NULL) {
        field_refuse(&state, "\"state\" goes with the type \"state\", not with \"%s\"",
                     type_names[type]);
    }
    return true;
}

/* A side whose type is at fault is left with no pieces. */
static void read_side(Names *names, Field *field, const LwfrEquation *equation,
                      LwfrBoundary *side) {
    if (json_array_size(field->value) < 2) {
        Field piece = json_array_size(field->value) == 1 ? field_item(field, 0) : *field;
        piece.container = field->container;
        side->piece_count = read_piece(names, &piece, equation, true, &side->pieces[0]);
        return;
    }
    size_t count = field_open_list(field, LWFR_MAX_PIECES);
    bool valid = true;
    for (size_t i = 0; i < count; i++) {
        Field piece = field_item(field, i);
        if (!read_piece(names, &piece, equation, i + 1 == count, &side->pieces[i])) {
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
    for (int s = 0; s < LWFR_BACK; s++) {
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
    read_side(names, &side, &problem->equation, &problem->boundary[0]);
    int sides = problem->dimensions == 2 ? LWFR_BACK : 2;
    for (int s = 1; s < sides && !lwfr_mistakes_any(field->mistakes); s++) {
        side.name = side_names[s];
        read_side(names, &side, &problem->equation, &problem->boundary[s]);
    }
}

static bool is_periodic(const LwfrBoundary *side) {
    return side->pieces[0].type == LWFR_BOUNDARY_PERIODIC;
}

static void read_by_side(Names *names, Field *field, LwfrProblem *problem) {
    field_open(field, WORDS_OF(side_names));
    for (int s = 0; s < LWFR_BACK; s++) {
        Field side = field_member(field, side_names[s]);
        if (s >= LWFR_BOTTOM && problem->dimensions == 1 && side.value != NULL) {
            field_refuse(&side, "a 1-D domain has only \"left\" and \"right\"");
        } else if (s < 2 * problem->dimensions ? field_require(&side, TYPES) : side.value != NULL) {
            read_side(names, &side, &problem->equation, &problem->boundary[s]);
        }
    }
    for (int s = 0; s < LWFR_BACK; s++) {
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
