/* A parameter is parsed when it is first used, which lets parameters come in any order. Its mistake
 * is reported once, at the parameter; formulas that use it then fail in silence. */
#include "api/job/names.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/job/custom.h"
#include "api/job/limits.h"
#include "solver/formula/gradient.h"
#include "solver/formula/table.h"

/* The spacings are constants to the solver, but count as inputs here. */
enum { INPUT_DX = LWFR_INPUT_COUNT, INPUT_DY, INPUT_DZ, INPUT_COUNT };

/* The last two are built in only in 3-D. Elsewhere a job may have them as names of its own. */
static const char *const coordinates[] = {"x", "y", "t", "dx", "dy", "z", "dz"};
static const int coordinate_inputs[] = {LWFR_INPUT_X, LWFR_INPUT_Y, LWFR_INPUT_T, INPUT_DX,
                                        INPUT_DY,     LWFR_INPUT_Z, INPUT_DZ};
enum { COORDINATE_COUNT = sizeof coordinates / sizeof *coordinates, PLANE_COORDINATES = 5 };

#define USES_SPACING (LWFR_USES(INPUT_DX) | LWFR_USES(INPUT_DY) | LWFR_USES(INPUT_DZ))
#define USES_AXIS(axis) (LWFR_USES(LWFR_INPUT_X + (axis)) | LWFR_USES(INPUT_DX + (axis)))

typedef enum { UNREAD, READING, READ, FAULTY } Stage;

/* A bit for each place in `parameters`, and then for each table. */
enum { NEED_WORDS = (MAX_PARAMETERS + LWFR_MAX_NAMED_TABLES) / 64 };
typedef struct {
    uint64_t words[NEED_WORDS];
} Needs;

typedef struct {
    Field field;
    Stage stage;
    bool used;
    LwfrFormula formula;
    LwfrInputs inputs;
    Needs needs; /* directly or through others */
    int chain;   /* the longest chain of parameters that starts with this one */
} Parameter;

struct Names {
    const LwfrProblem *problem;
    bool settled;
    LwfrFormula spacings[LWFR_AXES];
    Parameter *reading[MAX_PARAMETER_CHAIN];
    int depth;
    const char *known[COORDINATE_COUNT + 2 * LWFR_MAX_VARIABLES + MAX_PARAMETERS];
    size_t known_count;
    size_t parsed_bytes;
    json_t *index; /* from a name to its place in `parameters` */
    const json_t *outputs;
    json_t *results; /* from a name to its formula, or NULL */
    Needs needed;    /* by formulas that are not parameters */
    size_t parameter_count;
    Parameter parameters[];
};

/* One formula's parse. */
typedef struct {
    Names *names;
    const Field *field;
    Reach reach;
    LwfrInputs inputs;
    int chain;
    bool reported;
} Parse;

static int find_variable(const LwfrEquation *equation, const char *name) {
    for (int v = 0; v < equation->variable_count; v++) {
        if (strcmp(name, equation->conserved[v]) == 0) {
            return LWFR_INPUT_CONSERVED + v;
        }
    }
    for (int v = 0; v < equation->variable_count; v++) {
        if (strcmp(name, equation->primitive[v]) == 0) {
            return LWFR_INPUT_PRIMITIVE + v;
        }
    }
    return -1;
}

static int find_coordinate(const char *name, int count) {
    int index = custom_find_name(coordinates, count, name);
    return index >= 0 ? coordinate_inputs[index] : -1;
}

static int count_coordinates(const Names *names) {
    return names->problem->dimensions == LWFR_AXES ? COORDINATE_COUNT : PLANE_COORDINATES;
}

static int find_input(const Names *names, const char *name) {
    int coordinate = find_coordinate(name, count_coordinates(names));
    if (coordinate >= 0) {
        return coordinate;
    }
    const LwfrEquation *equation = &names->problem->equation;
    int input = find_variable(equation, name);
    int constraint = custom_find_name(equation->constraint, LWFR_MAX_CONSTRAINTS, name);
    return input < 0 && constraint >= 0 ? lwfr_constraint_input(equation, constraint) : input;
}

