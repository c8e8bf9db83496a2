#include "solver/data/source.h"

#include <stdlib.h>
#include <string.h>

#include "solver/formula/structure.h"
#include "solver/parallel/memory.h"
#include "solver/try.h"

/* The formulas of each stage while they are being compiled. */
typedef struct {
    const LwfrProblem *problem;
    LwfrSimd simd;
    LwfrSourceStages *source;
    LwfrFormula terms[LWFR_MAX_VARIABLES];
    LwfrFormula drive[LWFR_MAX_DRIVE];
} Stages;

static bool is_zero(const LwfrFormulas *formulas, LwfrFormula formula) {
    double value = 0;
    return formula == LWFR_NO_FORMULA ||
           (lwfr_formula_is_constant(formulas, formula, &value) && value == 0);
}

static LwfrInputs inputs_of(const Stages *stages, const LwfrFormula *list, int count) {
    LwfrInputs inputs = 0;
    for (int i = 0; i < count; i++) {
        inputs |= lwfr_formula_inputs(stages->problem->formulas, list[i]);
    }
    return inputs;
}

static LwfrStatus compile(const Stages *stages, const LwfrFormula *given, int given_count,
                          const LwfrFormula *outputs, int output_count, LwfrProgram **program,
                          LwfrError *error) {
    LwfrProgramSpec spec = {given, (size_t)given_count, outputs, (size_t)output_count,
                            stages->simd};
    LwfrStatus status = lwfr_program_create(stages->problem->formulas, &spec, program, error);
    if (status == LWFR_OK && lwfr_program_scratch_size(*program) > stages->source->scratch_size) {
        stages->source->scratch_size = lwfr_program_scratch_size(*program);
    }
    return status;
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
        LwfrStatus status = lwfr_formula_derive(problem->formulas, problem->source.potential,
                                                LWFR_INPUT_X + axis, &stages->drive[axis], error);
        if (status != LWFR_OK) {
            return status;
        }
        source->has_force |= !is_zero(problem->formulas, stages->drive[axis]);
    }
    source->drive_count = source->first_part = source->has_force ? problem->dimensions : 0;
    return LWFR_OK;
}

/* Adds to the drive whatever the terms need of space and time. */
static LwfrStatus hoist_terms(Stages *stages, LwfrError *error) {
    LwfrSourceStages *source = stages->source;
    const LwfrFormulas *formulas = stages->problem->formulas;
    size_t term_count = (size_t)source->term_count;
    LwfrFormula *parts = stages->drive + source->drive_count;
    size_t count = 0;
    LwfrInputs left = 0;
    LWFR_TRY(lwfr_formula_hoist(formulas, stages->terms, term_count,
                                LWFR_USES_SPACE | LWFR_USES_TIME, parts,
                                (size_t)(LWFR_MAX_DRIVE - 2 - source->drive_count), &count, error));
    LWFR_TRY(lwfr_formula_inputs_beside(formulas, stages->terms, term_count, parts, count, &left,
                                        error));
    source->drive_count += (int)count;
    for (int input = LWFR_INPUT_X; input <= LWFR_INPUT_Y; input++) {
        if (left & LWFR_USES(input)) {
            stages->drive[source->drive_count++] = lwfr_formula_input(input);
        }
    }
    return LWFR_OK;
}

