/* Reading the keys of a typed equation. */
#include "api/job/custom.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "api/job/limits.h"
#include "solver/formula/structure.h"

static const char *const keys[] = {"type",    "variables",   "flux_x",    "flux_y", "speed_x",
                                   "speed_y", "constraints", "sensor",    "odd_x",  "odd_y",
                                   "outputs", "primitive",   "conserved", "flux_z", "speed_z",
                                   "odd_z",   "hoop",        "vacuum"};
static const char *const odd_keys[] = {"odd_x", "odd_y", "odd_z"};
const char *const custom_flux_keys[] = {"flux_x", "flux_y", "flux_z"};
const char *const custom_speed_keys[] = {"speed_x", "speed_y", "speed_z"};

#define NUMBERED "constraint_"

bool custom_is(const LwfrEquation *equation) {
    return equation->name != NULL && strcmp(equation->name, LWFR_LAW_NAME) == 0;
}

bool custom_check_name(const Field *field, const char *name, const char *kind) {
    static const char *const taken[] = {"time", "alpha", "weight_x", "weight_y"};
    if (!names_is_identifier(name) || !isalpha((unsigned char)name[0])) {
        field_refuse(field,
                     "\"%.70s\" cannot name %s: use at most %d ASCII letters, digits and "
                     "underscores, with a letter first",
                     name, kind, MAX_PARAMETER_NAME_LENGTH);
        return false;
    }
    for (size_t i = 0; i < WORDS_OF(taken).count; i++) {
        if (strcmp(name, taken[i]) == 0) {
            field_refuse(field, "\"%s\" cannot name %s: the results use that name already", name,
                         kind);
            return false;
        }
    }
    if (names_is_built_in(name)) {
        field_refuse(field, "\"%s\" cannot name %s: it is a built-in name", name, kind);
        return false;
    }
    return true;
}

int custom_find_name(const char *const *names, int count, const char *name) {
    while (count > 0 && (names[count - 1] == NULL || strcmp(names[count - 1], name) != 0)) {
        count--;
    }
    return count - 1;
}

/* The name lives as long as the filled-in job. It is NULL after a mistake. */
static const char *read_variable(const Field *item, const LwfrEquation *equation, int v) {
    const char *name = json_string_value(item->value);
    if (name == NULL) {
        field_refuse_kind(item, "a variable's name");
    } else if (custom_find_name(equation->conserved, v, name) >= 0) {
        field_refuse(item, "the name \"%s\" is used twice; give each variable its own", name);
    } else if (custom_check_name(item, name, "a variable")) {
        return json_string_value(field_keep(item, json_incref(item->value)));
    }
    return NULL;
}

void custom_read_variables(Field *field, LwfrEquation *equation, Custom *custom) {
    equation->typed = true;
    if (!json_is_object(field->value)) {
        field_refuse(field, "a custom equation needs its formulas, as in {\"type\": \"custom\", "
                            "\"variables\": [\"u\"], \"flux_x\": [\"u^2/2\"], \"speed_x\": "
                            "\"abs(u)\"}");
        return;
    }
    field_check_keys(field, WORDS_OF(keys));
    Field list = field_member(field, "variables");
    if (!field_require(&list, "the names of the conserved variables, such as [\"h\", \"hu\"]")) {
        return;
    }
    if (json_is_array(list.value) && json_array_size(list.value) == 0) {
        field_refuse(&list, "name at least one variable");
    }
    int count = (int)field_open_list(&list, LWFR_MAX_VARIABLES);
    bool valid = true;
    for (int v = 0; v < count; v++) {
        Field item = field_item(&list, (size_t)v);
        equation->conserved[v] = equation->primitive[v] = read_variable(&item, equation, v);
        valid &= equation->conserved[v] != NULL;
    }
    custom->spec.has_primitives = field_member(field, "primitive").value != NULL;
    if (valid && count > 0 && custom->spec.has_primitives) {
        valid = custom_read_primitive_names(field, equation, count);
    }
    equation->variable_count = valid ? count : 0;
}

/* Whether a key of that axis is there to be read. Without `advice` it is optional. */
static bool is_given(const Field *field, int axis, int dimensions, const char *advice) {
    if (axis >= dimensions && dimensions > 0 && field->value != NULL) {
        field_refuse(field, "the domain is %d-D, as it has no \"%c\"; remove \"%s\"", dimensions,
                     'x' + dimensions, field->name);
        return false;
    }
    return axis < dimensions && advice != NULL ? field_require(field, advice)
                                               : field->value != NULL;
}