/* The constraint that an input stands for, or -1. */
static int find_constraint(const Names *names, int input) {
    int constraint = input - LWFR_INPUT_CONSERVED - names->problem->equation.variable_count;
    return constraint >= 0 && constraint < LWFR_MAX_CONSTRAINTS && input < LWFR_INPUT_PRIMITIVE
               ? constraint
               : -1;
}

static const char *input_name(const Names *names, int input) {
    for (int i = 0; i < COORDINATE_COUNT; i++) {
        if (input == coordinate_inputs[i]) {
            return coordinates[i];
        }
    }
    const LwfrEquation *equation = &names->problem->equation;
    if (find_constraint(names, input) >= 0) {
        return equation->constraint[find_constraint(names, input)];
    }
    return input < LWFR_INPUT_PRIMITIVE ? equation->conserved[input - LWFR_INPUT_CONSERVED]
                                        : equation->primitive[input - LWFR_INPUT_PRIMITIVE];
}

/* Why the input cannot be used in this formula, or NULL if it can. */
static const char *objection(const Parse *parse, int input) {
    LwfrInputs uses = LWFR_USES(input);
    if (!parse->names->settled && (uses & USES_SPACING)) {
        return "the tables, the equation and the domain cannot depend on the cell size";
    }
    if (parse->reach < OF_PLACE && !(uses & USES_SPACING)) {
        return "this value must be a constant";
    }
    if (parse->reach < OF_RESULTS && find_constraint(parse->names, input) >= 0) {
        return "only output.fields and output.integrals may use a constraint by its name";
    }
    if (parse->reach == OF_PLACE && (uses & LWFR_USES_TIME)) {
        return "this may depend on the place, but not on the time";
    }
    if (parse->reach < OF_STATE_ALONE && (uses & (LWFR_USES_CONSERVED | LWFR_USES_PRIMITIVE))) {
        return "only a typed equation, source terms, a boundary's state and the output may use the "
               "variables of the solution";
    }
    if (parse->reach == OF_STATE_ALONE && (uses & (LWFR_USES_SPACE | LWFR_USES_TIME))) {
        return "constraints, conversions and the sensor may depend only on the variables";
    }
    if (parse->names->problem->dimensions == 1 && (uses & USES_AXIS(1))) {
        return "the domain is 1-D, as it has no \"y\"";
    }
    if (parse->names->problem->dimensions % LWFR_AXES != 0 && (uses & USES_AXIS(2))) {
        return parse->names->problem->geometry == LWFR_CYLINDRICAL
                   ? "in cylindrical geometry \"y\" runs along the axis"
                   : "the domain is not 3-D, as it has no \"z\"";
    }
    return NULL;
}

/* A parameter may depend on anything: it is judged where it is used. */
static bool admit(Parse *parse, LwfrInputs inputs, const Parameter *through) {
    parse->inputs |= inputs;
    for (int input = 0; input < INPUT_COUNT && parse->names->depth == 0; input++) {
        const char *why = (inputs & LWFR_USES(input)) && input_name(parse->names, input) != NULL
                              ? objection(parse, input)
                              : NULL;
        if (why == NULL) {
            continue;
        }
        const char *name = input_name(parse->names, input);
        if (through == NULL) {
            field_refuse(parse->field, "\"%s\" is not available here: %s", name, why);
        } else {
            field_refuse(parse->field,
                         "the parameter \"%s\" depends on \"%s\", which is not available here: %s",
                         through->field.name, name, why);
        }
        return false;
    }
    return true;
}

static void refuse_cycle(const Parse *parse, const Parameter *parameter) {
    const Names *names = parse->names;
    char cycle[800] = "";
    bool inside = false;
    for (int i = 0; i < names->depth; i++) {
        inside = inside || names->reading[i] == parameter;
        if (inside) {
            size_t used = strlen(cycle);
            snprintf(cycle + used, sizeof cycle - used, "%s -> ", names->reading[i]->field.name);
        }
    }
    field_refuse(&parameter->field, "a parameter cannot depend on itself, as in the cycle %s%s",
                 cycle, parameter->field.name);
}

static LwfrFormula parse_field(Parse *parse);

