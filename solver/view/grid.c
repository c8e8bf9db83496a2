#include "solver/view/grid.h"

#include <math.h>
#include <sys/param.h>

#include "solver/formula/program.h"
#include "solver/try.h"

enum { BATCH = 128 };

void lwfr_grid_place(const LwfrGrid *grid, size_t n, double *place) {
    for (int a = 0; a < LWFR_AXES; n /= grid->count[a++]) {
        place[a] = grid->places[a][n % grid->count[a]];
    }
}

/* It finds the cell as a view of a frame does, so that both have their gaps in the same places. */
static bool is_in_solid(const LwfrProblem *problem, const LwfrPoints *points, const double *place) {
    int cell[LWFR_AXES] = {0};
    for (int a = 0; problem->solid != NULL && a < LWFR_AXES; a++) {
        cell[a] = lwfr_points_locate(&points[a], place[a]).cell;
    }
    return lwfr_cell_is_solid(problem, cell);
}

LwfrStatus lwfr_grid_sample(const LwfrProblem *problem, const LwfrGrid *grid,
                            const LwfrFormula *formulas, int count, double time,
                            double *const *fields, LwfrError *error) {
    LwfrPoints points[LWFR_AXES];
    lwfr_points_along_all(problem, points);
    LwfrSampler *sampler = NULL;
    LWFR_TRY(lwfr_sampler_create(problem->formulas, formulas, (size_t)count, lwfr_simd_widest(),
                                 &sampler, error));
    for (size_t first = 0; first < lwfr_grid_size(grid); first += BATCH) {
        size_t size = MIN(BATCH, lwfr_grid_size(grid) - first);
        double columns[LWFR_AXES][BATCH];
        bool is_solid[BATCH];
        double values[BATCH * LWFR_MAX_QUANTITIES];
        for (size_t i = 0; i < size; i++) {
            double place[LWFR_AXES];
            lwfr_grid_place(grid, first + i, place);
            is_solid[i] = is_in_solid(problem, points, place);
            for (int a = 0; a < LWFR_AXES; a++) {
                columns[a][i] = place[a];
            }
        }
        lwfr_sampler_run_at(sampler, time, (const double *[]){columns[0], columns[1], columns[2]},
                            size, values);
        for (int f = 0; f < count; f++) {
            for (size_t i = 0; fields[f] != NULL && i < size; i++) {
                fields[f][first + i] = is_solid[i] ? NAN : values[i * count + f];
            }
        }
    }
    lwfr_sampler_destroy(sampler);
    return LWFR_OK;
}
