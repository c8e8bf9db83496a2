/* The equation, its data and its sources. */
#include <math.h>
#include <string.h>

#include "api/job/collisions.h"
#include "api/job/library.h"
#include "api/job/sections.h"
#include "api/library.h"
#include "solver/output/quantity.h"

/* The variables' names depend on this, so it comes before the domain has been read. The default is
 * not filled in, which would make a stored job another one. */
static int read_components(const Field *field) {
    Field domain = field_member(field->parent, "domain");
    Field components = field_member(field, "components");
    bool is_3d = field_member(&domain, "z").value != NULL;
    int count = components.value != NULL ? field_count(&components, 2, 3, 2 + is_3d) : 2 + is_3d;
    if (is_3d && count == 2) {
        field_refuse(&components, "a 3-D domain needs 3 components");
    }
    return is_3d ? 3 : count;
}

void section_equation_type(Field *field, LwfrJob *job, Custom *custom) {
    LwfrEquation *equation = &job->problem.equation;
    LwfrLibraryName names[MAX_WORDS];
    const char *types[MAX_WORDS];
    int count = 0;
    for (; lwfr_equation_at((size_t)count) != NULL; count++) {
        types[count] = lwfr_equation_at((size_t)count)->name;
    }
    int built_in = count;
    for (; lwfr_library_name((size_t)(count - built_in), &names[count]); count++) {
        types[count] = names[count].text;
    }
    types[count] = LWFR_LAW_NAME;
    int type = field_open_typed(field, (Words){types, (size_t)count + 1}, -1);
    if (type == count) {
        equation->name = LWFR_LAW_NAME;
        custom_read_variables(field, equation, custom);
    } else if (type >= built_in) {
        library_read_variables(field, (size_t)(type - built_in), job, custom);
    } else if (type >= 0) {
        *equation = *lwfr_equation_with((size_t)type, read_components(field));
    }
}

void section_equation_formulas(Names *names, Field *field, LwfrJob *job, Custom *custom) {
    if (job->definition != NULL) {
        library_read_formulas(names, field, job, custom);
    } else {
        custom_read_formulas(names, field, job, custom);
    }
}

void section_equation_constants(Names *names, Field *field, LwfrEquation *equation) {
    if (equation->variable_count == 0 || equation->typed) {
        return;
    }
    const char *keys[2 + LWFR_MAX_CONSTANTS] = {"type", "components"};
    for (int i = 0; i < equation->constant_count; i++) {
        keys[2 + i] = equation->constants[i].name;
    }
    Field object = *field;
    field_check_keys(&object, (Words){keys, 2 + (size_t)equation->constant_count});
    for (int i = 0; i < equation->constant_count; i++) {
        LwfrConstant *constant = &equation->constants[i];
        Field member = field_member(&object, constant->name);
        names_real(names, &member, (Range){constant->above, INFINITY, true}, &constant->value);
    }
}

/* Without a known equation there is no telling which keys are right. */
static bool open_variables(Field *field, const char *const *variables, int count) {
    return count > 0 && field_open(field, (Words){variables, (size_t)count});
}

void section_state(Names *names, Field *field, const LwfrEquation *equation, Reach reach,
                   LwfrFormula *state) {
    if (!field_require(field, "an object with a formula for each primitive variable") ||
        !open_variables(field, equation->primitive, equation->variable_count)) {
        return;
    }
    json_t *zero = json_integer(0);
    if (zero == NULL) {
        field->mistakes->no_memory = true;
    }
    for (int v = 0; v < equation->variable_count; v++) {
        Field variable = field_member(field, equation->primitive[v]);
        if (variable.value == NULL && equation->defaults_to_zero[v]) {
            variable.value = zero;
        }
        if (field_require(&variable, "a number or a formula")) {
            state[v] = names_formula(names, &variable, reach);
        }
    }
    json_decref(zero);
}