/* A constant's value must not shape the code that is generated from it. */
static LwfrFormula as_parameter(const Field *field, const Names *names, LwfrFormula formula) {
    double value = 0;
    LwfrError error;
    if (lwfr_formula_is_constant(names->problem->formulas, formula, &value) &&
        lwfr_formula_parameter(names->problem->formulas, value, &formula, &error) != LWFR_OK) {
        field_report(field, &error);
    }
    return formula;
}

static void read_parameter(Names *names, Parameter *parameter) {
    Parse parse = {.names = names, .field = &parameter->field, .reach = OF_SLOPES};
    parameter->stage = READING;
    names->reading[names->depth++] = parameter;
    parameter->formula = as_parameter(&parameter->field, names, parse_field(&parse));
    names->depth--;
    parameter->stage = parameter->formula == LWFR_NO_FORMULA ? FAULTY : READ;
    parameter->inputs = parse.inputs;
    parameter->chain = parse.chain + 1;
}

/* Those of the formula that is being read. */
static Needs *present_needs(Names *names) {
    return names->depth > 0 ? &names->reading[names->depth - 1]->needs : &names->needed;
}

static void note_need(Names *names, size_t bit) {
    present_needs(names)->words[bit / 64] |= (uint64_t)1 << bit % 64;
}

static void note_table(void *context, int number) {
    note_need(((Parse *)context)->names, MAX_PARAMETERS + (size_t)number);
}

static bool use_parameter(Parse *parse, Parameter *parameter) {
    Names *names = parse->names;
    parameter->used = true;
    if (parameter->stage == READING) {
        refuse_cycle(parse, parameter);
        return false;
    }
    if (parameter->stage != FAULTY && names->depth + parameter->chain > MAX_PARAMETER_CHAIN) {
        field_refuse(parse->field,
                     "a chain of parameters that use each other may be at most %d long",
                     MAX_PARAMETER_CHAIN);
        return false;
    }
    if (parameter->stage == UNREAD) {
        read_parameter(names, parameter);
    }
    note_need(names, (size_t)(parameter - names->parameters));
    for (size_t i = 0; i < NEED_WORDS; i++) {
        present_needs(names)->words[i] |= parameter->needs.words[i];
    }
    parse->chain = parameter->chain > parse->chain ? parameter->chain : parse->chain;
    return parameter->stage == READ && admit(parse, parameter->inputs, parameter);
}

static LwfrStatus give_up(Parse *parse, LwfrError *error) {
    parse->reported = true;
    return lwfr_fail(error, LWFR_INVALID_INPUT, "already reported");
}

static bool is_any_variable(const char *name) {
    for (size_t i = 0; lwfr_equation_at(i) != NULL; i++) {
        if (find_variable(lwfr_equation_at(i), name) >= 0) {
            return true;
        }
    }
    return false;
}

static LwfrStatus resolve(void *context, const char *name, LwfrFormula *formula, LwfrError *error) {
    Parse *parse = context;
    Names *names = parse->names;
    const LwfrProblem *problem = names->problem;
    *formula = LWFR_NO_FORMULA;
    const json_t *place = json_object_get(names->index, name);
    if (place != NULL) {
        Parameter *parameter = &names->parameters[json_integer_value(place)];
        bool usable = use_parameter(parse, parameter);
        *formula = parameter->formula;
        return usable ? LWFR_OK : give_up(parse, error);
    }
    int input = find_input(names, name);
    const json_t *result = json_object_get(names->results, name);
    if (input < 0 && result != NULL && parse->reach == OF_RESULTS) {
        *formula = (LwfrFormula)json_integer_value(result);
        return *formula != LWFR_NO_FORMULA ? LWFR_OK : give_up(parse, error);
    }
    if (input < 0 && json_object_get(names->outputs, name) != NULL) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "\"%s\" is an output, which this formula cannot use; define it in "
                         "\"parameters\", and write the output as \"%s\": \"%s\"",
                         name, name, name);
    }
    /* So that a stray z is told why, unless it is a table or a variable at fault. */
    if (input < 0 && problem->equation.variable_count > 0 &&
        lwfr_table_find(problem->formulas, name) < 0) {
        input = find_coordinate(name, COORDINATE_COUNT);
    }
    if (input < 0) {
        bool equation_at_fault = problem->equation.variable_count == 0 &&
                                 (problem->equation.typed || is_any_variable(name));
        return equation_at_fault ? give_up(parse, error) : LWFR_OK;
    }
    if (!admit(parse, LWFR_USES(input), NULL)) {
        return give_up(parse, error);
    }
    if (input >= INPUT_DX && names->settled) {
        LwfrFormula *spacing = &names->spacings[input - INPUT_DX];
        LwfrStatus status =
            *spacing != LWFR_NO_FORMULA
                ? LWFR_OK
                : lwfr_formula_parameter(problem->formulas,
                                         lwfr_axis_spacing(&problem->axes[input - INPUT_DX]),
                                         spacing, error);
        *formula = *spacing;
        return status;
    }
    /* Before the mesh is known x stands in for a spacing, in a formula that will be read again. */
    *formula = lwfr_formula_input(input >= INPUT_DX ? LWFR_INPUT_X : input);
    return LWFR_OK;
}

