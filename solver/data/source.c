#include "solver/data/source.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "solver/formula/graph.h"
#include "solver/formula/structure.h"
#include "solver/parallel/memory.h"
#include "solver/try.h"

/* Of the coefficients in 1-D and 2-D. The rest are kept for the coordinates, and in 3-D for the
 * force along z. */
enum { MAX_HOISTED = LWFR_MAX_COEFFICIENTS - LWFR_AXES - 1 };

/* Of the CFL numbers. With all of them, plasma waves can grow under an implicit source. */
static const double IMPLICIT_CFL_SHARE = 0.8;

/* The formulas of each stage while they are being compiled. */
typedef struct {
    const LwfrProblem *problem;
    LwfrSourceStages *source;
    LwfrFormula terms[LWFR_MAX_VARIABLES];
    LwfrFormula coefficients[LWFR_MAX_COEFFICIENTS];
} Stages;

static LwfrInputs inputs_of(const Stages *stages, const LwfrFormula *list, int count) {
    LwfrInputs inputs = 0;
    for (int i = 0; i < count; i++) {
        inputs |= lwfr_formula_inputs(stages->problem->formulas, list[i]);
    }
    return inputs;
}

bool lwfr_problem_has_source(const LwfrProblem *problem) {
    bool given = problem->source.potential != LWFR_NO_FORMULA;
    for (int v = 0; v < problem->equation.variable_count; v++) {
        given |= problem->source.terms[v] != LWFR_NO_FORMULA;
    }
    return given;
}

LwfrCfl lwfr_source_cfl(const LwfrProblem *problem) {
    LwfrCfl cfl = lwfr_cfl_numbers(problem);
    if (problem->source.implicit) {
        cfl.chosen[0] *= IMPLICIT_CFL_SHARE;
    }
    return cfl;
}

LwfrStatus lwfr_source_fail(const LwfrProblem *problem, const LwfrFailedSolve *solve,
                            const char *place, LwfrError *error) {
    const LwfrEquation *equation = &problem->equation;
    double primitive[LWFR_MAX_VARIABLES];
    char state[LWFR_MESSAGE_SIZE] = "";
    equation->to_primitive(equation, solve->state, primitive);
    for (int v = 0; v < equation->variable_count; v++) {
        size_t used = strlen(state);
        snprintf(state + used, sizeof state - used, "%s%s = %.4g", v > 0 ? ", " : "",
                 equation->primitive[v], primitive[v]);
    }
    return lwfr_fail(error, LWFR_NO_ADMISSIBLE_STEP,
                     "the implicit source's term for %s leads to no admissible state in the cell "
                     "at %s, however short the step; check it at %s",
                     equation->conserved[solve->variable], place, state);
}

LwfrProgramSpec lwfr_source_spec(const LwfrSourceStages *source, int stage) {
    const LwfrStageFormulas *of = &source->formulas[stage];
    return (LwfrProgramSpec){of->given, of->given_count, of->outputs, of->output_count,
                             source->simd};
}

static LwfrStatus compile(const Stages *stages, int stage, const LwfrFormula *given,
                          int given_count, const LwfrFormula *outputs, int output_count,
                          LwfrError *error) {
    LwfrSourceStages *source = stages->source;
    LwfrStageFormulas *of = &source->formulas[stage];
    *of = (LwfrStageFormulas){.given_count = (size_t)given_count,
                              .output_count = (size_t)output_count};
    memcpy(of->given, given, of->given_count * sizeof *given);
    memcpy(of->outputs, outputs, of->output_count * sizeof *outputs);
    LwfrProgramSpec spec = lwfr_source_spec(source, stage);
    LWFR_TRY(lwfr_program_create(stages->problem->formulas, &spec, &of->program, error));
    source->stages[stage] = lwfr_program_stage(of->program);
    source->scratch_size = MAX(source->scratch_size, lwfr_program_scratch_size(of->program));
    return LWFR_OK;
}