static void read_fluxes(Names *names, Field *list, int count, LwfrFormula *fluxes) {
    size_t given = json_is_array(list->value) ? json_array_size(list->value) : 1;
    if (json_is_object(list->value)) {
        field_refuse_kind(list, "a list with a flux for each variable, in their order");
        return;
    }
    if (given != (size_t)count) {
        field_refuse(list, "\"%s\" has %zu flux%s for %d variable%s; give one for each, in order",
                     list->name, given, given == 1 ? "" : "es", count, count == 1 ? "" : "s");
        return;
    }
    field_open_list(list, LWFR_MAX_VARIABLES);
    for (int v = 0; v < count; v++) {
        Field item = field_item(list, (size_t)v);
        fluxes[v] = names_formula(names, &item, OF_STATE);
    }
}

static void read_axes(Names *names, const Field *field, LwfrProblem *problem, LwfrLawSpec *spec) {
    LwfrEquation *equation = &problem->equation;
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        Field flux = field_member(field, custom_flux_keys[axis]);
        if (is_given(&flux, axis, problem->dimensions, "a list with a flux for each variable")) {
            read_fluxes(names, &flux, equation->variable_count, spec->flux[axis]);
        }
        Field speed = field_member(field, custom_speed_keys[axis]);
        if (is_given(&speed, axis, problem->dimensions,
                     "a formula that bounds the speed of every wave along that axis")) {
            spec->speed[axis] = names_formula(names, &speed, OF_STATE);
        }
        Field odd = field_member(field, odd_keys[axis]);
        if (is_given(&odd, axis, problem->dimensions, NULL)) {
            Words variables = {equation->conserved, (size_t)equation->variable_count};
            WordSet set = field_keyword_set(&odd, variables, 0, 0);
            for (int v = 0; v < equation->variable_count; v++) {
                equation->odd[axis][v] = set >> v & 1;
            }
        }
    }
}

/* A Cartesian job may keep its hoop vector, which is read and then dropped. */
static void read_hoop(Names *names, Field field, const LwfrProblem *problem, LwfrLawSpec *spec) {
    LwfrFormula unused[LWFR_MAX_VARIABLES];
    bool radial = problem->geometry != LWFR_CARTESIAN;
    if (radial ? field_require(&field, "radial geometry needs a formula for each variable: the "
                                       "pressure for a radial momentum, and 0 for a scalar")
               : field.value != NULL) {
        read_fluxes(names, &field, spec->variable_count, radial ? spec->hoop : unused);
    }
}

/* A constraint that is just a name keeps it in the results, and the others are numbered. */
static void label_constraint(const char *text, int k, LwfrJob *job) {
    LwfrConstraintLabel *label = &job->constraint_labels[k];
    if (names_is_identifier(text) && strncmp(text, NUMBERED, strlen(NUMBERED)) != 0) {
        snprintf(label->name, sizeof label->name, "%s", text);
    } else {
        snprintf(label->name, sizeof label->name, NUMBERED "%d", k + 1);
    }
    int size = (int)strnlen(text, sizeof label->name);
    while ((text[size] & 0xC0) == 0x80) {
        size--;
    }
    snprintf(label->meaning, sizeof label->meaning, "the constraint \"%.*s%s\"", size, text,
             text[size] != '\0' ? "..." : "");
    for (char *c = label->meaning; *c != '\0'; c++) {
        *c = iscntrl((unsigned char)*c) ? ' ' : *c;
    }
    job->problem.equation.constraint[k] = label->name;
    job->problem.equation.constraint_meaning[k] = label->meaning;
}

static void read_constraints(Names *names, Field *list, LwfrJob *job, LwfrLawSpec *spec) {
    spec->constraint_count = (int)field_open_list(list, LWFR_MAX_CONSTRAINTS);
    for (int k = 0; k < spec->constraint_count; k++) {
        Field item = field_item(list, (size_t)k);
        LwfrFormula formula = spec->constraints[k] = names_formula(names, &item, OF_STATE_ALONE);
        if (formula == LWFR_NO_FORMULA) {
            continue;
        }
        int first = 0;
        while (spec->constraints[first] != formula) {
            first++;
        }
        if (lwfr_formula_inputs(job->problem.formulas, formula) == 0) {
            field_refuse(&item, "a constraint must depend on the variables");
        } else if (first < k) {
            field_refuse(&item, "this constraint is listed twice; keep only one");
        } else if (lwfr_formula_is_condition(job->problem.formulas, formula)) {
            /* That is 0 or 1, which tells a limiter nothing, and makes any state admissible. */
            field_refuse(&item, "a constraint is a quantity that must not be negative, not a "
                                "condition: for u > lo write \"u - lo\"");
        } else {
            label_constraint(json_string_value(item.value), k, job);
        }
    }
}