static LwfrStatus compile_terms(Stages *stages, LwfrError *error) {
    const LwfrProblem *problem = stages->problem;
    LwfrSourceStages *source = stages->source;
    for (int v = 0; v < problem->equation.variable_count; v++) {
        if (!is_zero(problem->formulas, problem->source.terms[v])) {
            source->variables[source->term_count] = v;
            stages->terms[source->term_count++] = problem->source.terms[v];
        }
    }
    if (source->term_count == 0) {
        return LWFR_OK;
    }
    LwfrStatus status = hoist_terms(stages, error);
    if (status != LWFR_OK) {
        return status;
    }
    LwfrFormula given[LWFR_MAX_DRIVE + 2 * LWFR_MAX_VARIABLES];
    int count = 0;
    for (int part = source->first_part; part < source->drive_count; part++) {
        given[count++] = stages->drive[part];
    }
    LwfrInputs inputs = inputs_of(stages, stages->terms, source->term_count);
    for (int input = LWFR_INPUT_CONSERVED; input < LWFR_INPUT_COUNT; input++) {
        if (inputs & LWFR_USES(input)) {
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
    return compile(stages, given, count, stages->terms, source->term_count, &source->terms, error);
}

/* A travelling wave is cheaper as two standing ones, if their shapes can all be stored. */
static LwfrStatus separate_waves(Stages *stages, LwfrError *error) {
    LwfrFormulas *formulas = stages->problem->formulas;
    size_t drive_count = (size_t)stages->source->drive_count;
    size_t limit = (size_t)lwfr_source_field_limit(stages->problem);
    LwfrFormula separated[LWFR_MAX_DRIVE];
    LwfrFormula fields[LWFR_MAX_FIELDS + 1];
    size_t count = 0;
    memcpy(separated, stages->drive, sizeof separated);
    LwfrError ignored;
    if (lwfr_formula_separate_waves(formulas, separated, drive_count, &ignored) != LWFR_OK) {
        return LWFR_OK;
    }
    LWFR_TRY(lwfr_formula_hoist(formulas, separated, drive_count, LWFR_USES_SPACE, fields,
                                limit + 1, &count, error));
    if (count <= limit) {
        memcpy(stages->drive, separated, sizeof separated);
    }
    return LWFR_OK;
}

static LwfrStatus compile_drive(Stages *stages, LwfrError *error) {
    LwfrSourceStages *source = stages->source;
    size_t drive_count = (size_t)source->drive_count;
    size_t limit = (size_t)lwfr_source_field_limit(stages->problem);
    LwfrFormula given[2 + LWFR_MAX_FIELDS] = {lwfr_formula_input(LWFR_INPUT_X),
                                              lwfr_formula_input(LWFR_INPUT_Y)};
    size_t count = 0;
    source->drive_uses_time =
        (inputs_of(stages, stages->drive, source->drive_count) & LWFR_USES_TIME) != 0;
    source->uses_time |= source->drive_uses_time;
    if (source->drive_uses_time) {
        LWFR_TRY(separate_waves(stages, error));
    }
    LWFR_TRY(lwfr_formula_hoist(stages->problem->formulas, stages->drive, drive_count,
                                LWFR_USES_SPACE, given + 2, limit, &count, error));
    source->drive_is_stored = !source->drive_uses_time && count > 0 && drive_count <= limit;
    if (source->drive_is_stored) {
        count = drive_count;
        memcpy(given + 2, stages->drive, count * sizeof *given);
    }
    source->field_count = (int)count;
    LwfrInputs left = 0;
    LWFR_TRY(lwfr_formula_inputs_beside(stages->problem->formulas, stages->drive, drive_count,
                                        given + 2, count, &left, error));
    source->drive_uses_place = (left & LWFR_USES_SPACE) != 0;
    if (count > 0) {
        LWFR_TRY(compile(stages, given, 2, given + 2, (int)count, &source->fields, error));
    }
    return compile(stages, given, 2 + (int)count, stages->drive, source->drive_count,
                   &source->drive, error);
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

LwfrStatus lwfr_source_create(const LwfrProblem *problem, const LwfrLayout *layout, LwfrSimd simd,
                              LwfrSourceStages *source, LwfrError *error) {
    Stages stages = {.problem = problem, .simd = simd, .source = source};
    *source = (LwfrSourceStages){0};
    LwfrStatus status = derive_force(&stages, error);
    if (status == LWFR_OK) {
        status = compile_terms(&stages, error);
    }
    if (status == LWFR_OK && source->drive_count > 0) {
        status = compile_drive(&stages, error);
    }
    if (status == LWFR_OK) {
        status = find_if_linear(&stages, error);
    }
    source->present = source->has_force || source->term_count > 0;

    size_t per_site = lwfr_layout_block_count(layout) *
                      (size_t)(source->field_count * layout->lanes) * sizeof(double);
    size_t sites[] = {
        [LWFR_AT_POINTS] = (size_t)lwfr_problem_element_points(problem), [LWFR_AT_CENTRES] = 1};
    for (int at = 0; status == LWFR_OK && per_site > 0 && at < 2; at++) {
        status = lwfr_memory_allocate(sites[at] * per_site, (void **)&source->stored[at], error);
    }
    return status;
}

void lwfr_source_destroy(LwfrSourceStages *source) {
    lwfr_program_destroy(source->fields);
    lwfr_program_destroy(source->drive);
    lwfr_program_destroy(source->terms);
    free(source->stored[LWFR_AT_POINTS]);
    free(source->stored[LWFR_AT_CENTRES]);
}
