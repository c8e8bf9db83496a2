#include "api/job/library.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "api/job/limits.h"

#include "api/library.h"

/* A key of the file, in the place of the job's `equation`. What is filled in stays with the file.
 */
static Field file_member(const Field *field, const LwfrJob *job, const char *key) {
    json_t *filled = json_object_get(job->definition, "filled");
    return (Field){.mistakes = field->mistakes,
                   .value = json_object_get(job->definition, key),
                   .parent = field->parent,
                   .key = field->key,
                   .name = key,
                   .container = filled,
                   .filled = filled};
}

static bool is_listed(const json_t *list, const char *name) {
    bool found = false;
    for (size_t i = 0; i < json_array_size(list); i++) {
        found |= strcmp(json_string_value(json_array_get(list, i)), name) == 0;
    }
    return found;
}

/* The setting that the file names in `variant` chooses among its `variants`, whose keys take the
 * place of the file's own. The variables depend on it, so it cannot be a formula. */
static void choose_variant(const Field *field, json_t *file) {
    const char *key = json_string_value(json_object_get(file, "variant"));
    if (key == NULL) {
        return;
    }
    json_t *settings = json_object_get(file, "settings");
    json_t *setting = json_object_get(settings, key);
    Field member = field_member(field, key);
    double value = json_number_value(json_object_get(setting, "default"));
    char name[MAX_PARAMETER_NAME_LENGTH + 1] = "";
    if (member.value == NULL || field_is_number(&member, &value)) {
        snprintf(name, sizeof name, "%.17g", value);
    }
    json_t *variant = json_object_get(json_object_get(file, "variants"), name);
    if (variant == NULL) {
        field_refuse_kind(&member, json_string_value(json_object_get(setting, "expected")));
        return;
    }
    json_t *dropped = json_object_get(variant, "without");
    for (size_t i = 0; i < json_array_size(dropped); i++) {
        json_object_del(settings, json_string_value(json_array_get(dropped, i)));
    }
    field->mistakes->no_memory |= json_object_update(file, variant) != 0;
}

void library_read_variables(Field *field, size_t index, LwfrJob *job, Custom *custom) {
    LwfrEquation *equation = &job->problem.equation;
    job->definition = lwfr_library_load(index);
    if (json_object_set_new(job->definition, "filled", json_object()) != 0) {
        field->mistakes->no_memory = true;
        return;
    }
    choose_variant(field, job->definition);
    equation->name = json_string_value(json_object_get(job->definition, "type"));
    Field typed = file_member(field, job, "equation");
    custom_read_variables(&typed, equation, custom);
    for (int v = 0; v < equation->variable_count; v++) {
        equation->defaults_to_zero[v] =
            !is_listed(json_object_get(job->definition, "required"), equation->primitive[v]);
    }
}

static LwfrFormula read_number(Names *names, const Field *field, const json_t *setting,
                               const json_t *fallback, LwfrFormulas *formulas) {
    const json_t *above = json_object_get(setting, "exclusiveMinimum");
    const json_t *least = above != NULL ? above : json_object_get(setting, "minimum");
    Range range = {least != NULL ? json_number_value(least) : -INFINITY, INFINITY, above != NULL};
    double value = json_number_value(fallback);
    LwfrFormula formula = LWFR_NO_FORMULA;
    LwfrError error;
    if (names_real(names, field, range, &value) &&
        lwfr_formula_constant(formulas, value, &formula, &error) != LWFR_OK) {
        field_report(field, &error);
    }
    return formula;
}

/* A parameter of a setting's name is meant to set it, but does not by itself. */
static void check_namesake(const Names *names, const Field *field, const LwfrProblem *problem,
                           LwfrFormula formula) {
    Namesake namesake = names_namesake(names, field->name);
    double value = NAN;
    lwfr_formula_is_constant(problem->formulas, formula, &value);
    if (namesake.field != NULL && strcmp(namesake.field->name, field->name) == 0 &&
        field->value == NULL && namesake.value != value) {
        field_refuse(namesake.field,
                     "this parameter does not set the equation's %s; write \"equation\": "
                     "{\"type\": \"%s\", \"%s\": \"%s\"}, or rename it",
                     field->name, problem->equation.name, field->name, field->name);
    }
}

