/* The integrals of the conserved variables. A run of a row's blocks is summed lane by lane in
 * doubles, and the runs exactly, so the sums depend neither on the threads nor on the ranks. */
#include <string.h>
#include <sys/param.h>

#include "solver/mesh/volume.h"
#include "solver/parallel/sum.h"
#include "solver/step/pass.h"

/* A part is one thread's task. */
enum { MAX_PARTS = 64, PART_RUNS = 16 };

/* The means lie too far apart for the processor to fetch them ahead by itself. */
enum { FETCH_AHEAD = 8, LINE_DOUBLES = 8 };

typedef double Pair __attribute__((vector_size(2 * sizeof(double)), may_alias));
enum { MAX_PAIRS = LWFR_MAX_VARIABLES * LWFR_MAX_LANES / 2 };

typedef struct {
    const LwfrStep *step;
    LwfrCells runs; /* this rank's: along x in runs of blocks, then in rows and planes */
    int end_block;
    int parts;
    bool even; /* the cells all have the same volume, by which the sums are multiplied last */
    LwfrSum *sums;
} Summing;

/* What the mean of each lane of a block counts for, apart from its row's extents. */
static void weigh_lanes(const Summing *summing, int block, const int *run, Pair *weights) {
    const LwfrProblem *problem = summing->step->problem;
    int lanes = summing->step->layout.lanes;
    for (int lane = 0; lane < lanes; lane++) {
        int cell[] = {block * lanes + lane, run[1], run[2]};
        bool counts = cell[0] < problem->axes[0].cells && !lwfr_cell_is_solid(problem, cell);
        weights[lane / 2][lane % 2] = !counts         ? 0
                                      : summing->even ? 1
                                                      : lwfr_cell_extent(problem, 0, cell[0]);
    }
}

static void add_run(const Summing *summing, const int *run, LwfrSum *sums) {
    const LwfrStep *step = summing->step;
    const LwfrProblem *problem = step->problem;
    const LwfrLayout *layout = &step->layout;
    int variables = problem->equation.variable_count;
    ptrdiff_t lanes = layout->lanes;
    ptrdiff_t stride = layout->vectors * lanes;
    int plain_blocks =
        summing->even && problem->solid == NULL ? problem->axes[0].cells / layout->lanes : 0;
    size_t held = lwfr_layout_block_count(layout);
    Pair pairs[MAX_PAIRS];
    memset(pairs, 0, (size_t)(variables * lanes) * sizeof(double));
    int first = run[0] * LWFR_RUN_BLOCKS;
    int end = MIN(first + LWFR_RUN_BLOCKS, summing->end_block);
    size_t index = lwfr_layout_at(layout, first, run[1], run[2]);
    for (int block = first; block < end; block++, index++) {
        const double *mean = step->now + index * stride + layout->mean * lanes;
        const double *ahead = index + FETCH_AHEAD < held ? mean + FETCH_AHEAD * stride : mean;
        for (ptrdiff_t n = 0; n < variables * lanes; n += LINE_DOUBLES) {
            __builtin_prefetch(ahead + n);
        }
        if (block < plain_blocks) {
            for (ptrdiff_t n = 0; n < variables * lanes / 2; n++) {
                pairs[n] += ((const Pair *)mean)[n];
            }
            continue;
        }
        Pair weights[LWFR_MAX_LANES / 2] = {{0}};
        weigh_lanes(summing, block, run, weights);
        for (ptrdiff_t n = 0; n < variables * lanes / 2; n++) {
            pairs[n] += weights[n & (lanes / 2 - 1)] * ((const Pair *)mean)[n];
        }
    }
    double across =
        summing->even ? 1
                      : lwfr_cell_extent(problem, 1, run[1]) * lwfr_cell_extent(problem, 2, run[2]);
    for (int v = 0; v < variables; v++) {
        Pair sum = {0};
        for (ptrdiff_t n = 0; n < lanes / 2; n++) {
            sum += pairs[v * lanes / 2 + n];
        }
        lwfr_sum_add(&sums[v], across * (sum[0] + sum[1]));
    }
}

static void add_part(void *context, int member, int part) {
    const Summing *summing = context;
    int variables = summing->step->problem->equation.variable_count;
    size_t runs = lwfr_cells_count(&summing->runs);
    size_t end = runs * (size_t)(part + 1) / (size_t)summing->parts;
    LwfrSum sums[LWFR_MAX_VARIABLES];
    (void)member;
    memset(sums, 0, (size_t)variables * sizeof *sums);
    for (size_t n = runs * (size_t)part / (size_t)summing->parts; n < end; n++) {
        int run[LWFR_AXES];
        lwfr_cells_at(&summing->runs, n, run);
        add_run(summing, run, sums);
    }
    lwfr_sums_join(summing->sums, sums, variables);
}

void lwfr_solver_totals(const LwfrSolver *solver, double *totals) {
    lwfr_ranks_order((LwfrOrder){.kind = LWFR_ORDER_TOTALS});
    const LwfrProblem *problem = solver->step.problem;
    int variables = problem->equation.variable_count;
    const LwfrSubdomain *own = &solver->subdomain;
    LwfrSum sums[LWFR_MAX_VARIABLES];
    memset(sums, 0, (size_t)variables * sizeof *sums);
    Summing summing = {
        .step = &solver->step,
        .runs = {{own->first[0] / LWFR_RUN_BLOCKS, own->first[1], own->first[2]},
                 {howmany(own->end[0], LWFR_RUN_BLOCKS), own->end[1], own->end[2]}},
        .end_block = own->end[0],
        .even = problem->geometry == LWFR_CARTESIAN,
        .sums = sums,
    };
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        summing.even &= problem->axes[axis].faces == NULL;
    }
    summing.parts = (int)MAX(1, MIN(lwfr_cells_count(&summing.runs) / PART_RUNS, MAX_PARTS));
    lwfr_team_run(solver->team, summing.parts, add_part, &summing);
    lwfr_sums_reduce(sums, variables);
    for (int v = 0; v < variables; v++) {
        long double total = lwfr_sum_value(&sums[v]) * lwfr_geometry_angle(problem->geometry);
        for (int axis = 0; summing.even && axis < LWFR_AXES; axis++) {
            total *= lwfr_axis_width(&problem->axes[axis], 0);
        }
        totals[v] = (double)total;
    }
}
