/* Gauss-Legendre rules and polynomial bases on [0, 1]. */
#ifndef LWFR_SOLVER_MESH_BASIS_H
#define LWFR_SOLVER_MESH_BASIS_H

/* The rule with `count` points: nodes[count], rising, and weights[count], which sum to 1. */
void lwfr_gauss_rule(int count, double *nodes, double *weights);

/* The Lagrange polynomials of nodes[count] at `xi`: values[count]. */
void lwfr_lagrange_values(int count, const double *nodes, double xi, double *values);

/* The derivative of the Lagrange polynomial of node q, at node p. */
double lwfr_lagrange_slope(int count, const double *nodes, int p, int q);

/* The orthonormal Legendre polynomial of that degree at `xi`. */
double lwfr_legendre_mode(int degree, double xi);

#endif