/* If the file has a parameter of that name, this takes the place of its value. */
static void define_number(Names *own, const Field *field, const LwfrJob *job, const char *name,
                          double value) {
    LwfrFormula formula = LWFR_NO_FORMULA;
    LwfrError error;
    if (lwfr_formula_constant(job->problem.formulas, value, &formula, &error) != LWFR_OK) {
        field_report(field, &error);
    }
    names_define(own, name, formula);
}

/* A setting with `suffixes` is a list. The file's formulas know each item by its suffix. */
static void read_list(Names *names, Field field, json_t *setting, LwfrJob *job, Names *own) {
    const json_t *suffixes = json_object_get(setting, "suffixes");
    json_t *fallback = json_object_get(setting, "default");
    size_t count = json_array_size(suffixes);
    Namesake namesake = names_namesake(names, field.name);
    if (field.value == NULL && namesake.field != NULL &&
        strcmp(namesake.field->name, field.name) == 0) {
        field_refuse(namesake.field,
                     "this parameter does not set the equation's %s; give that in \"equation\", or "
                     "rename it",
                     field.name);
    } else if (field.value != NULL && json_array_size(field.value) != count) {
        field_refuse(&field, "\"%s\" must be %s", field.name,
                     json_string_value(json_object_get(setting, "expected")));
    }
    field.value = json_array_size(field.value) == count ? field.value : fallback;
    count = field_open_list(&field, count);
    define_number(own, &field, job, field.name, 0);
    for (size_t i = 0; i < count; i++) {
        Field item = field_item(&field, i);
        char name[MAX_PARAMETER_NAME_LENGTH + 1];
        snprintf(name, sizeof name, "%s%s", field.name,
                 json_string_value(json_array_get(suffixes, i)));
        names_define(
            own, name,
            read_number(names, &item, setting, json_array_get(fallback, i), job->problem.formulas));
    }
}

static void read_setting(Names *names, Field field, json_t *setting, LwfrJob *job, Names *own) {
    LwfrFormula formula = LWFR_NO_FORMULA;
    if (json_is_true(json_object_get(setting, "of_place"))) {
        Field given = field;
        given.value = field.value != NULL ? field.value : json_object_get(setting, "default");
        double value = 0;
        const json_t *least = json_object_get(setting, "minimum");
        formula = names_formula(names, &given, OF_PLACE);
        if (least != NULL && lwfr_formula_is_constant(job->problem.formulas, formula, &value) &&
            value < json_number_value(least)) {
            field_refuse(&field, "\"%s\" must be at least %g, not %g", field.name,
                         json_number_value(least), value);
        }
    } else {
        formula = read_number(names, &field, setting, json_object_get(setting, "default"),
                              job->problem.formulas);
    }
    check_namesake(names, &field, &job->problem, formula);
    names_define(own, field.name, formula);
    char flag[MAX_PARAMETER_NAME_LENGTH + 1];
    snprintf(flag, sizeof flag, "%s_varies", field.name);
    define_number(own, &field, job, flag, lwfr_formula_inputs(job->problem.formulas, formula) != 0);
}

static void read_settings(Names *names, Field field, LwfrJob *job, Names *own) {
    json_t *settings = json_object_get(job->definition, "settings");
    const char *keys[MAX_WORDS] = {"type"};
    size_t count = 1;
    const char *key = NULL;
    json_t *setting = NULL;
    json_object_foreach (settings, key, setting) {
        keys[count++] = key;
    }
    field_check_keys(&field, (Words){keys, count});
    json_object_foreach (settings, key, setting) {
        (json_object_get(setting, "suffixes") != NULL ? read_list : read_setting)(
            names, field_member(&field, key), setting, job, own);
    }
}

/* The file has the keys of every axis. */
static void drop_unused_axes(json_t *equation, int dimensions) {
    const char *key = NULL;
    json_t *value = NULL;
    void *next = NULL;
    json_object_foreach_safe(equation, next, key, value) {
        const char *suffix = strrchr(key, '_');
        if (suffix != NULL && strlen(suffix) == 2 && suffix[1] - 'x' >= dimensions) {
            json_object_del(equation, key);
        }
    }
}

