#include "solver/output/state_program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "solver/formula/program.h"

/* The baseline's vectors. A block and the scratch space are taken from the stack. */
enum { LANES = 2, BLOCK = 32, MAX_SCRATCH_BYTES = 1 << 17 };

struct LwfrStateProgram {
    const LwfrEquation *equation;
    LwfrProgram *code;
    int count;
    bool uses_primitive, uses_constraints;
    int given_count;
    int given[LWFR_INPUT_COUNT]; /* the inputs that the formulas read, but for the time */
};

static bool exists(const LwfrEquation *equation, int input) {
    return input < LWFR_INPUT_PRIMITIVE ? input != LWFR_INPUT_T
                                        : input < LWFR_INPUT_PRIMITIVE + equation->variable_count;
}

static LwfrStatus compile(const LwfrFormulas *formulas, const LwfrFormula *list,
                          LwfrStateProgram *program, LwfrError *error) {
    const LwfrEquation *equation = program->equation;
    LwfrInputs used = 0;
    for (int i = 0; i < program->count; i++) {
        used |= lwfr_formula_inputs(formulas, list[i]);
    }
    LwfrFormula given[LWFR_INPUT_COUNT];
    for (int input = 0; input < LWFR_INPUT_COUNT; input++) {
        if ((used & LWFR_USES(input)) && exists(equation, input)) {
            program->uses_primitive |= input >= LWFR_INPUT_PRIMITIVE;
            program->uses_constraints |= input < LWFR_INPUT_PRIMITIVE &&
                                         input >= LWFR_INPUT_CONSERVED + equation->variable_count;
            given[program->given_count] = lwfr_formula_input(input);
            program->given[program->given_count++] = input;
        }
    }
    LwfrProgramSpec spec = {given, (size_t)program->given_count, list, (size_t)program->count,
                            LWFR_SIMD_BASELINE};
    LwfrStatus status = lwfr_program_create(formulas, &spec, &program->code, error);
    if (status == LWFR_OK && lwfr_program_scratch_size(program->code) > MAX_SCRATCH_BYTES) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "these formulas are too large: they keep too many intermediate values at "
                         "once");
    }
    return status;
}

LwfrStatus lwfr_state_program_create(const LwfrFormulas *formulas, const LwfrEquation *equation,
                                     const LwfrFormula *list, int count, LwfrStateProgram **program,
                                     LwfrError *error) {
    *program = malloc(sizeof **program);
    if (*program == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "there is not enough memory for the formulas");
    }
    **program = (LwfrStateProgram){.equation = equation, .count = count};
    LwfrStatus status = compile(formulas, list, *program, error);
    if (status != LWFR_OK) {
        lwfr_state_program_destroy(*program);
        *program = NULL;
    }
    return status;
}

void lwfr_state_program_destroy(LwfrStateProgram *program) {
    if (program != NULL) {
        lwfr_program_destroy(program->code);
    }
    free(program);
}

/* Fills those of inputs[LWFR_INPUT_COUNT] that the program reads. */
static void find_inputs(const LwfrStateProgram *program, const double *u, const double *place,
                        double *inputs) {
    const LwfrEquation *equation = program->equation;
    int variables = equation->variable_count;
    memcpy(inputs + LWFR_INPUT_X, place, LWFR_AXES * sizeof *place);
    memcpy(inputs + LWFR_INPUT_CONSERVED, u, (size_t)variables * sizeof *u);
    if (program->uses_constraints) {
        /* Any that have no input spill into the primitive variables, which come afterwards. */
        double *constraints = inputs + LWFR_INPUT_CONSERVED + variables;
        equation->constraints(equation, u, constraints);
        for (int k = 0; k < equation->constraint_count; k++) {
            constraints[k] -= LWFR_BOUND_TOLERANCE * equation->scales.bound[k];
        }
    }
    if (program->uses_primitive) {
        equation->to_primitive(equation, u, inputs + LWFR_INPUT_PRIMITIVE);
    }
}

static double given_value(const LwfrStateProgram *program, int input, const double *inputs,
                          const double *slopes) {
    int slope = lwfr_state_slope_input(0) - input;
    int spare = input - LWFR_INPUT_CONSERVED - program->equation->variable_count;
    if (slope < 0 || spare < LWFR_MAX_CONSTRAINTS) {
        return inputs[input];
    }
    return slopes != NULL ? slopes[slope] : NAN;
}

void lwfr_state_program_run(const LwfrStateProgram *program, const double *u, const double *places,
                            double t, size_t points, double *values) {
    lwfr_state_program_run_with(program, u, NULL, places, t, points, values);
}

void lwfr_state_program_run_with(const LwfrStateProgram *program, const double *u,
                                 const double *slopes, const double *places, double t,
                                 size_t points, double *values) {
    _Alignas(LWFR_VECTOR_ALIGNMENT) char scratch[MAX_SCRATCH_BYTES];
    _Alignas(LWFR_VECTOR_ALIGNMENT) double data[LWFR_INPUT_COUNT + LWFR_MAX_STATE_FORMULAS][BLOCK];
    LwfrColumn columns[LWFR_INPUT_COUNT + LWFR_MAX_STATE_FORMULAS];
    size_t variables = (size_t)program->equation->variable_count;
    int given = program->given_count;
    for (int i = 0; i < given + program->count; i++) {
        columns[i] = (LwfrColumn){data[i], LANES};
    }
    for (size_t first = 0; first < points; first += BLOCK) {
        size_t count = MIN(BLOCK, points - first);
        size_t vectors = howmany(count, LANES);
        double inputs[LWFR_INPUT_COUNT];
        /* A spare lane repeats the last point. */
        for (size_t p = 0; p < vectors * LANES; p++) {
            if (p < count) {
                find_inputs(program, u + (first + p) * variables, places + LWFR_AXES * (first + p),
                            inputs);
            }
            const double *own =
                slopes != NULL ? slopes + LWFR_MAX_SLOPES * (first + MIN(p, count - 1)) : NULL;
            for (int i = 0; i < given; i++) {
                data[i][p] = given_value(program, program->given[i], inputs, own);
            }
        }
        lwfr_program_run(program->code, t, columns, columns + given, vectors, scratch);
        for (size_t p = 0; p < count; p++) {
            for (int i = 0; i < program->count; i++) {
                /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): the run fills it */
                *values++ = data[given + i][p];
            }
        }
    }
}
