/* The flux from its parts. This comes after an equation's file. */
#ifndef LWFR_SOLVER_EQUATION_FLUX_H
#define LWFR_SOLVER_EQUATION_FLUX_H

PHYSICS void eq_terms(THIS, const Real *u, PLACE, const LwfrFluxTerm *terms, Real *values) {
    Real parts[NP + 1];
    eq_parts(eq, u, at, t, parts);
    OVER (v, NV) {
        values[v] =
            terms[v].factor * (terms[v].term < NV ? u[terms[v].term] : parts[terms[v].term - NV]);
    }
}

PHYSICS void eq_flux(THIS, const Real *u, PLACE, int axis, Real *f) {
    eq_terms(eq, u, at, t, FLUX[axis], f);
}

#endif
