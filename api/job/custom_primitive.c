/* A typed equation's primitive variables, and the conversions each way. Any formula of the state
 * may use them, and is rewritten in the conserved ones once the job has been read. */
#include "api/job/custom.h"
#include "solver/formula/substitute.h"
#include "solver/try.h"

bool custom_read_primitive_names(const Field *field, LwfrEquation *equation, int count) {
    Field map = field_member(field, "primitive");
    size_t given = field_open_map(&map, LWFR_MAX_VARIABLES, "primitive variables");
    if (given != (size_t)count) {
        if (json_is_object(map.value) && given <= LWFR_MAX_VARIABLES) {
            field_refuse(&map,
                         "there are %zu primitive variables for %d conserved ones; give as many, "
                         "also those that are the same, as in \"rho\": \"rho\"",
                         given, count);
        }
        return false;
    }
    bool valid = true;
    void *entry = json_object_iter(map.value);
    for (int v = 0; v < count; v++, entry = json_object_iter_next(map.value, entry)) {
        Field member = field_member(&map, json_object_iter_key(entry));
        /* The filled-in job's own copy of the key outlives the text that was sent. */
        field_keep(&member, json_null());
        equation->primitive[v] = json_object_iter_key(json_object_iter_at(map.filled, member.name));
        valid &=
            custom_check_name(&member, member.name, "a variable") && equation->primitive[v] != NULL;
    }
    return valid;
}

static bool uses_primitives(const LwfrProblem *problem, LwfrFormula formula) {
    return (lwfr_formula_inputs(problem->formulas, formula) & LWFR_USES_PRIMITIVE) != 0;
}

/* One primitive variable may be written in terms of others. Each round puts in those that are by
 * then in terms of the conserved ones. */
static void resolve_primitives(const Field *map, const LwfrProblem *problem, LwfrLawSpec *spec) {
    LwfrFormula images[LWFR_INPUT_COUNT] = {0};
    LwfrFormula *resolved = images + LWFR_INPUT_PRIMITIVE;
    for (bool progress = true; progress;) {
        progress = false;
        for (int v = 0; v < spec->variable_count; v++) {
            if (resolved[v] == LWFR_NO_FORMULA && !uses_primitives(problem, spec->primitive[v])) {
                resolved[v] = spec->primitive[v];
                progress = true;
            }
        }
        LwfrError error;
        if (lwfr_formula_substitute(problem->formulas, images, spec->primitive,
                                    (size_t)spec->variable_count, &error) != LWFR_OK) {
            field_report(map, &error);
            return;
        }
    }
    for (int v = 0; v < spec->variable_count; v++) {
        if (resolved[v] == LWFR_NO_FORMULA) {
            Field member = field_member(map, problem->equation.primitive[v]);
            field_refuse(&member, "the primitive variables are given in terms of each other; write "
                                  "this one in the conserved variables");
            return;
        }
    }
}

static void read_primitive(Names *names, const Field *field, const LwfrProblem *problem,
                           LwfrLawSpec *spec) {
    const LwfrEquation *equation = &problem->equation;
    Field map = field_member(field, "primitive");
    map.filled = json_object_get(map.container, map.name);
    bool valid = true;
    for (int v = 0; v < spec->variable_count; v++) {
        Field member = field_member(&map, equation->primitive[v]);
        int same = custom_find_name(equation->conserved, spec->variable_count, member.name);
        LwfrFormula formula = spec->primitive[v] =
            field_require(&member, "a formula of the conserved variables")
                ? names_formula(names, &member, OF_STATE_ALONE)
                : LWFR_NO_FORMULA;
        valid &= formula != LWFR_NO_FORMULA;
        if (formula != LWFR_NO_FORMULA && same >= 0 &&
            formula != lwfr_formula_input(LWFR_INPUT_CONSERVED + same)) {
            field_refuse(&member,
                         "\"%s\" is a conserved variable too, so it must stand for just that; give "
                         "this one another name",
                         member.name);
        }
    }
    if (valid) {
        resolve_primitives(&map, problem, spec);
    }
}