/* About how many times a step runs each stage at a point. */
static double count_operations(const LwfrProblem *problem, const LwfrSourceStages *source) {
    int nodes = problem->scheme.degree + 1;
    bool staged = source->coefficients_use_time && !source->separable;
    bool once = !source->coefficients_use_time && !source->coefficients_are_stored;
    int runs[LWFR_STAGE_COUNT] = {
        [LWFR_STAGE_COEFFICIENTS] = staged ? nodes + 1 : once,
        [LWFR_STAGE_TERMS] = problem->source.implicit ? 1
                             : source->linear         ? nodes
                                                      : 3 * nodes,
    };
    double operations = 0;
    for (int stage = 0; stage < LWFR_STAGE_COUNT; stage++) {
        const LwfrProgram *program = source->formulas[stage].program;
        operations += program == NULL ? 0 : runs[stage] * (double)lwfr_program_length(program);
    }
    return operations;
}

static LwfrStatus derive_force(Stages *stages, LwfrError *error) {
    const LwfrProblem *problem = stages->problem;
    LwfrSourceStages *source = stages->source;
    if (problem->source.potential == LWFR_NO_FORMULA) {
        return LWFR_OK;
    }
    for (int axis = 0; axis < problem->dimensions; axis++) {
        if (!problem->source.axes[axis]) {
            continue;
        }
        LwfrStatus status =
            lwfr_formula_derive(problem->formulas, problem->source.potential, LWFR_INPUT_X + axis,
                                &stages->coefficients[axis], error);
        if (status != LWFR_OK) {
            return status;
        }
        source->has_force |= !lwfr_formula_is_zero(problem->formulas, stages->coefficients[axis]);
    }
    source->coefficient_count = source->first_part = source->has_force ? problem->dimensions : 0;
    return LWFR_OK;
}

/* Adds to the coefficients whatever the terms need of space and time. */
static LwfrStatus hoist_terms(Stages *stages, LwfrError *error) {
    LwfrSourceStages *source = stages->source;
    const LwfrFormulas *formulas = stages->problem->formulas;
    size_t term_count = (size_t)source->term_count;
    LwfrFormula *parts = stages->coefficients + source->coefficient_count;
    size_t count = 0;
    LwfrInputs left = 0;
    LWFR_TRY(lwfr_formula_hoist(
        formulas, stages->terms, term_count, LWFR_USES_SPACE | LWFR_USES_TIME, parts,
        (size_t)(MAX_HOISTED + (stages->problem->dimensions == 3) - source->coefficient_count),
        &count, error));
    LWFR_TRY(lwfr_formula_inputs_beside(formulas, stages->terms, term_count, parts, count, &left,
                                        error));
    source->coefficient_count += (int)count;
    for (int input = LWFR_INPUT_X; input <= LWFR_INPUT_Z; input++) {
        if (left & LWFR_USES(input)) {
            stages->coefficients[source->coefficient_count++] = lwfr_formula_input(input);
        }
    }
    return LWFR_OK;
}

static LwfrStatus gather_terms(Stages *stages, LwfrError *error) {
    const LwfrProblem *problem = stages->problem;
    LwfrSourceStages *source = stages->source;
    for (int v = 0; v < problem->equation.variable_count; v++) {
        if (!lwfr_formula_is_zero(problem->formulas, problem->source.terms[v])) {
            source->variables[source->term_count] = v;
            stages->terms[source->term_count++] = problem->source.terms[v];
        }
    }
    return source->term_count > 0 ? hoist_terms(stages, error) : LWFR_OK;
}

LwfrStatus lwfr_source_coefficients(const LwfrProblem *problem, LwfrCoefficients *coefficients,
                                    LwfrError *error) {
    LwfrSourceStages source = {0};
    Stages stages = {.problem = problem, .source = &source};
    LWFR_TRY(derive_force(&stages, error));
    LWFR_TRY(gather_terms(&stages, error));
    coefficients->has_force = source.has_force;
    coefficients->count = source.coefficient_count;
    memcpy(coefficients->formulas, stages.coefficients, sizeof stages.coefficients);
    return LWFR_OK;
}

