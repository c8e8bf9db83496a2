/* The integrals of the conserved variables. The mesh alone sets the order of the additions, so the
 * sums do not depend on the threads. */
#include <sys/param.h>

#include "solver/scheme/engine.h"

/* A part is one thread's task. Within it, a run of blocks is summed lane by lane in doubles. */
enum { MAX_PARTS = 64, PART_BLOCKS = 64, RUN_BLOCKS = 16 };

/* The means lie too far apart for the processor to fetch them ahead by itself. */
enum { FETCH_AHEAD = 8, LINE_DOUBLES = 8 };

typedef double Pair __attribute__((vector_size(2 * sizeof(double)), may_alias));
enum { MAX_PAIRS = LWFR_MAX_VARIABLES * LWFR_MAX_LANES / 2 };

typedef struct {
    const LwfrStep *step;
    int blocks, parts;
    long double sums[MAX_PARTS][LWFR_MAX_VARIABLES];
} Summing;

static void add_run(const Summing *summing, int first, int end, long double *sums) {
    const LwfrStep *step = summing->step;
    const LwfrLayout *layout = &step->layout;
    int variables = step->problem->equation.variable_count;
    ptrdiff_t lanes = layout->lanes;
    ptrdiff_t stride = layout->vectors * lanes;
    ptrdiff_t spare = layout->blocks * lanes - step->problem->axes[0].cells;
    Pair pairs[MAX_PAIRS] = {0};
    for (int block = first; block < end; block++) {
        const double *mean = step->now + block * stride + layout->mean * lanes;
        const double *ahead =
            block + FETCH_AHEAD < summing->blocks ? mean + FETCH_AHEAD * stride : mean;
        for (ptrdiff_t n = 0; n < variables * lanes; n += LINE_DOUBLES) {
            __builtin_prefetch(ahead + n);
        }
        if (spare == 0 || (block + 1) % layout->blocks != 0) {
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
        sums[v] += sum[0] + sum[1];
    }
}

static void add_part(void *context, int member, int part) {
    Summing *summing = context;
    int first = (int)((int64_t)summing->blocks * part / summing->parts);
    int end = (int)((int64_t)summing->blocks * (part + 1) / summing->parts);
    (void)member;
    for (int v = 0; v < LWFR_MAX_VARIABLES; v++) {
        summing->sums[part][v] = 0;
    }
    for (; first < end; first += RUN_BLOCKS) {
        add_run(summing, first, MIN(first + RUN_BLOCKS, end), summing->sums[part]);
    }
}

void lwfr_solver_totals(const LwfrSolver *solver, double *totals) {
    const LwfrProblem *problem = solver->step.problem;
    Summing summing;
    summing.step = &solver->step;
    summing.blocks = (int)lwfr_layout_block_count(&solver->step.layout);
    summing.parts = MAX(1, MIN(summing.blocks / PART_BLOCKS, MAX_PARTS));
    lwfr_team_run(solver->team, summing.parts, add_part, &summing);
    for (int v = 0; v < problem->equation.variable_count; v++) {
        long double sum = 0;
        for (int part = 0; part < summing.parts; part++) {
            sum += summing.sums[part][v];
        }
        totals[v] = (double)(sum * lwfr_axis_spacing(&problem->axes[0]) *
                             lwfr_axis_spacing(&problem->axes[1]));
    }
}
