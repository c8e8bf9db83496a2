#include "solver/parallel/grid.h"

#include <math.h>
#include <sys/param.h>

/* Among the grids that are this near to the fastest, the one with the most parts is taken. */
static const double NEARLY = 1.1;

/* The work in the largest part. Predicting the layers on both sides costs about as much as one of
 * its own. */
static double cost(const int *lengths, const LwfrGrid *grid) {
    double work = 1;
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        int parts = grid->parts[axis] > 1 ? grid->parts[axis] : 1;
        work *= howmany(lengths[axis], parts) + (lengths[axis] > 1);
    }
    return work;
}

static LwfrGrid with_planes(const int *most, int wanted, int planes) {
    int rows = MAX(1, MIN(most[1], wanted / planes));
    return (LwfrGrid){{MAX(1, MIN(most[0], wanted / planes / rows)), rows, planes}};
}

LwfrGrid lwfr_grid_choose(const int *lengths, const int *most, int wanted) {
    int limit = MAX(1, MIN(most[2], wanted));
    double least = INFINITY;
    for (int planes = 1; planes <= limit; planes++) {
        LwfrGrid grid = with_planes(most, wanted, planes);
        least = fmin(least, cost(lengths, &grid));
    }
    LwfrGrid best = {{0}};
    for (int planes = limit; planes >= 1; planes--) {
        LwfrGrid grid = with_planes(most, wanted, planes);
        int gain = lwfr_grid_count(&grid) - lwfr_grid_count(&best);
        if (cost(lengths, &grid) <= NEARLY * least &&
            (gain > 0 || (gain == 0 && cost(lengths, &grid) < cost(lengths, &best)))) {
            best = grid;
        }
    }
    return best;
}
