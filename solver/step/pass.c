#include "solver/step/pass.h"

#include <math.h>
#include <sys/param.h>

#ifdef __x86_64__
#include <xmmintrin.h>

/* The tail of a Gaussian or of a wave reaches denormal numbers, which cost some x86 processors a
 * hundred times more than others. They are flushed to zero while a kernel runs. */
static unsigned flush_denormals(void) {
    enum { FLUSH_TO_ZERO = 0x8000, DENORMALS_ARE_ZERO = 0x40 };
    unsigned before = _mm_getcsr();
    _mm_setcsr(before | FLUSH_TO_ZERO | DENORMALS_ARE_ZERO);
    return before;
}

static void restore_denormals(unsigned before) {
    _mm_setcsr(before);
}
#else
static unsigned flush_denormals(void) {
    return 0;
}

static void restore_denormals(unsigned before) {
    (void)before;
}
#endif

typedef struct {
    const LwfrTiling *tiling;
    LwfrTileVisitor *visit;
    void *context;
} Visit;

static void visit_tile(void *context, int member, int index) {
    const Visit *visit = context;
    unsigned before = flush_denormals();
    visit->visit(visit->context, member, lwfr_tiling_tile(visit->tiling, index));
    restore_denormals(before);
}

void lwfr_tiles_run(const LwfrSolver *solver, LwfrTileVisitor *visit, void *context) {
    lwfr_team_run(solver->team, solver->tiling.count, visit_tile,
                  &(Visit){&solver->tiling, visit, context});
}

typedef struct {
    const LwfrSolver *solver;
    LwfrPass pass;
} Round;

static void run_tile(void *context, int member, LwfrTile tile) {
    const Round *round = context;
    const LwfrSolver *solver = round->solver;
    LwfrThread *thread = &solver->threads[member];
    solver->kernel->run(&solver->step, round->pass, tile, thread->work, &thread->tally);
}

static void add_limited(LwfrLimited *sum, const LwfrLimited *part) {
    sum->flux += part->flux;
    sum->source += part->source;
    sum->scaling += part->scaling;
    sum->shock += part->shock;
    sum->dry += part->dry;
}

/* Nothing here rounds, so it does not matter which thread had which tile. */
void lwfr_tally_merge(LwfrTally *tally, const LwfrTally *part) {
    add_limited(&tally->limited, &part->limited);
    for (int k = 0; k < LWFR_MAX_CONSTRAINTS; k++) {
        tally->least[k] = MIN(part->least[k], tally->least[k]);
    }
    tally->rate = MAX(tally->rate, part->rate);
    tally->source_rate = MAX(tally->source_rate, part->source_rate);
    tally->halvings = MAX(tally->halvings, part->halvings);
    tally->has_shock |= part->has_shock;
    tally->is_sonic |= part->is_sonic;
    tally->bad_boundary |= part->bad_boundary;
    lwfr_fault_merge(&tally->fault, &part->fault);
}

/* A wish to stop travels with the tally, and so costs no message of its own. */
typedef struct {
    LwfrTally tally;
    bool stopped;
} Report;

static void merge_reports(void *higher, const void *lower, size_t size) {
    Report *report = higher;
    const Report *other = lower;
    (void)size;
    lwfr_tally_merge(&report->tally, &other->tally);
    report->stopped |= other->stopped;
}

void lwfr_pass_run(LwfrSolver *solver, LwfrPass pass, LwfrTally *tally) {
    for (int member = 0; member < solver->tiling.threads; member++) {
        solver->threads[member].tally = lwfr_tally_empty();
    }
    lwfr_tiles_run(solver, run_tile, &(Round){solver, pass});
    Report report = {solver->threads[0].tally, lwfr_solver_is_stopped(solver)};
    for (int member = 1; member < solver->tiling.threads; member++) {
        lwfr_tally_merge(&report.tally, &solver->threads[member].tally);
    }
    lwfr_ranks.reduce(&report, sizeof report, merge_reports);
    lwfr_tally_merge(tally, &report.tally);
    solver->stopped = report.stopped;
}

void lwfr_halos_exchange(const LwfrSolver *solver, double *solution, int depth) {
    const LwfrLayout *layout = &solver->step.layout;
    lwfr_subdomain_exchange(&solver->subdomain, layout, solution,
                            (size_t)layout->vectors * layout->lanes, depth);
}

LwfrTally lwfr_tally_empty(void) {
    LwfrTally tally = {0};
    for (int k = 0; k < LWFR_MAX_CONSTRAINTS; k++) {
        tally.least[k] = INFINITY;
    }
    return tally;
}

void lwfr_pass_accept(LwfrSolver *solver, const LwfrTally *tally) {
    LwfrRecord *record = &solver->record;
    double *previous = solver->step.now;
    solver->step.now = solver->step.next;
    solver->step.next = previous;
    /* Only these look beyond the layer that a sweep predicts beside its own. */
    bool looks_further = (solver->features & (LWFR_FEATURE_BLEND | LWFR_FEATURE_SHARP)) ||
                         solver->step.problem->diffusion != NULL;
    lwfr_halos_exchange(solver, solver->step.now, looks_further ? LWFR_HALO_LAYERS : 1);
    solver->control.rate = tally->rate;
    solver->control.has_shock = tally->has_shock;
    record->is_sonic = tally->is_sonic;
    add_limited(&record->limited, &tally->limited);
    for (int k = 0; k < solver->step.problem->equation.constraint_count; k++) {
        record->least[k] = tally->least[k];
        if (record->steps + record->diffusion.steps == 0 || tally->least[k] < record->minima[k]) {
            record->minima[k] = tally->least[k];
        }
    }
}

LwfrPlace lwfr_fault_place(const LwfrSolver *solver, const LwfrFault *fault) {
    const LwfrProblem *problem = solver->step.problem;
    int rows = problem->axes[1].cells;
    int cell[] = {fault->i, fault->j % rows, fault->j / rows};
    double centre[LWFR_AXES];
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        centre[axis] = lwfr_axis_position(&problem->axes[axis], cell[axis], 0.5);
    }
    return lwfr_place_name(problem, centre, solver->record.time);
}
