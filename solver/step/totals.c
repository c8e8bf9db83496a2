/* The integrals of the conserved variables. A run of a row's blocks is summed lane by lane in
 * doubles, and the runs exactly, so the sums depend neither on the threads nor on the ranks. */
#include <string.h>
#include <sys/param.h>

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
    LwfrTile own;
    int across, runs; /* in a row, and in all */
    int parts;
    LwfrSum *sums;
} Summing;

static void add_run(const Summing *summing, int run, LwfrSum *sums) {
    const LwfrStep *step = summing->step;
    const LwfrLayout *layout = &step->layout;
    int variables = step->problem->equation.variable_count;
    ptrdiff_t lanes = layout->lanes;
    ptrdiff_t stride = layout->vectors * lanes;
    ptrdiff_t spare = layout->blocks * lanes - step->problem->axes[0].cells;
    Pair pairs[MAX_PAIRS];
    memset(pairs, 0, (size_t)(variables * lanes) * sizeof(double));
    int first = summing->own.first_block + run % summing->across * LWFR_RUN_BLOCKS;
    int end = MIN(first + LWFR_RUN_BLOCKS, summing->own.end_block);
    size_t index = lwfr_layout_index(layout, first, summing->own.first_row + run / summing->across);
    for (int block = first; block < end; block++, index++) {
        const double *mean = step->now + index * stride + layout->mean * lanes;
        const double *ahead =
            index + FETCH_AHEAD < layout->held ? mean + FETCH_AHEAD * stride : mean;
        for (ptrdiff_t n = 0; n < variables * lanes; n += LINE_DOUBLES) {
            __builtin_prefetch(ahead + n);
        }
        if (spare == 0 || block + 1 < layout->blocks) {
            for (ptrdiff_t n = 0; n < variables * lanes / 2; n++) {
                pairs[n] += ((const Pair *)mean)[n];
            }
            continue;
        }
        for (int v = 0; v < variables; v++) {
            for (ptrdiff_t n = v * lanes; n < (v + 1) * lanes - spare; n++) {
                pairs[n / 2][n % 2] += mean[n];
            }
        }
    }
    for (int v = 0; v < variables; v++) {
        Pair sum = {0};
        for (ptrdiff_t n = 0; n < lanes / 2; n++) {
            sum += pairs[v * lanes / 2 + n];
        }
        lwfr_sum_add(&sums[v], sum[0] + sum[1]);
    }
}

static void add_part(void *context, int member, int part) {
    const Summing *summing = context;
    int variables = summing->step->problem->equation.variable_count;
    int first = (int)((int64_t)summing->runs * part / summing->parts);
    int end = (int)((int64_t)summing->runs * (part + 1) / summing->parts);
    LwfrSum sums[LWFR_MAX_VARIABLES];
    (void)member;
    memset(sums, 0, (size_t)variables * sizeof *sums);
    for (int run = first; run < end; run++) {
        add_run(summing, run, sums);
    }
    lwfr_sums_join(summing->sums, sums, variables);
}

void lwfr_solver_totals(const LwfrSolver *solver, double *totals) {
    lwfr_ranks_order((LwfrOrder){.kind = LWFR_ORDER_TOTALS});
    const LwfrProblem *problem = solver->step.problem;
    int variables = problem->equation.variable_count;
    LwfrTile own = solver->slab.own;
    LwfrSum sums[LWFR_MAX_VARIABLES];
    memset(sums, 0, (size_t)variables * sizeof *sums);
    Summing summing = {.step = &solver->step, .own = own, .sums = sums};
    summing.across = howmany(own.end_block - own.first_block, LWFR_RUN_BLOCKS);
    summing.runs = summing.across * (own.end_row - own.first_row);
    summing.parts = MAX(1, MIN(summing.runs / PART_RUNS, MAX_PARTS));
    lwfr_team_run(solver->team, summing.parts, add_part, &summing);
    lwfr_sums_reduce(sums, variables);
    for (int v = 0; v < variables; v++) {
        totals[v] = (double)(lwfr_sum_value(&sums[v]) * lwfr_axis_spacing(&problem->axes[0]) *
                             lwfr_axis_spacing(&problem->axes[1]));
    }
}
