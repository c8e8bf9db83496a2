#include "solver/data/lattice.h"

#include <math.h>
#include <sys/param.h>

#include "solver/data/states.h"
#include "solver/mesh/basis.h"
#include "solver/mesh/box.h"

LwfrLattice lwfr_lattice_on_side(const LwfrProblem *problem, LwfrSide side, size_t wanted) {
    LwfrLattice lattice = {.problem = problem, .count = 1, .along = {1, 1, 1}, .side = side};
    double weight[LWFR_MAX_DEGREE + 1];
    lwfr_gauss_rule(problem->scheme.degree + 1, lattice.node, weight);
    lwfr_first_fluid_cell(problem, lattice.fluid);
    int left = problem->dimensions - (side != LWFR_SIDE_COUNT);
    for (int axis = problem->dimensions - 1; axis >= 0; axis--) {
        if (axis != (int)side / 2) {
            size_t share = (size_t)(pow((double)wanted, 1.0 / left--) + 1e-9);
            lattice.along[axis] = MAX(1, MIN(share, lwfr_axis_point_count(problem, axis)));
            lattice.count *= lattice.along[axis];
            wanted /= lattice.along[axis];
        }
    }
    return lattice;
}

LwfrLattice lwfr_lattice_make(const LwfrProblem *problem, size_t wanted) {
    return lwfr_lattice_on_side(problem, LWFR_SIDE_COUNT, wanted);
}

void lwfr_lattice_place(const LwfrLattice *lattice, size_t index, double *place) {
    const LwfrProblem *problem = lattice->problem;
    size_t nodes = (size_t)problem->scheme.degree + 1;
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        const LwfrAxis *along = &problem->axes[axis];
        size_t count = lattice->along[axis];
        size_t last = lwfr_axis_point_count(problem, axis) - 1;
        size_t point = count == 1 ? 0 : index % count * last / (count - 1);
        double xi = axis < problem->dimensions ? lattice->node[point % nodes] : 0.5;
        place[axis] = axis != (int)lattice->side / 2
                          ? lwfr_axis_position(along, (int)(point / nodes), xi)
                      : lattice->side % 2 ? along->upper
                                          : along->lower;
        index /= count;
    }
}

void lwfr_lattice_fluid_place(const LwfrLattice *lattice, size_t index, double *place) {
    const LwfrProblem *problem = lattice->problem;
    lwfr_lattice_place(lattice, index, place);
    if (lwfr_place_is_solid(problem, place)) {
        for (int axis = 0; axis < problem->dimensions; axis++) {
            place[axis] =
                lwfr_axis_position(&problem->axes[axis], lattice->fluid[axis], lattice->node[0]);
        }
    }
}