/* A variable that is primitive too needs no formula. */
static LwfrFormula read_one_conserved(Names *names, const Field *member, const LwfrProblem *problem,
                                      const LwfrFormula *images) {
    const LwfrEquation *equation = &problem->equation;
    int same = custom_find_name(equation->primitive, equation->variable_count, member->name);
    if (member->value == NULL && same >= 0) {
        return lwfr_formula_input(LWFR_INPUT_PRIMITIVE + same);
    }
    field_require(member, "a formula of the primitive variables");
    LwfrFormula formula = names_formula(names, member, OF_STATE_ALONE);
    for (int input = LWFR_INPUT_CONSERVED; input < LWFR_INPUT_PRIMITIVE; input++) {
        if ((lwfr_formula_inputs(problem->formulas, formula) & LWFR_USES(input)) &&
            images[input] == LWFR_NO_FORMULA) {
            field_refuse(member, "this may use only the primitive variables, but depends on \"%s\"",
                         equation->conserved[input - LWFR_INPUT_CONSERVED]);
            break;
        }
    }
    return formula;
}

static void read_conserved(Names *names, Field map, const LwfrProblem *problem, LwfrLawSpec *spec) {
    const LwfrEquation *equation = &problem->equation;
    int count = spec->variable_count;
    if (!field_require(&map, "a formula of the primitive variables for each conserved one") ||
        !field_open(&map, (Words){equation->conserved, (size_t)count})) {
        return;
    }
    LwfrFormula images[LWFR_INPUT_COUNT] = {0};
    for (int v = 0; v < count; v++) {
        int same = custom_find_name(equation->conserved, count, equation->primitive[v]);
        images[LWFR_INPUT_PRIMITIVE + v] = lwfr_formula_input(LWFR_INPUT_CONSERVED + v);
        if (same >= 0) {
            images[LWFR_INPUT_CONSERVED + same] = images[LWFR_INPUT_PRIMITIVE + v];
        }
    }
    for (int v = 0; v < count; v++) {
        Field member = field_member(&map, equation->conserved[v]);
        spec->conserved[v] = read_one_conserved(names, &member, problem, images);
    }
    LwfrError error;
    if (lwfr_formula_substitute(problem->formulas, images, spec->conserved, (size_t)count,
                                &error) != LWFR_OK) {
        field_report(&map, &error);
    }
}

void custom_read_conversions(Names *names, const Field *field, const LwfrProblem *problem,
                             LwfrLawSpec *spec) {
    Field conserved = field_member(field, "conserved");
    for (int v = 0; v < spec->variable_count; v++) {
        spec->primitive[v] = spec->conserved[v] = lwfr_formula_input(LWFR_INPUT_CONSERVED + v);
    }
    if (spec->has_primitives) {
        read_primitive(names, field, problem, spec);
        read_conserved(names, conserved, problem, spec);
    } else if (conserved.value != NULL) {
        field_refuse(
            &conserved,
            "\"conserved\" converts from the primitive variables; name those in \"primitive\"");
    }
}

LwfrStatus custom_eliminate_primitives(LwfrProblem *problem, Custom *custom, LwfrError *error) {
    LwfrLawSpec *spec = &custom->spec;
    LwfrFormula images[LWFR_INPUT_COUNT] = {0};
    for (int v = 0; v < spec->variable_count; v++) {
        images[LWFR_INPUT_PRIMITIVE + v] = spec->primitive[v];
    }
    const struct {
        LwfrFormula *first;
        size_t count;
    } lists[] = {
        {spec->flux[0], LWFR_MAX_VARIABLES},
        {spec->flux[1], LWFR_MAX_VARIABLES},
        {spec->flux[2], LWFR_MAX_VARIABLES},
        {spec->hoop, LWFR_MAX_VARIABLES},
        {spec->speed, LWFR_AXES},
        {spec->constraints, LWFR_MAX_CONSTRAINTS},
        {&spec->sensor, 1},
        {custom->outputs, LWFR_MAX_OUTPUTS},
        {problem->source.terms, LWFR_MAX_VARIABLES},
        {problem->products.quantities, LWFR_MAX_PRODUCTS},
    };
    for (size_t i = 0; spec->has_primitives && i < sizeof lists / sizeof *lists; i++) {
        LWFR_TRY(lwfr_formula_substitute(problem->formulas, images, lists[i].first, lists[i].count,
                                         error));
    }
    for (int j = 0; spec->has_primitives && j < problem->products.count; j++) {
        LWFR_TRY(lwfr_formula_substitute(problem->formulas, images, problem->products.factors[j],
                                         LWFR_MAX_VARIABLES, error));
    }
    return LWFR_OK;
}