/* Whether the formula's text is worth parsing. The limit is reported once, where it is passed. */
static bool afford(Names *names, const Field *field) {
    const size_t most = (size_t)MAX_FORMULA_MEBIBYTES << 20;
    if (names->parsed_bytes > most || lwfr_mistakes_full(field->mistakes)) {
        return false;
    }
    names->parsed_bytes += json_string_length(field->value);
    if (names->parsed_bytes > most) {
        field_refuse(field,
                     "the formulas are too long: together they may have at most %d MiB of text; "
                     "make what they repeat a parameter",
                     MAX_FORMULA_MEBIBYTES);
    }
    return names->parsed_bytes <= most;
}

static LwfrStatus derive_gradients(LwfrFormulas *formulas, LwfrFormula *formula, LwfrError *error) {
    LwfrStatus status = lwfr_gradients_derive(formulas, formula, error);
    if (status == LWFR_OK && (lwfr_formula_inputs(formulas, *formula) & LWFR_USES_GRADIENT)) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "a gradient of the solution's variables is not available here: only "
                         "diffusion, source.terms and the output may use one");
    }
    return status;
}

/* What a parameter stands for outside the source. */
static LwfrFormula plain_formula(const Names *names, const Parameter *parameter) {
    LwfrFormula formula = parameter->formula;
    LwfrError ignored;
    lwfr_gradients_derive(names->problem->formulas, &formula, &ignored);
    return formula;
}

static LwfrFormula parse_field(Parse *parse) {
    const Field *field = parse->field;
    Names *names = parse->names;
    LwfrFormulas *formulas = names->problem->formulas;
    LwfrFormula formula = LWFR_NO_FORMULA;
    LwfrError error;
    LwfrStatus status = LWFR_OK;
    double number = 0;
    if (field_is_number(field, &number)) {
        field_keep_number(field, number);
        status = lwfr_formula_constant(formulas, number, &formula, &error);
    } else if (json_is_string(field->value)) {
        if (!afford(names, field)) {
            return LWFR_NO_FORMULA;
        }
        LwfrScope scope = {resolve, parse, names->known, names->known_count, note_table, true};
        const char *text = json_string_value(field->value);
        field_keep(field, json_incref(field->value));
        status = lwfr_formula_parse(formulas, text, &scope, &formula, &error);
        if (status == LWFR_OK && parse->reach != OF_SLOPES) {
            status = (parse->reach == OF_RESULTS ? lwfr_gradients_derive
                                                 : derive_gradients)(formulas, &formula, &error);
        }
    } else {
        field_refuse_kind(field, "a number or a formula");
        return LWFR_NO_FORMULA;
    }
    if (status == LWFR_OK && lwfr_formula_is_constant(formulas, formula, &number) &&
        !isfinite(number)) {
        status =
            lwfr_fail(&error, LWFR_INVALID_INPUT, "the value of \"%.60s\" is %s",
                      json_string_value(field->value), isnan(number) ? "not a number" : "infinite");
    }
    if (status == LWFR_OUT_OF_MEMORY) {
        field->mistakes->no_memory = true;
    } else if (status != LWFR_OK && !parse->reported) {
        field_refuse(field, "%s", error.message);
    }
    return status == LWFR_OK ? formula : LWFR_NO_FORMULA;
}