static void read_vacuum(const Field *field, const LwfrEquation *equation, LwfrLawSpec *spec) {
    if (field->value == NULL) {
        return;
    }
    int depth =
        field_keyword(field, (Words){equation->conserved, (size_t)equation->variable_count}, -1);
    for (int k = 0; depth >= 0 && k < spec->constraint_count; k++) {
        spec->has_vacuum |=
            spec->constraints[k] == lwfr_formula_input(LWFR_INPUT_CONSERVED + depth);
    }
    if (depth >= 0 && !spec->has_vacuum) {
        field_refuse(field, "\"%s\" must be one of the constraints too",
                     equation->conserved[depth]);
    }
    spec->depth = spec->has_vacuum ? depth : 0;
}

static void read_output(Names *names, const Field *field, const LwfrEquation *equation,
                        Custom *custom) {
    const char *name = field->name;
    if (!custom_check_name(field, name, "an output")) {
        return;
    }
    LwfrFormula formula = names_formula(names, field, OF_STATE);
    Namesake namesake = names_namesake(names, name);
    if (custom_find_name(equation->primitive, equation->variable_count, name) >= 0) {
        field_refuse(field, "the name \"%s\" is used twice: it is a variable too", name);
    } else if (namesake.field != NULL && strcmp(namesake.field->name, name) == 0 &&
               formula != LWFR_NO_FORMULA && formula != namesake.formula) {
        field_refuse(field,
                     "the name \"%s\" is used twice: it is a parameter with another value; to "
                     "store that parameter, write \"%s\": \"%s\"",
                     name, name, name);
    }
    /* The filled-in job's own copy of the key outlives the text that was sent. */
    const char *kept = json_object_iter_key(json_object_iter_at(field->container, name));
    if (kept != NULL) {
        custom->output_names[custom->output_count] = kept;
        custom->outputs[custom->output_count++] = formula;
    }
}

static void read_outputs(Names *names, Field *field, const LwfrEquation *equation, Custom *custom) {
    if (field_open_map(field, LWFR_MAX_OUTPUTS, "outputs") > LWFR_MAX_OUTPUTS) {
        return;
    }
    FIELD_EACH_MEMBER (member, field) {
        read_output(names, &member, equation, custom);
    }
}

void custom_read_formulas(Names *names, const Field *field, LwfrJob *job, Custom *custom) {
    LwfrProblem *problem = &job->problem;
    LwfrLawSpec *spec = &custom->spec;
    if (!problem->equation.typed || problem->equation.variable_count == 0) {
        return;
    }
    spec->dimensions = problem->dimensions;
    spec->variable_count = problem->equation.variable_count;
    custom_read_conversions(names, field, problem, spec);
    read_axes(names, field, problem, spec);
    read_hoop(names, field_member(field, "hoop"), problem, spec);
    Field member = field_member(field, "constraints");
    read_constraints(names, &member, job, spec);
    member = field_member(field, "vacuum");
    read_vacuum(&member, &problem->equation, spec);
    member = field_member(field, "sensor");
    spec->sensor = names_formula(names, &member, OF_STATE_ALONE);
    member = field_member(field, "outputs");
    read_outputs(names, &member, &problem->equation, custom);
}

static bool has_wall(const LwfrBoundary *side) {
    bool found = false;
    for (int i = 0; i < side->piece_count; i++) {
        found |= side->pieces[i].type == LWFR_BOUNDARY_WALL;
    }
    return found;
}

void custom_check_walls(const Field *field, const LwfrProblem *problem) {
    if (!custom_is(&problem->equation) || problem->equation.variable_count == 0) {
        return;
    }
    for (size_t axis = 0; axis < LWFR_AXES; axis++) {
        const LwfrBoundary *sides = &problem->boundary[2 * axis];
        if ((int)axis < problem->dimensions &&
            (has_wall(&sides[0]) || has_wall(&sides[1]) || problem->solid != NULL)) {
            Field odd = field_member(field, odd_keys[axis]);
            field_require(&odd, "a wall reverses the sign of the variables listed here, such as "
                                "the momentum across it; write [] if there are none");
        }
    }
}
