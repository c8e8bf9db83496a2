/* Formulas as a function over runs of vectors. Who calls one cannot tell whether it is interpreted
 * or compiled. */
#ifndef LWFR_SOLVER_FORMULA_STAGE_H
#define LWFR_SOLVER_FORMULA_STAGE_H

#include <stddef.h>

/* A run of vectors: the i-th starts at `data + i * stride`, counted in doubles, and is aligned to
 * its size. A given column with stride 0 repeats one vector. */
typedef struct {
    double *data;
    size_t stride;
} LwfrColumn;

/* Evaluates `vectors` vectors at time `t`. `given` and `outputs` do not overlap. */
typedef void LwfrEvaluator(const void *context, double t, const LwfrColumn *given,
                           const LwfrColumn *outputs, size_t vectors, void *scratch);

typedef struct {
    LwfrEvaluator *evaluate;
    const void *context;
} LwfrStage;

static inline void lwfr_stage_run(LwfrStage stage, double t, const LwfrColumn *given,
                                  const LwfrColumn *outputs, size_t vectors, void *scratch) {
    stage.evaluate(stage.context, t, given, outputs, vectors, scratch);
}

/* What code that is generated from formulas is handed when it runs, so that it holds no parameter's
 * value, and calls nothing by name. */
typedef struct LwfrBindings {
    const double *parameters;
    const LwfrStage *stages; /* what it leaves to the interpreter */
} LwfrBindings;

#endif
