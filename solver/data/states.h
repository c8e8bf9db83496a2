/* States that a job gives as formulas, sampled and checked. */
#ifndef LWFR_SOLVER_DATA_STATES_H
#define LWFR_SOLVER_DATA_STATES_H

#include "solver/formula/program.h"
#include "solver/problem.h"

typedef struct {
    char text[128];
} LwfrPlace;

/* "x = 0.5, y = 1, t = 0", with the axes that the problem has. */
LwfrPlace lwfr_place_name(const LwfrProblem *problem, const double *place, double t);

/* Runs a sampler of all the primitive variables, giving conserved u[count][variable]. Fails at the
 * first state that is not admissible, with a message about `subject`, such as "the initial data".
 */
LwfrStatus lwfr_states_sample(const LwfrProblem *problem, LwfrSampler *sampler, const char *subject,
                              double t, const double *const place[LWFR_AXES], size_t count,
                              double *u, LwfrError *error);

/* Fails in the same way if the formulas of a state do so on a thin sample of the solution points.
 */
LwfrStatus lwfr_states_try(const LwfrProblem *problem, const LwfrFormula *state,
                           const char *subject, LwfrError *error);

/* Fails in the same way for one conserved state, at place[axis]. */
LwfrStatus lwfr_state_check(const LwfrProblem *problem, const char *subject, double t,
                            const double *place, const double *u, LwfrError *error);

/* Whether a conserved state is finite and within its constraints. */
bool lwfr_state_is_admissible(const LwfrEquation *equation, const double *u);

/* The sum over the axes of wave speed / the width of the cell there, to which the stable step is
 * inverse. The radial speed counts k + 1 times. */
double lwfr_state_rate(const LwfrProblem *problem, const double *u, const double *place, double t);

/* How many solution points lie along an axis; 1 along one that the problem lacks. */
size_t lwfr_axis_point_count(const LwfrProblem *problem, int axis);

#endif
