/* What solver/kernel/newton.h needs of an implicit source: its terms and their slopes, and the
 * operations that solve a linear system with just their pattern. */
#ifndef LWFR_SOLVER_CODEGEN_ELIMINATION_H
#define LWFR_SOLVER_CODEGEN_ELIMINATION_H

#include "solver/codegen/code.h"
#include "solver/codegen/jacobian.h"

void lwfr_elimination_write(LwfrCode *code, const LwfrJacobian *jacobian);

#endif