void section_steady(Names *names, Field *field, LwfrJob *job) {
    LwfrProblem *problem = &job->problem;
    problem->has_steady = field->value != NULL;
    if (!problem->has_steady) {
        json_object_del(job->spec, "steady");
    } else if (!json_is_string(field->value)) {
        section_state(names, field, &problem->equation, OF_PLACE_AND_TIME, problem->steady);
    } else if (field_member(field->parent, "from").value != NULL) {
        field_refuse(field, "a stored frame cannot be the steady state; give its formulas");
    } else if (field_keyword(field, WORDS("initial"), -1) == 0) {
        memcpy(problem->steady, problem->initial, sizeof problem->steady);
    }
}

static void read_some_variables(Names *names, Field *field, const char *const *variables, int count,
                                Reach reach, LwfrFormula *formulas) {
    if (!open_variables(field, variables, count)) {
        return;
    }
    for (int v = 0; v < count; v++) {
        Field variable = field_member(field, variables[v]);
        formulas[v] = names_formula(names, &variable, reach);
    }
}

void section_exact(Names *names, Field *field, LwfrJob *job, Custom *custom) {
    LwfrProblem *problem = &job->problem;
    int variables = problem->equation.variable_count;
    int first_field = variables + custom->output_count;
    const char *keys[LWFR_MAX_QUANTITIES];
    LwfrFormula exact[LWFR_MAX_QUANTITIES] = {0};
    memcpy(keys, problem->equation.primitive, sizeof problem->equation.primitive);
    memcpy(keys + variables, custom->output_names, sizeof custom->output_names);
    memcpy(keys + first_field, job->fields.names, sizeof job->fields.names);
    read_some_variables(names, field, keys, variables > 0 ? first_field + job->fields.count : 0,
                        OF_PLACE_AND_TIME, exact);
    memcpy(problem->exact, exact, (size_t)variables * sizeof *exact);
    memcpy(custom->exact, exact + variables, (size_t)custom->output_count * sizeof *exact);
    memcpy(job->fields.exact, exact + first_field, sizeof job->fields.exact);
}

static void read_axes(Field *field, LwfrProblem *problem) {
    WordSet all = (1U << (problem->dimensions > 0 ? problem->dimensions : 2)) - 1;
    WordSet axes = field_keyword_set(field, WORDS("x", "y", "z"), all, 0);
    if (axes & ~all) {
        field_refuse(field, "the potential cannot act along \"%c\": the domain is %d-D",
                     (axes & ~all & 2) ? 'y' : 'z', problem->dimensions);
    } else if (json_is_array(field->value) && json_array_size(field->value) == 0) {
        field_refuse(field, "name at least one axis, or leave \"axes\" out for all of them");
    }
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        problem->source.axes[axis] = axes >> axis & 1;
    }
}

void section_source(Names *names, Field *field, LwfrProblem *problem) {
    static const char *const keys[] = {"potential", "axes", "terms", "collisions", "implicit"};
    library_check_sides(field->parent, problem);
    if (!field_open(field, WORDS_OF(keys))) {
        return;
    }
    Field potential = field_member(field, "potential");
    if (potential.value != NULL && problem->equation.typed) {
        field_refuse(&potential, "a potential acts only on a built-in equation; write its force "
                                 "in \"terms\"");
    } else {
        problem->source.potential = names_formula(names, &potential, OF_PLACE_AND_TIME);
    }
    Field axes = field_member(field, "axes");
    read_axes(&axes, problem);
    Field terms = field_member(field, "terms");
    const LwfrEquation *equation = &problem->equation;
    read_some_variables(names, &terms, equation->conserved, equation->variable_count, OF_SLOPES,
                        problem->source.terms);
    Field collisions = field_member(field, "collisions");
    if (collisions.value != NULL) {
        collisions_read(names, &collisions, problem);
        problem->source.implicit = true;
    }
    /* The default is not filled in, which would make a stored job another one. */
    Field implicit = field_member(field, "implicit");
    if (implicit.value != NULL) {
        problem->source.implicit = field_flag(&implicit, false);
    }
}
