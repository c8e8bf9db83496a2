#include "solver/parallel/subdomain.h"

#include <stdint.h>
#include <sys/param.h>

#include "solver/parallel/ranks.h"

/* The layers that stay together. */
static int grain(int axis) {
    return axis == 0 ? LWFR_RUN_BLOCKS : 1;
}

LwfrGrid lwfr_subdomain_grid(const LwfrProblem *problem, const LwfrLayout *layout, int ranks) {
    int most[LWFR_AXES];
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        int layers = layout->layers[axis];
        /* A halo must come from one neighbour. If that is the same on both sides, the layer next to
         * this rank on one side must not be in the other side's halo too. */
        bool overlap = layout->periodic[axis] && layers < 2 * (LWFR_HALO_LAYERS + 1);
        bool whole = overlap || (axis == 0 && problem->dimensions > 1);
        most[axis] = whole ? 1 : layers / MAX(grain(axis), LWFR_HALO_LAYERS);
    }
    return lwfr_grid_choose(layout->layers, most, ranks);
}

/* The first layer of a part. */
static int cut(const LwfrLayout *layout, LwfrGrid grid, int axis, int part) {
    int64_t grains = layout->layers[axis] / grain(axis);
    return part == grid.parts[axis] ? layout->layers[axis]
                                    : grain(axis) * (int)(grains * part / grid.parts[axis]);
}

LwfrSubdomain lwfr_subdomain_make(const LwfrLayout *layout, LwfrGrid grid, int rank) {
    LwfrSubdomain own = {.grid = grid};
    bool busy = rank < lwfr_grid_count(&grid);
    for (int axis = 0, stride = 1; axis < LWFR_AXES; stride *= grid.parts[axis++]) {
        int parts = grid.parts[axis];
        int part = rank / stride % parts;
        own.first[axis] = busy ? cut(layout, grid, axis, part) : 0;
        own.end[axis] = busy ? cut(layout, grid, axis, part + 1) : 0;
        for (int side = 0; side < 2; side++) {
            int beside = side == 0 ? part - 1 : part + 1;
            bool exists = (beside >= 0 && beside < parts) || layout->periodic[axis];
            own.neighbours[axis][side] = busy && parts > 1 && exists
                                             ? rank + ((beside + parts) % parts - part) * stride
                                             : LWFR_NO_RANK;
        }
    }
    return own;
}

int lwfr_subdomain_owner(const LwfrLayout *layout, LwfrGrid grid, const int *cell) {
    int rank = 0;
    for (int axis = LWFR_AXES - 1; axis >= 0; axis--) {
        int64_t parts = grid.parts[axis];
        int64_t grains = MAX(1, layout->layers[axis] / grain(axis));
        int64_t place = cell[axis] / (axis == 0 ? layout->lanes : 1) / grain(axis);
        rank = (int)(rank * parts + MIN(((place + 1) * parts - 1) / grains, parts - 1));
    }
    return rank;
}

static int halo(const LwfrSubdomain *own, int axis, int side) {
    return own->neighbours[axis][side] == LWFR_NO_RANK ? 0 : LWFR_HALO_LAYERS;
}

void lwfr_subdomain_narrow(const LwfrSubdomain *own, LwfrLayout *layout) {
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        int first = own->first[axis] - halo(own, axis, 0);
        layout->first_held[axis] = first < 0 ? first + layout->layers[axis] : first;
        layout->held[axis] = own->end[axis] + halo(own, axis, 1) - first;
    }
}

/* `layer` is the doubles in one, and `held` starts at the lower halo. */
static void exchange_layers(const LwfrSubdomain *own, int axis, double *held, size_t layer,
                            int depth) {
    size_t count = (size_t)depth * layer;
    double *first = held + (size_t)halo(own, axis, 0) * layer;
    double *end = first + (size_t)(own->end[axis] - own->first[axis]) * layer;
    LwfrEdge edges[] = {
        {own->neighbours[axis][0], first, halo(own, axis, 0) > 0 ? first - count : NULL},
        {own->neighbours[axis][1], end - count, end},
    };
    lwfr_ranks.exchange(edges, count * sizeof *held);
}

/* Rows go plane by plane, so that no message needs packing. The planes then take their halos along
 * y with them, which fills the corners. */
void lwfr_subdomain_exchange(const LwfrSubdomain *own, const LwfrLayout *layout, double *blocks,
                             size_t width, int depth) {
    size_t layer = width;
    size_t plane = width * (size_t)layout->held[0] * (size_t)layout->held[1];
    for (int axis = 0; axis < LWFR_AXES; layer *= (size_t)layout->held[axis++]) {
        if (halo(own, axis, 0) + halo(own, axis, 1) == 0) {
            continue;
        }
        int first = axis == 1 ? halo(own, 2, 0) : 0;
        int count = axis == 1 ? own->end[2] - own->first[2] : 1;
        for (int k = first; k < first + count; k++) {
            exchange_layers(own, axis, blocks + (size_t)k * plane, layer, depth);
        }
    }
}
