/* Writes a typed equation as a built-in one's file would have it (solver/equation/physics.h). */
#ifndef LWFR_SOLVER_CODEGEN_PHYSICS_H
#define LWFR_SOLVER_CODEGEN_PHYSICS_H

#include "solver/codegen/code.h"
#include "solver/problem.h"

LwfrStatus lwfr_physics_write(LwfrCode *code, const LwfrProblem *problem, LwfrError *error);

/* After any equation: its NQ quantities and the NB factors that solver/kernel/products.h reads. */
void lwfr_products_write(LwfrCode *code, const LwfrProblem *problem);

#endif
