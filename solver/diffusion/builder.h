/* Arithmetic on formulas, for writing a law down. It keeps the first failure, and goes on with
 * zeros. */
#ifndef LWFR_SOLVER_DIFFUSION_BUILDER_H
#define LWFR_SOLVER_DIFFUSION_BUILDER_H

#include "solver/diffusion/law.h"

/* Where the variables of a built-in gas start. The primitive ones lie alike. */
enum { LWFR_DENSITY, LWFR_MOMENTUM };

typedef struct {
    const LwfrProblem *problem;
    LwfrError failure;
    LwfrFormula zero, one;
    LwfrFormula primitive[LWFR_MAX_VARIABLES]; /* of the conserved variables */
    /* Of a built-in gas: */
    int energy; /* the first variable that is one */
    bool is_euler;
} LwfrBuilder;

LwfrBuilder lwfr_builder_make(const LwfrProblem *problem);

/* The first failure so far. */
LwfrStatus lwfr_builder_status(const LwfrBuilder *builder, LwfrError *error);

LwfrFormula lwfr_build_number(LwfrBuilder *builder, double value);
LwfrFormula lwfr_build_sum(LwfrBuilder *builder, LwfrFormula a, LwfrFormula b);
LwfrFormula lwfr_build_product(LwfrBuilder *builder, LwfrFormula a, LwfrFormula b);
LwfrFormula lwfr_build_scaled(LwfrBuilder *builder, double factor, LwfrFormula a);
LwfrFormula lwfr_build_difference(LwfrBuilder *builder, LwfrFormula a, LwfrFormula b);

/* It multiplies by the inverse, which quotients then share. */
LwfrFormula lwfr_build_quotient(LwfrBuilder *builder, LwfrFormula a, LwfrFormula b);

/* Takes what a function of graph.h has returned. */
LwfrFormula lwfr_build_checked(LwfrBuilder *builder, LwfrFormula built);

/* A job's formula in terms of the conserved variables, and 0 for none. A constant becomes a
 * parameter, so that one module serves every value. */
LwfrFormula lwfr_build_import(LwfrBuilder *builder, LwfrFormula formula);

void lwfr_build_conserved(LwfrBuilder *builder, const LwfrFormula *primitive,
                          LwfrFormula *conserved);

/* The variable of Ten Moment's E_ij or p_ij. */
static inline int lwfr_tensor_variable(const LwfrBuilder *builder, int i, int j) {
    return builder->energy + (i < j ? j * (j + 1) / 2 + i : i * (i + 1) / 2 + j);
}

/* Fills in the surfaces, once the rows are known. It is in walls.c. */
void lwfr_build_surfaces(LwfrBuilder *builder, LwfrDiffusion *diffusion);

#endif