LwfrFormula names_formula(Names *names, const Field *field, Reach reach) {
    Parse parse = {.names = names, .field = field, .reach = reach};
    return field->value == NULL ? LWFR_NO_FORMULA : parse_field(&parse);
}

/* A plain number stays out of the pool, or a job that just fits would not once it is filled in. */
static bool read_constant(Names *names, const Field *field, double *number) {
    if (field_is_number(field, number)) {
        field_keep_number(field, *number);
        return true;
    }
    LwfrFormula formula = names_formula(names, field, names->settled ? OF_MESH : OF_NOTHING);
    bool constant = lwfr_formula_is_constant(names->problem->formulas, formula, number);
    if (formula != LWFR_NO_FORMULA && !constant) {
        field_refuse(field, "this value must be a constant");
    }
    return constant;
}

bool names_real(Names *names, const Field *field, Range range, double *value) {
    if (field->value == NULL) {
        field_keep_number(field, *value);
        return true;
    }
    double number = 0;
    if (!read_constant(names, field, &number)) {
        return false;
    }
    if (number < range.least || (range.exclusive && number == range.least)) {
        field_refuse(field, "\"%s\" must be %s %.15g, not %.15g", field->name,
                     range.exclusive ? "greater than" : "at least", range.least, number);
    } else if (number > range.most) {
        field_refuse(field, "\"%s\" must be at most %.15g, not %.15g", field->name, range.most,
                     number);
    } else {
        *value = number;
        return true;
    }
    return false;
}

bool names_is_identifier(const char *name) {
    size_t size = 0;
    while (isalnum((unsigned char)name[size]) || name[size] == '_') {
        size++;
    }
    return size > 0 && size <= MAX_PARAMETER_NAME_LENGTH && name[size] == '\0' &&
           !isdigit((unsigned char)name[0]);
}

bool names_is_built_in(const char *name) {
    return lwfr_formula_is_reserved(name) || find_coordinate(name, PLANE_COORDINATES) >= 0;
}

bool names_check_new(const Names *names, const Field *field, const char *kind) {
    const LwfrEquation *equation = &names->problem->equation;
    const char *name = field->name;
    if (!names_is_identifier(name)) {
        field_refuse(field,
                     "\"%.70s\" cannot name a %s: use at most %d ASCII letters, digits and "
                     "underscores, with no digit first",
                     name, kind, MAX_PARAMETER_NAME_LENGTH);
    } else if (find_variable(equation, name) >= 0) {
        field_refuse(field, "\"%s\" is a variable of %s; give the %s another name", name,
                     custom_is(equation) ? "the equation" : equation->name, kind);
    } else if (names_is_built_in(name) || find_coordinate(name, count_coordinates(names)) >= 0) {
        field_refuse(field, "\"%s\" is a built-in name; give the %s another name", name, kind);
    } else if (json_object_get(names->index, name) != NULL) {
        field_refuse(field, "\"%s\" is a parameter too; give the %s another name", name, kind);
    } else {
        return true;
    }
    return false;
}

static void declare(Names *names, const Field *field) {
    const char *name = field->name;
    if (names_check_new(names, field, "parameter")) {
        /* This holds its place, so that the filled-in job has the user's order. */
        field_keep(field, json_null());
        json_t *place = json_integer((json_int_t)names->parameter_count);
        field->mistakes->no_memory |= json_object_set_new(names->index, name, place) != 0;
        names->parameters[names->parameter_count++] =
            (Parameter){.field = *field, .stage = UNREAD, .chain = 1};
        names->known[names->known_count++] = name;
    }
}

