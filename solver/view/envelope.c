#include "solver/view/envelope.h"

#include <math.h>

enum { BISECTIONS = 30 };

/* A state just inside the admissible set would have waves of any speed. */
static const double CONSTRAINT_SHARE = 0.1;

static const double ROUNDING = 1e-12;

void lwfr_envelope_clear(const LwfrEquation *equation, LwfrEnvelope *envelope) {
    envelope->has_shock = false;
    for (int k = 0; k < equation->constraint_count; k++) {
        envelope->least_constraint[k] = INFINITY;
    }
    for (int v = 0; v < equation->variable_count; v++) {
        envelope->least[v] = INFINITY;
        envelope->greatest[v] = -INFINITY;
    }
}

static void widen(const LwfrEquation *equation, const double *constraints, const double *least,
                  const double *greatest, LwfrEnvelope *envelope) {
    for (int k = 0; k < equation->constraint_count; k++) {
        envelope->least_constraint[k] = fmin(envelope->least_constraint[k], constraints[k]);
    }
    for (int v = 0; v < equation->variable_count; v++) {
        envelope->least[v] = fmin(envelope->least[v], least[v]);
        envelope->greatest[v] = fmax(envelope->greatest[v], greatest[v]);
    }
}

void lwfr_envelope_add(const LwfrEquation *equation, const double *u, LwfrEnvelope *envelope) {
    double constraints[LWFR_MAX_CONSTRAINTS];
    equation->constraints(equation, u, constraints);
    widen(equation, constraints, u, u, envelope);
}

void lwfr_envelope_join(const LwfrEquation *equation, const LwfrEnvelope *other,
                        LwfrEnvelope *envelope) {
    envelope->has_shock |= other->has_shock;
    widen(equation, other->least_constraint, other->least, other->greatest, envelope);
}

static bool is_inside(const LwfrEquation *equation, const LwfrEnvelope *envelope,
                      const double *mean, const double *u, double share) {
    double state[LWFR_MAX_VARIABLES];
    double constraints[LWFR_MAX_CONSTRAINTS];
    bool inside = true;
    for (int v = 0; v < equation->variable_count; v++) {
        double least = envelope->least[v];
        double greatest = envelope->greatest[v];
        double slack = ROUNDING * fmax(-least, greatest);
        state[v] = share == 1 ? u[v] : mean[v] + share * (u[v] - mean[v]);
        inside &=
            !envelope->has_shock || (state[v] >= least - slack && state[v] <= greatest + slack);
    }
    equation->constraints(equation, state, constraints);
    for (int k = 0; k < equation->constraint_count; k++) {
        inside &= constraints[k] > 0 &&
                  constraints[k] >= CONSTRAINT_SHARE * envelope->least_constraint[k];
    }
    return inside;
}

double lwfr_envelope_share(const LwfrEquation *equation, const LwfrEnvelope *envelope,
                           const double *mean, const double *u, double most) {
    if (is_inside(equation, envelope, mean, u, most)) {
        return most;
    }
    double inside = 0;
    double outside = most;
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (inside + outside) / 2;
        *(is_inside(equation, envelope, mean, u, middle) ? &inside : &outside) = middle;
    }
    return inside;
}

void lwfr_envelope_scale(const LwfrEquation *equation, const double *mean, double share, int points,
                         double *u) {
    for (int p = 0; share < 1 && p < points; p++) {
        for (int v = 0; v < equation->variable_count; v++, u++) {
            *u = mean[v] + share * (*u - mean[v]);
        }
    }
}