/* Whether the file has the keys that the domain needs. If not, says so. */
static bool suits_domain(const Field *field, const LwfrProblem *problem, const json_t *equation) {
    if (problem->dimensions + (int)problem->geometry > 2 &&
        json_object_get(equation, "flux_z") == NULL) {
        field_refuse(field,
                     "%s has only two dimensions: use a Cartesian domain without \"z\", or a "
                     "cylindrical one in 1-D",
                     problem->equation.name);
    } else if (problem->geometry != LWFR_CARTESIAN && json_object_get(equation, "hoop") == NULL) {
        field_refuse(field, "%s is not available under radial symmetry; use a Cartesian domain",
                     problem->equation.name);
    }
    return !lwfr_mistakes_any(field->mistakes);
}

static void read_terms(Names *own, Field terms, const LwfrEquation *equation, Custom *custom) {
    for (int v = 0; v < equation->variable_count; v++) {
        Field term = field_member(&terms, equation->conserved[v]);
        custom->terms[v] = names_formula(own, &term, OF_SLOPES);
    }
}

/* Those of every variable, or of none. */
static void read_sizes(Names *own, Field sizes, const LwfrEquation *equation, LwfrLawSpec *spec) {
    spec->has_sizes = sizes.value != NULL;
    for (int v = 0; v < equation->variable_count; v++) {
        Field size = field_member(&sizes, equation->conserved[v]);
        spec->sizes[v] = names_formula(own, &size, OF_STATE_ALONE);
    }
}

/* Whether one of the file's conditions on its settings holds anywhere. */
static bool holds(Names *own, Field condition, const LwfrFormulas *formulas) {
    LwfrFormula formula = names_formula(own, &condition, OF_PLACE);
    double value = 1;
    return formula != LWFR_NO_FORMULA &&
           !(lwfr_formula_is_constant(formulas, formula, &value) && value == 0);
}

void library_read_formulas(Names *names, Field *field, LwfrJob *job, Custom *custom) {
    Field parameters = file_member(field, job, "parameters");
    /* The settings are among the file's names, and names_define gives them their values. */
    bool made =
        json_object_update(parameters.value, json_object_get(job->definition, "settings")) == 0;
    Names *own = made ? names_create(&job->problem, &parameters) : NULL;
    if (own == NULL) {
        field->mistakes->no_memory = true;
        return;
    }
    read_settings(names, *field, job, own);
    Field typed = file_member(field, job, "equation");
    if (suits_domain(field, &job->problem, typed.value)) {
        const LwfrAxis *axes = job->problem.axes;
        double extent = 0;
        for (int axis = 0; axis < job->problem.dimensions; axis++) {
            extent = fmax(extent, axes[axis].upper - axes[axis].lower);
        }
        define_number(own, field, job, "domain_extent", extent);

        drop_unused_axes(typed.value, job->problem.dimensions);
        names_settle(own);
        custom_read_formulas(own, &typed, job, custom);
        read_terms(own, file_member(field, job, "terms"), &job->problem.equation, custom);
        read_sizes(own, file_member(field, job, "sizes"), &job->problem.equation, &custom->spec);
        job->problem.source.implicit =
            holds(own, file_member(field, job, "implicit"), job->problem.formulas);
        Field closed = file_member(field, job, "needs_walls");
        if (holds(own, closed, job->problem.formulas)) {
            job->problem.equation.needs_walls = json_string_value(closed.value);
        }
    }
    names_destroy(own);
}

void library_check_sides(const Field *root, const LwfrProblem *problem) {
    bool is_open = false;
    for (int side = 0; side < 2 * problem->dimensions; side++) {
        for (int i = 0; i < problem->boundary[side].piece_count; i++) {
            LwfrBoundaryType type = problem->boundary[side].pieces[i].type;
            is_open |= type == LWFR_BOUNDARY_OUTFLOW || type == LWFR_BOUNDARY_STATE;
        }
    }
    if (is_open && problem->equation.needs_walls != NULL) {
        Field boundary = field_member(root, "boundary");
        field_refuse(&boundary,
                     "with the equation's %s, errors would enter through an open side; use walls "
                     "or periodic sides, or leave that setting out",
                     problem->equation.needs_walls);
    }
}
