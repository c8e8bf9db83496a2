/* Formulas compiled for evaluation over blocks of points.
 *
 * A program shares the subexpressions of all its outputs, and does not need the pool once it is
 * made. Running one allocates nothing and changes only the outputs and the scratch space, so
 * threads may share it. A point's values do not depend on its position in the block or on the
 * block's length. */
#ifndef LWFR_SOLVER_FORMULA_PROGRAM_H
#define LWFR_SOLVER_FORMULA_PROGRAM_H

#include "solver/formula/formula.h"
#include "solver/formula/stage.h"
#include "solver/simd.h"

typedef struct LwfrProgram LwfrProgram;

typedef struct {
    /* The values that each run is handed. Any formula may be one, and is then not computed. */
    const LwfrFormula *given;
    size_t given_count;
    /* LWFR_NO_FORMULA gives zeros. They may depend on t and on what is given. */
    const LwfrFormula *outputs;
    size_t output_count;
    LwfrSimd simd;
} LwfrProgramSpec;

LwfrStatus lwfr_program_create(const LwfrFormulas *formulas, const LwfrProgramSpec *spec,
                               LwfrProgram **program, LwfrError *error);
void lwfr_program_destroy(LwfrProgram *program);

/* The bytes of scratch space that a run of any length needs, aligned to LWFR_VECTOR_ALIGNMENT and a
 * multiple of it. It need not be initialised, and programs may share it. */
size_t lwfr_program_scratch_size(const LwfrProgram *program);

/* Evaluates `vectors` vectors at time `t`. `given` and `outputs` are in the order of the spec, and
 * do not overlap. What depends on t alone is computed once. */
void lwfr_program_run(const LwfrProgram *program, double t, const LwfrColumn *given,
                      const LwfrColumn *outputs, size_t vectors, void *scratch);

/* The instructions that each vector goes through. */
size_t lwfr_program_length(const LwfrProgram *program);

/* The same as a stage, for as long as the program lasts. */
LwfrStage lwfr_program_stage(const LwfrProgram *program);

/* Evaluates formulas of x, y and t at any points, with no rule on count or alignment. It owns its
 * scratch space, so it serves one thread. */
typedef struct LwfrSampler LwfrSampler;

LwfrStatus lwfr_sampler_create(const LwfrFormulas *formulas, const LwfrFormula *outputs,
                               size_t output_count, LwfrSimd simd, LwfrSampler **sampler,
                               LwfrError *error);
void lwfr_sampler_destroy(LwfrSampler *sampler);

/* place[axis][count] (NULL for zeros) -> values[count][output_count]. */
void lwfr_sampler_run_at(LwfrSampler *sampler, double t, const double *const place[LWFR_AXES],
                         size_t count, double *values);

#endif