static LwfrStatus compile_terms(Stages *stages, LwfrError *error) {
    const LwfrProblem *problem = stages->problem;
    LwfrSourceStages *source = stages->source;
    LWFR_TRY(gather_terms(stages, error));
    if (source->term_count == 0) {
        return LWFR_OK;
    }
    LwfrFormula given[LWFR_MAX_COEFFICIENTS + 2 * LWFR_MAX_VARIABLES];
    int count = 0;
    for (int part = source->first_part; part < source->coefficient_count; part++) {
        given[count++] = stages->coefficients[part];
    }
    LwfrInputs inputs = inputs_of(stages, stages->terms, source->term_count);
    for (int input = LWFR_INPUT_CONSERVED; input < LWFR_INPUT_COUNT; input++) {
        if ((inputs & LWFR_USES(input)) && (input - LWFR_INPUT_CONSERVED) % LWFR_MAX_VARIABLES <
                                               problem->equation.variable_count) {
            source->reads[source->read_count++] = input;
            given[count++] = lwfr_formula_input(input);
        }
    }
    source->uses_time = (inputs & LWFR_USES_TIME) != 0;
    source->uses_primitive = (inputs & LWFR_USES_PRIMITIVE) != 0;
    for (int v = 0; v < problem->equation.variable_count; v++) {
        source->needs[v] =
            source->uses_primitive || (inputs & LWFR_USES(LWFR_INPUT_CONSERVED + v)) != 0;
    }
    return compile(stages, LWFR_STAGE_TERMS, given, count, stages->terms, source->term_count,
                   error);
}

/* A travelling wave is cheaper as two standing ones, if their shapes can all be stored. */
static LwfrStatus separate_waves(Stages *stages, LwfrError *error) {
    LwfrFormulas *formulas = stages->problem->formulas;
    size_t coefficient_count = (size_t)stages->source->coefficient_count;
    size_t limit = (size_t)lwfr_source_field_limit(stages->problem);
    LwfrFormula separated[LWFR_MAX_COEFFICIENTS];
    LwfrFormula fields[LWFR_MAX_FIELDS + 1];
    size_t count = 0;
    memcpy(separated, stages->coefficients, sizeof separated);
    LwfrError ignored;
    if (lwfr_formula_separate_waves(formulas, separated, coefficient_count, &ignored) != LWFR_OK) {
        return LWFR_OK;
    }
    LWFR_TRY(lwfr_formula_hoist(formulas, separated, coefficient_count, LWFR_USES_SPACE, fields,
                                limit + 1, &count, error));
    if (count <= limit) {
        memcpy(stages->coefficients, separated, sizeof separated);
    }
    return LWFR_OK;
}

static LwfrStatus compile_coefficients(Stages *stages, LwfrError *error) {
    LwfrSourceStages *source = stages->source;
    size_t coefficient_count = (size_t)source->coefficient_count;
    size_t limit = (size_t)lwfr_source_field_limit(stages->problem);
    LwfrFormula given[LWFR_AXES + LWFR_MAX_FIELDS] = {lwfr_formula_input(LWFR_INPUT_X),
                                                      lwfr_formula_input(LWFR_INPUT_Y),
                                                      lwfr_formula_input(LWFR_INPUT_Z)};
    size_t count = 0;
    source->coefficients_use_time =
        (inputs_of(stages, stages->coefficients, source->coefficient_count) & LWFR_USES_TIME) != 0;
    source->uses_time |= source->coefficients_use_time;
    if (source->coefficients_use_time) {
        LWFR_TRY(separate_waves(stages, error));
    }
    LWFR_TRY(lwfr_formula_hoist(stages->problem->formulas, stages->coefficients, coefficient_count,
                                LWFR_USES_SPACE, given + LWFR_AXES, limit, &count, error));
    source->coefficients_are_stored =
        !source->coefficients_use_time && count > 0 && coefficient_count <= limit;
    if (source->coefficients_are_stored) {
        count = coefficient_count;
        memcpy(given + LWFR_AXES, stages->coefficients, count * sizeof *given);
    }
    source->field_count = (int)count;
    LwfrInputs left = 0;
    LWFR_TRY(lwfr_formula_inputs_beside(stages->problem->formulas, stages->coefficients,
                                        coefficient_count, given + LWFR_AXES, count, &left, error));
    source->coefficients_use_place = (left & LWFR_USES_SPACE) != 0;
    if (source->coefficients_use_time && !source->coefficients_use_place &&
        source->term_count == 0 &&
        source->field_count <= LWFR_MAX_SHAPES(stages->problem->dimensions)) {
        LWFR_TRY(lwfr_formula_are_separable(stages->problem->formulas, stages->coefficients,
                                            coefficient_count, given + LWFR_AXES, count,
                                            &source->separable, error));
    }
    if (count > 0) {
        LWFR_TRY(compile(stages, LWFR_STAGE_FIELDS, given, LWFR_AXES, given + LWFR_AXES, (int)count,
                         error));
    }
    return compile(stages, LWFR_STAGE_COEFFICIENTS, given, LWFR_AXES + (int)count,
                   stages->coefficients, source->coefficient_count, error);
}

