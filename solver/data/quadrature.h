/* True averages of formulas over the subcells of an element, however small their features are.
 * Interval arithmetic tells which elements need them, and where in those to look closer. */
#ifndef LWFR_SOLVER_DATA_QUADRATURE_H
#define LWFR_SOLVER_DATA_QUADRATURE_H

#include "solver/mesh/box.h"

/* It serves one thread. */
typedef struct LwfrQuadrature LwfrQuadrature;

/* For a formula for each variable, at time t. If they are `primitive`, the conserved variables are
 * what is averaged. */
LwfrStatus lwfr_quadrature_create(const LwfrProblem *problem, const LwfrFormula *formulas,
                                  bool primitive, double t, LwfrQuadrature **quadrature,
                                  LwfrError *error);
void lwfr_quadrature_destroy(LwfrQuadrature *quadrature);

typedef enum { LWFR_DATA_SMOOTH, LWFR_DATA_STEEP, LWFR_DATA_JUMPS } LwfrRoughness;

/* What the formulas may do within those cells. A jump on their outer faces does not count. */
LwfrRoughness lwfr_quadrature_judge(LwfrQuadrature *quadrature, const LwfrCells *cells);

/* Gives averages[point][variable] over the subcells of an element, by volume. Returns how many
 * operations of the formulas that took, about. */
double lwfr_quadrature_average(LwfrQuadrature *quadrature, const int *cell, double *averages);

/* Whether initial data may be replaced by averages. A bed or a material is known only at the
 * points, and the data must go with it there. */
bool lwfr_problem_averages_data(const LwfrProblem *problem);

/* If the values u[point][variable] at an element's solution points misrepresent the formulas,
 * replaces them by those averages. */
void lwfr_quadrature_mend(LwfrQuadrature *quadrature, const int *cell, double *u);

#endif
