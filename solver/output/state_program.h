/* Formulas of the state, the place and the time, evaluated at many points at once. They may use the
 * conserved and the primitive variables, and the constraints. A point's values depend neither on
 * the other points nor on the vector width in use, and any thread may ask. */
#ifndef LWFR_SOLVER_OUTPUT_STATE_PROGRAM_H
#define LWFR_SOLVER_OUTPUT_STATE_PROGRAM_H

#include "solver/equation/equation.h"

enum { LWFR_MAX_STATE_FORMULAS = LWFR_MAX_VARIABLES + 8 };

typedef struct LwfrStateProgram LwfrStateProgram;

/* The input that stands for a constraint: one of the conserved variables that the equation lacks.
 * It is -1 if there are too few of those. */
static inline int lwfr_constraint_input(const LwfrEquation *equation, int constraint) {
    int slot = equation->variable_count + constraint;
    return slot < LWFR_MAX_VARIABLES ? LWFR_INPUT_CONSERVED + slot : -1;
}

/* The inputs that stand for slopes (slopes.h) are the last of the conserved variables. */
enum { LWFR_MAX_SLOPES = 16 };

static inline int lwfr_state_slope_input(int slope) {
    return LWFR_INPUT_PRIMITIVE - 1 - slope;
}

/* Takes from 1 to LWFR_MAX_STATE_FORMULAS formulas, and refuses those that keep too many values at
 * once as LWFR_INVALID_INPUT. The equation must outlive the program. */
LwfrStatus lwfr_state_program_create(const LwfrFormulas *formulas, const LwfrEquation *equation,
                                     const LwfrFormula *list, int count, LwfrStateProgram **program,
                                     LwfrError *error);
void lwfr_state_program_destroy(LwfrStateProgram *program);

/* Conserved u[points][variable] at places[points][LWFR_AXES] -> values[points][formula]. */
void lwfr_state_program_run(const LwfrStateProgram *program, const double *u, const double *places,
                            double t, size_t points, double *values);

/* The same with slopes[points][LWFR_MAX_SLOPES]. If that is NULL, they are NaN. */
void lwfr_state_program_run_with(const LwfrStateProgram *program, const double *u,
                                 const double *slopes, const double *places, double t,
                                 size_t points, double *values);

#endif
