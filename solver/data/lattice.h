/* A thin sample of the solution points, the same wherever the job runs. */
#ifndef LWFR_SOLVER_DATA_LATTICE_H
#define LWFR_SOLVER_DATA_LATTICE_H

#include "solver/problem.h"

typedef struct {
    const LwfrProblem *problem;
    size_t count, along[LWFR_AXES];
    double node[LWFR_MAX_DEGREE + 1];
    LwfrSide side; /* on which the points lie, or LWFR_SIDE_COUNT */
    int fluid[LWFR_AXES];
} LwfrLattice;

/* At most `wanted` points, evenly chosen: in the domain, or on one of its sides. */
LwfrLattice lwfr_lattice_make(const LwfrProblem *problem, size_t wanted);
LwfrLattice lwfr_lattice_on_side(const LwfrProblem *problem, LwfrSide side, size_t wanted);

/* The coordinates of a point, counting along x, then y, then z. */
void lwfr_lattice_place(const LwfrLattice *lattice, size_t index, double *place);

/* The same, but a point of the fluid takes the place of one in a solid. */
void lwfr_lattice_fluid_place(const LwfrLattice *lattice, size_t index, double *place);

#endif