Names *names_create(const LwfrProblem *problem, Field *parameters) {
    size_t count = field_open_map(parameters, MAX_PARAMETERS, "parameters");
    if (count > MAX_PARAMETERS) {
        count = MAX_PARAMETERS;
    }
    Names *names = calloc(1, sizeof *names + count * sizeof *names->parameters);
    if (names == NULL) {
        return NULL;
    }
    names->problem = problem;
    names->index = json_object();
    void *entry = json_object_iter(parameters->value);
    for (size_t i = 0; i < count; i++, entry = json_object_iter_next(parameters->value, entry)) {
        Field field = field_member(parameters, json_object_iter_key(entry));
        if (field.value != NULL) {
            declare(names, &field);
        }
    }
    for (int i = 0; i < count_coordinates(names); i++) {
        names->known[names->known_count++] = coordinates[i];
    }
    for (int v = 0; v < problem->equation.variable_count; v++) {
        names->known[names->known_count++] = problem->equation.primitive[v];
        names->known[names->known_count++] = problem->equation.conserved[v];
    }
    return names;
}

void names_define(Names *names, const char *name, LwfrFormula formula) {
    const json_t *place = json_object_get(names->index, name);
    if (place != NULL) {
        Parameter *parameter = &names->parameters[json_integer_value(place)];
        parameter->formula = as_parameter(&parameter->field, names, formula);
        parameter->inputs = lwfr_formula_inputs(names->problem->formulas, formula);
        parameter->stage = parameter->formula == LWFR_NO_FORMULA ? FAULTY : READ;
    }
}

void names_note_outputs(Names *names, const json_t *outputs) {
    names->outputs = outputs;
}

void names_destroy(Names *names) {
    if (names != NULL) {
        json_decref(names->index);
        json_decref(names->results);
    }
    free(names);
}

Namesake names_namesake(const Names *names, const char *name) {
    const Parameter *found = NULL;
    for (size_t i = 0; i < names->parameter_count; i++) {
        const char *own = names->parameters[i].field.name;
        if (strcasecmp(own, name) == 0 && (found == NULL || strcmp(own, name) == 0)) {
            found = &names->parameters[i];
        }
    }
    Namesake namesake = {.value = NAN};
    if (found != NULL) {
        namesake.field = &found->field;
        namesake.used = found->used;
        namesake.formula = plain_formula(names, found);
        lwfr_formula_is_constant(names->problem->formulas, found->formula, &namesake.value);
    }
    return namesake;
}

static bool list_if_unused(const Names *names, size_t bit, const char *name, json_t *unused) {
    return (names->needed.words[bit / 64] >> bit % 64 & 1) ||
           json_object_set_new(unused, name, json_true()) == 0;
}

bool names_list_unused(const Names *names, json_t *tables, json_t *unused) {
    bool whole = true;
    for (size_t i = 0; i < names->parameter_count; i++) {
        whole &= list_if_unused(names, i, names->parameters[i].field.name, unused);
    }
    const char *name = NULL;
    json_t *table = NULL;
    json_object_foreach (tables, name, table) {
        int number = lwfr_table_find(names->problem->formulas, name);
        whole &= number < 0 || list_if_unused(names, MAX_PARAMETERS + (size_t)number, name, unused);
    }
    return whole;
}

void names_add_result(Names *names, const Field *field, const char *name, LwfrFormula formula) {
    names->results = names->results != NULL ? names->results : json_object();
    field->mistakes->no_memory |=
        json_object_set_new(names->results, name, json_integer(formula)) != 0;
}

LwfrFormula names_meaning(const Names *names, const char *name) {
    const json_t *place = json_object_get(names->index, name);
    int input = find_input(names, name);
    return place != NULL ? plain_formula(names, &names->parameters[json_integer_value(place)])
           : input >= 0 && input < LWFR_INPUT_COUNT ? lwfr_formula_input(input)
                                                    : LWFR_NO_FORMULA;
}

void names_settle(Names *names) {
    names->settled = true;
    for (size_t i = 0; i < names->parameter_count; i++) {
        Parameter *parameter = &names->parameters[i];
        if (parameter->stage == READ && (parameter->inputs & USES_SPACING)) {
            parameter->stage = UNREAD;
        }
    }
    for (size_t i = 0; i < names->parameter_count; i++) {
        if (names->parameters[i].stage == UNREAD) {
            read_parameter(names, &names->parameters[i]);
        }
    }
}
