#include "solver/equation/law.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solver/equation/outputs.h"
#include "solver/formula/structure.h"
#include "solver/try.h"

/* A program's scratch space is taken from the stack. */
enum { MAX_SCRATCH_BYTES = 1 << 17 };

/* What is allocated for a law. The kernels know only its first member. */
typedef struct {
    LwfrLaw law;
    LwfrOutputs outputs;
} Whole;

LwfrOutputs *lwfr_law_outputs(LwfrLaw *law) {
    return &((Whole *)law)->outputs;
}

const LwfrOutputs *lwfr_equation_outputs(const LwfrEquation *equation) {
    static const LwfrOutputs none;
    return equation->law != NULL ? &((const Whole *)equation->law)->outputs : &none;
}

/* `answers` has LWFR_NO_FORMULA in the slots that are not asked about. */
static LwfrStatus compile(const LwfrFormulas *formulas, const LwfrFormula *answers, int size,
                          LwfrLawProgram *question, LwfrError *error) {
    LwfrFormula given[2 + LWFR_MAX_VARIABLES];
    LwfrFormula outputs[LWFR_MAX_ANSWER];
    LwfrInputs inputs = 0;
    question->answer_size = size;
    for (int slot = 0; slot < size; slot++) {
        if (answers[slot] != LWFR_NO_FORMULA) {
            inputs |= lwfr_formula_inputs(formulas, answers[slot]);
            outputs[question->output_count] = answers[slot];
            question->slots[question->output_count++] = slot;
        }
    }
    for (int input = 0; input < LWFR_INPUT_PRIMITIVE; input++) {
        if (input != LWFR_INPUT_T && (inputs & LWFR_USES(input))) {
            given[question->input_count] = lwfr_formula_input(input);
            question->inputs[question->input_count++] = input;
        }
    }
    LwfrProgramSpec spec = {given, (size_t)question->input_count, outputs,
                            (size_t)question->output_count, LWFR_SIMD_BASELINE};
    for (; spec.simd <= lwfr_simd_widest(); spec.simd++) {
        LWFR_TRY(lwfr_program_create(formulas, &spec, &question->programs[spec.simd], error));
        if (lwfr_program_scratch_size(question->programs[spec.simd]) > MAX_SCRATCH_BYTES) {
            return lwfr_fail(error, LWFR_INVALID_INPUT,
                             "the equation's formulas are too large: they keep more than about 250 "
                             "intermediate values at once");
        }
    }
    return LWFR_OK;
}

/* A flux that is just a variable needs no part, and equal fluxes share one. */
static int term_of(LwfrLaw *law, LwfrFormula flux, LwfrFormula *parts) {
    for (int v = 0; v < law->variable_count; v++) {
        if (flux == lwfr_formula_input(LWFR_INPUT_CONSERVED + v)) {
            return v;
        }
    }
    int k = 0;
    while (k < law->part_count && parts[k] != flux) {
        k++;
    }
    parts[k] = flux;
    law->part_count += k == law->part_count;
    return law->variable_count + k;
}

static LwfrStatus compile_fluxes(const LwfrFormulas *formulas, const LwfrLawSpec *spec,
                                 LwfrLaw *law, LwfrError *error) {
    LwfrFormula parts[LWFR_MAX_ANSWER] = {0};
    LwfrFormula along[2][2 * LWFR_MAX_VARIABLES] = {0};
    for (int axis = 0; axis < spec->dimensions; axis++) {
        for (int v = 0; v < law->variable_count; v++) {
            LwfrFormula flux = spec->flux[axis][v];
            int term = term_of(law, flux, parts);
            law->flux[axis][v] = (LwfrFluxTerm){term, 1};
            law->uses_place |= (lwfr_formula_inputs(formulas, flux) & LWFR_USES_SPACE) != 0;
            if (term >= law->variable_count) {
                along[axis][term - law->variable_count] = flux;
            }
        }
    }
    for (int axis = 0; axis < spec->dimensions; axis++) {
        LWFR_TRY(compile(formulas, along[axis], law->part_count,
                         &law->questions[LWFR_LAW_PARTS_X + axis], error));
    }
    LWFR_TRY(compile(formulas, parts, law->part_count, &law->questions[LWFR_LAW_PARTS], error));
    memcpy(parts + law->part_count, spec->speed, sizeof spec->speed);
    return compile(formulas, parts, law->part_count + spec->dimensions,
                   &law->questions[LWFR_LAW_PARTS_AND_SPEEDS], error);
}

static LwfrStatus compile_all(const LwfrFormulas *formulas, const LwfrLawSpec *spec, LwfrLaw *law,
                              LwfrError *error) {
    LWFR_TRY(compile_fluxes(formulas, spec, law, error));
    for (int axis = 0; axis < spec->dimensions; axis++) {
        const LwfrFormula *speed = &spec->speed[axis];
        law->uses_place |= (lwfr_formula_inputs(formulas, *speed) & LWFR_USES_SPACE) != 0;
        LWFR_TRY(compile(formulas, speed, 1, &law->questions[LWFR_LAW_SPEED_X + axis], error));
    }
    for (int k = 0; k < spec->constraint_count; k++) {
        LWFR_TRY(lwfr_formula_are_linear(formulas, &spec->constraints[k], 1, LWFR_USES_CONSERVED,
                                         true, &law->concave[k], error));
    }
    LWFR_TRY(compile(formulas, spec->constraints, spec->constraint_count,
                     &law->questions[LWFR_LAW_CONSTRAINTS], error));
    return compile(formulas, &spec->sensor, 1, &law->questions[LWFR_LAW_SENSOR], error);
}

