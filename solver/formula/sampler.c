/* Runs a program on loose points, by packing them into aligned blocks. */
#include <stdlib.h>

#include "solver/formula/code.h"
#include "solver/formula/graph.h"

enum { BLOCK = 256, COORDINATES = LWFR_AXES };

struct LwfrSampler {
    LwfrProgram *program;
    size_t lanes;
    /* The scratch space, followed by the columns' data. */
    double *memory;
    /* BLOCK points of each coordinate and each output. */
    LwfrColumn columns[];
};

LwfrStatus lwfr_sampler_create(const LwfrFormulas *formulas, const LwfrFormula *outputs,
                               size_t output_count, LwfrSimd simd, LwfrSampler **sampler,
                               LwfrError *error) {
    const LwfrFormula given[] = {lwfr_formula_input(LWFR_INPUT_X), lwfr_formula_input(LWFR_INPUT_Y),
                                 lwfr_formula_input(LWFR_INPUT_Z)};
    const LwfrProgramSpec spec = {given, COORDINATES, outputs, output_count, simd};
    size_t columns = COORDINATES + output_count;
    *sampler = NULL;
    LwfrProgram *program;
    LwfrStatus status = lwfr_program_create(formulas, &spec, &program, error);
    if (status != LWFR_OK) {
        return status;
    }
    size_t scratch = program->scratch_size / sizeof(double);
    LwfrSampler *made = malloc(sizeof *made + columns * sizeof *made->columns);
    double *memory =
        aligned_alloc(LWFR_VECTOR_ALIGNMENT, (scratch + columns * BLOCK) * sizeof *memory);
    if (made == NULL || memory == NULL) {
        free(made);
        free(memory);
        lwfr_program_destroy(program);
        return lwfr_graph_out_of_memory(error);
    }
    *made = (LwfrSampler){program, (size_t)lwfr_simd_lanes(simd), memory};
    for (size_t i = 0; i < columns; i++) {
        made->columns[i] = (LwfrColumn){memory + scratch + i * BLOCK, made->lanes};
    }
    *sampler = made;
    return LWFR_OK;
}

void lwfr_sampler_destroy(LwfrSampler *sampler) {
    if (sampler != NULL) {
        lwfr_program_destroy(sampler->program);
        free(sampler->memory);
        free(sampler);
    }
}

void lwfr_sampler_run_at(LwfrSampler *sampler, double t, const double *const place[LWFR_AXES],
                         size_t count, double *values) {
    const LwfrColumn *given = sampler->columns;
    const LwfrColumn *outputs = given + COORDINATES;
    size_t output_count = sampler->program->output_count;
    for (size_t first = 0; first < count; first += BLOCK) {
        size_t points = count - first < BLOCK ? count - first : BLOCK;
        size_t vectors = (points + sampler->lanes - 1) / sampler->lanes;
        /* Spare lanes repeat a real point, as a made-up one could send a function the slow way. */
        for (size_t i = 0; i < vectors * sampler->lanes; i++) {
            size_t point = first + (i < points ? i : 0);
            for (int axis = 0; axis < COORDINATES; axis++) {
                given[axis].data[i] = place[axis] != NULL ? place[axis][point] : 0;
            }
        }
        lwfr_program_run(sampler->program, t, given, outputs, vectors, sampler->memory);
        for (size_t i = 0; i < points; i++) {
            for (size_t output = 0; output < output_count; output++) {
                values[(first + i) * output_count + output] = outputs[output].data[i];
            }
        }
    }
}
