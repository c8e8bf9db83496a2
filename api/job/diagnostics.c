/* The formulas of `output.fields` and `output.integrals`. */
#include "api/job/limits.h"
#include "api/job/sections.h"
#include "solver/formula/work.h"
#include "solver/try.h"

/* The filled-in job's own copy of the key outlives the text that was sent. */
static void add(const Field *field, LwfrFormula formula, LwfrDiagnostics *list) {
    const char *kept = json_object_iter_key(json_object_iter_at(field->container, field->name));
    if (kept != NULL) {
        list->names[list->count] = kept;
        list->formulas[list->count++] = formula;
    }
}

static void read_field(Names *names, const Field *field, const Custom *custom, LwfrJob *job) {
    const LwfrEquation *equation = &job->problem.equation;
    const char *name = field->name;
    if (!custom_check_name(field, name, "a field")) {
        return;
    }
    if (custom_find_name(equation->primitive, equation->variable_count, name) >= 0 ||
        custom_find_name(custom->output_names, custom->output_count, name) >= 0) {
        field_refuse(field, "the results hold \"%s\" already; give the field another name", name);
        return;
    }
    LwfrFormula formula = names_formula(names, field, OF_RESULTS);
    LwfrFormula meaning = names_meaning(names, name);
    if (formula != LWFR_NO_FORMULA && meaning != LWFR_NO_FORMULA && formula != meaning) {
        field_refuse(
            field,
            "in formulas \"%s\" means something else; give the field another name, or store "
            "that with \"%s\": \"%s\"",
            name, name, name);
    }
    names_add_result(names, field, name, formula);
    add(field, formula, &job->fields);
}

static void read_integral(Names *names, const Field *field, LwfrJob *job) {
    if (names_is_identifier(field->name)) {
        add(field, names_formula(names, field, OF_RESULTS), &job->integrals);
    } else {
        field_refuse(field,
                     "\"%.70s\" cannot name an integral: use at most %d ASCII letters, digits and "
                     "underscores, with no digit first",
                     field->name, MAX_PARAMETER_NAME_LENGTH);
    }
}

/* An absent map stays out of the filled-in job, whose fingerprint stored checkpoints hold. */
static Field open_map(const Field *output, const char *key) {
    Field map = field_member(output, key);
    if (map.value != NULL &&
        field_open_map(&map, LWFR_MAX_DIAGNOSTICS, key) > LWFR_MAX_DIAGNOSTICS) {
        map.value = NULL;
    }
    return map;
}

void section_diagnostics(Names *names, const Field *output, const Custom *custom, LwfrJob *job) {
    for (int i = 0; i < custom->output_count; i++) {
        names_add_result(names, output, custom->output_names[i], custom->outputs[i]);
    }
    Field map = open_map(output, "fields");
    FIELD_EACH_MEMBER (member, &map) {
        read_field(names, &member, custom, job);
    }
    map = open_map(output, "integrals");
    FIELD_EACH_MEMBER (member, &map) {
        read_integral(names, &member, job);
    }
}

static Field formula_field(const Field *root) {
    return (Field){.mistakes = root->mistakes,
                   .parent = root,
                   .key = LWFR_FORMULA_FIELD,
                   .name = LWFR_FORMULA_FIELD};
}

void section_formula(Names *names, const Field *root, const char *text, LwfrJob *job) {
    Field field = formula_field(root);
    /* The parser tells of bytes that are not UTF-8. */
    field.value = json_string_nocheck(text);
    root->mistakes->no_memory |= field.value == NULL;
    job->fields.names[job->fields.count] = LWFR_FORMULA_FIELD;
    job->fields.formulas[job->fields.count++] = names_formula(names, &field, OF_RESULTS);
    json_decref(field.value);
}

static LwfrStatus create_programs(const LwfrProblem *problem, LwfrDiagnostics *list,
                                  LwfrError *error) {
    LWFR_TRY(lwfr_slopes_extract(problem, list->formulas, list->count, &list->slopes, error));
    return lwfr_state_program_create(problem->formulas, &problem->equation, list->formulas,
                                     list->count, &list->program, error);
}

static void compile(const Field *field, const LwfrProblem *problem, LwfrDiagnostics *list) {
    LwfrError error;
    double work = 0;
    if (list->count == 0) {
        return;
    }
    if (lwfr_formula_add_work(problem->formulas, list->formulas, (size_t)list->count, &work,
                              &error) != LWFR_OK ||
        (work <= MAX_EQUATION_WORK && create_programs(problem, list, &error) != LWFR_OK)) {
        field_report(field, &error);
    } else if (work > MAX_EQUATION_WORK) {
        field_refuse(field,
                     "these formulas are too slow: together they may cost at most %d additions a "
                     "point; use fewer terms",
                     MAX_EQUATION_WORK);
    }
}

void review_diagnostics(const Field *root, bool has_formula, LwfrJob *job) {
    Field output = field_member(root, "output");
    Field fields = has_formula ? formula_field(root) : field_member(&output, "fields");
    Field integrals = field_member(&output, "integrals");
    compile(&fields, &job->problem, &job->fields);
    compile(&integrals, &job->problem, &job->integrals);
}