LwfrStatus lwfr_law_create(const LwfrFormulas *formulas, const LwfrLawSpec *spec, LwfrLaw **law,
                           LwfrError *error) {
    Whole *whole = calloc(1, sizeof *whole);
    *law = (LwfrLaw *)whole;
    if (*law == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory for the equation");
    }
    (*law)->variable_count = spec->variable_count;
    (*law)->constraint_count = spec->constraint_count;
    for (int v = 0; v < spec->variable_count; v++) {
        (*law)->scales.size[v] = 1;
    }
    LwfrStatus status = compile_all(formulas, spec, *law, error);
    if (status != LWFR_OK) {
        lwfr_law_destroy(*law);
        *law = NULL;
    }
    return status;
}

void lwfr_law_destroy(LwfrLaw *law) {
    if (law == NULL) {
        return;
    }
    lwfr_query_clear(&lwfr_law_outputs(law)->query);
    for (int question = 0; question < LWFR_LAW_QUESTION_COUNT; question++) {
        for (int simd = 0; simd < LWFR_SIMD_COUNT; simd++) {
            lwfr_program_destroy(law->questions[question].programs[simd]);
        }
    }
    free(law);
}

void lwfr_law_ask(const LwfrLaw *law, LwfrLawQuestion question, LwfrSimd simd, const void *u,
                  const void *places, int count, void *answers) {
    const LwfrLawProgram *asked = &law->questions[question];
    size_t lanes = (size_t)lwfr_simd_lanes(simd);
    LwfrColumn given[2 + LWFR_MAX_VARIABLES];
    LwfrColumn outputs[LWFR_MAX_ANSWER];
    if (asked->output_count == 0) {
        return;
    }
    for (int i = 0; i < asked->input_count; i++) {
        size_t input = (size_t)asked->inputs[i];
        given[i] = input < LWFR_INPUT_CONSERVED
                       ? (LwfrColumn){(double *)places + input * lanes, 2 * lanes}
                       : (LwfrColumn){(double *)u + (input - LWFR_INPUT_CONSERVED) * lanes,
                                      (size_t)law->variable_count * lanes};
    }
    for (int i = 0; i < asked->output_count; i++) {
        outputs[i] = (LwfrColumn){(double *)answers + (size_t)asked->slots[i] * lanes,
                                  (size_t)asked->answer_size * lanes};
    }
    _Alignas(LWFR_VECTOR_ALIGNMENT) char scratch[MAX_SCRATCH_BYTES];
    lwfr_program_run(asked->programs[simd], 0, given, outputs, (size_t)count, scratch);
}

void lwfr_law_ask_one(const LwfrLaw *law, LwfrLawQuestion question, const double *u,
                      const double *place, double *answer) {
    typedef double Pair __attribute__((vector_size(2 * sizeof(double))));
    const LwfrLawProgram *asked = &law->questions[question];
    Pair state[LWFR_MAX_VARIABLES];
    Pair at[2] = {0};
    Pair answers[LWFR_MAX_ANSWER] = {0};
    for (int v = 0; v < law->variable_count; v++) {
        state[v] = (Pair){u[v], u[v]};
    }
    for (int axis = 0; place != NULL && axis < 2; axis++) {
        at[axis] = (Pair){place[axis], place[axis]};
    }
    lwfr_law_ask(law, question, LWFR_SIMD_BASELINE, state, at, 1, answers);
    for (int i = 0; i < asked->output_count; i++) {
        answer[asked->slots[i]] = answers[asked->slots[i]][0];
    }
}

static void copy_state(const LwfrEquation *equation, const double *from, double *to) {
    memmove(to, from, (size_t)equation->variable_count * sizeof *to);
}

static void constraints(const LwfrEquation *equation, const double *u, double *values) {
    lwfr_law_ask_one(equation->law, LWFR_LAW_CONSTRAINTS, u, NULL, values);
    for (int k = 0; k < equation->constraint_count; k++) {
        values[k] += LWFR_BOUND_TOLERANCE * equation->law->scales.bound[k];
    }
}

static void flux(const LwfrEquation *equation, const double *u, const double *place, int axis,
                 double *f) {
    double terms[3 * LWFR_MAX_VARIABLES];
    copy_state(equation, u, terms);
    lwfr_law_ask_one(equation->law, LWFR_LAW_PARTS_X + axis, u, place,
                     terms + equation->variable_count);
    for (int v = 0; v < equation->variable_count; v++) {
        f[v] = terms[equation->law->flux[axis][v].term];
    }
}

static double wave_speed(const LwfrEquation *equation, const double *u, const double *place,
                         int axis) {
    double speed = 0;
    lwfr_law_ask_one(equation->law, LWFR_LAW_SPEED_X + axis, u, place, &speed);
    return fabs(speed);
}

void lwfr_law_describe(const LwfrLaw *law, LwfrEquation *equation) {
    equation->name = LWFR_LAW_NAME;
    equation->law = law;
    equation->variable_count = law->variable_count;
    equation->constraint_count = law->constraint_count;
    equation->to_primitive = equation->to_conserved = copy_state;
    equation->constraints = constraints;
    equation->flux = flux;
    equation->wave_speed = wave_speed;
}