static LwfrStatus find_if_linear(const Stages *stages, LwfrError *error) {
    LwfrSourceStages *source = stages->source;
    if (source->uses_time || source->uses_primitive) {
        return LWFR_OK;
    }
    return lwfr_formula_are_linear(stages->problem->formulas, stages->terms,
                                   (size_t)source->term_count, LWFR_USES_CONSERVED, false,
                                   &source->linear, error);
}

static LwfrStatus find_if_switching(const Stages *stages, LwfrError *error) {
    static const bool jumps[OP_COUNT] = {
        [OP_LESS] = true, [OP_LESS_EQUAL] = true, [OP_SIGN] = true,      [OP_FLOOR] = true,
        [OP_CEIL] = true, [OP_TRUNC] = true,      [OP_ROUND] = true,     [OP_RINT] = true,
        [OP_MOD] = true,  [OP_FMOD] = true,       [OP_REMAINDER] = true, [OP_COPYSIGN] = true,
    };
    const LwfrFormulas *formulas = stages->problem->formulas;
    LwfrSourceStages *source = stages->source;
    bool *reached = lwfr_graph_reach(formulas, stages->terms, (size_t)source->term_count, NULL, 0);
    if (reached == NULL) {
        return lwfr_graph_out_of_memory(error);
    }
    for (LwfrFormula formula = 0; formula < formulas->count; formula++) {
        const LwfrNode *node = &formulas->nodes[formula];
        source->switches |= reached[formula] && jumps[node->op] && (node->inputs & LWFR_USES_STATE);
    }
    free(reached);
    return LWFR_OK;
}

static LwfrStatus allocate_fields(const LwfrProblem *problem, const LwfrLayout *layout,
                                  LwfrSourceStages *source, LwfrError *error) {
    size_t lanes = (size_t)layout->lanes;
    size_t fields = (size_t)source->field_count;
    size_t blocks = lwfr_layout_block_count(layout);
    const size_t sites[] = {[LWFR_AT_POINTS] =
                                blocks * (size_t)lwfr_problem_element_points(problem),
                            [LWFR_AT_CENTRES] = blocks,
                            [LWFR_AT_UNITS] = fields};
    for (LwfrSites at = LWFR_AT_POINTS; at <= LWFR_AT_UNITS; at++) {
        LWFR_TRY(lwfr_memory_allocate(sites[at] * fields * lanes * sizeof(double),
                                      (void **)&source->stored[at], error));
    }
    for (size_t i = 0; i < fields * fields * lanes; i++) {
        source->stored[LWFR_AT_UNITS][i] = i / lanes / fields == i / lanes % fields;
    }
    return LWFR_OK;
}

LwfrStatus lwfr_source_create(const LwfrProblem *problem, const LwfrLayout *layout, LwfrSimd simd,
                              LwfrSourceStages *source, LwfrError *error) {
    Stages stages = {.problem = problem, .source = source};
    *source = (LwfrSourceStages){.simd = simd};
    LwfrStatus status = derive_force(&stages, error);
    if (status == LWFR_OK) {
        status = compile_terms(&stages, error);
    }
    if (status == LWFR_OK && source->coefficient_count > 0) {
        status = compile_coefficients(&stages, error);
    }
    if (status == LWFR_OK) {
        status = find_if_linear(&stages, error);
    }
    if (status == LWFR_OK) {
        status = problem->source.implicit
                     ? lwfr_memory_allocate(lwfr_layout_bytes(layout), (void **)&source->increments,
                                            error)
                     : find_if_switching(&stages, error);
    }
    source->may_ignite = source->read_count > 0 && !source->linear;
    source->present = source->has_force || source->term_count > 0;
    source->operations = count_operations(problem, source);

    return status == LWFR_OK && source->field_count > 0
               ? allocate_fields(problem, layout, source, error)
               : status;
}

void lwfr_source_destroy(LwfrSourceStages *source) {
    for (int stage = 0; stage < LWFR_STAGE_COUNT; stage++) {
        lwfr_program_destroy(source->formulas[stage].program);
    }
    free(source->increments);
    free(source->stored[LWFR_AT_POINTS]);
    free(source->stored[LWFR_AT_CENTRES]);
    free(source->stored[LWFR_AT_UNITS]);
}
