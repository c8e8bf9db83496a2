/* The flux from its parts. This comes after an equation's file. */
#ifndef LWFR_SOLVER_EQUATION_FLUX_H
#define LWFR_SOLVER_EQUATION_FLUX_H

PHYSICS void eq_flux(THIS, const Real *u, PLACE, int axis, Real *f) {
    Real parts[NP + 1];
    eq_parts(eq, u, at, t, parts);
    _Pragma("GCC unroll 10") for (int v = 0; v < NV; v++) {
        LwfrFluxTerm flux = FLUX[axis][v];
        f[v] = flux.factor * (flux.term < NV ? u[flux.term] : parts[flux.term - NV]);
    }
}

#endif
