/* The states that a polynomial may take after a transfer, and scaling it into them. Scaling about
 * its mean conserves. */
#ifndef LWFR_SOLVER_VIEW_ENVELOPE_H
#define LWFR_SOLVER_VIEW_ENVELOPE_H

#include "solver/equation/equation.h"

/* What a set of states spans. A state is inside if it is admissible, and each constraint has a
 * tenth of its least value or more; at a shock its variables must also be within their ranges. */
typedef struct {
    bool has_shock;
    double least_constraint[LWFR_MAX_CONSTRAINTS];
    double least[LWFR_MAX_VARIABLES], greatest[LWFR_MAX_VARIABLES];
} LwfrEnvelope;

void lwfr_envelope_clear(const LwfrEquation *equation, LwfrEnvelope *envelope);
void lwfr_envelope_add(const LwfrEquation *equation, const double *u, LwfrEnvelope *envelope);
void lwfr_envelope_join(const LwfrEquation *equation, const LwfrEnvelope *other,
                        LwfrEnvelope *envelope);

/* The greatest share, up to `most`, of the way from `mean` to `u` that stays inside. */
double lwfr_envelope_share(const LwfrEquation *equation, const LwfrEnvelope *envelope,
                           const double *mean, const double *u, double most);

/* Leaves that share of each of u[points][variable]'s distance from the mean. */
void lwfr_envelope_scale(const LwfrEquation *equation, const double *mean, double share, int points,
                         double *u);

#endif
