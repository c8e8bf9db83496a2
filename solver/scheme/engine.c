#include "solver/scheme/engine.h"

#include <math.h>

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

void lwfr_engine_run(LwfrSolver *solver, LwfrPass pass, LwfrTally *tally) {
    const LwfrLayout *layout = &solver->step.layout;
    LwfrTile all = {0, layout->blocks, 0, layout->rows};
    unsigned before = flush_denormals();
    solver->kernel->run(&solver->step, pass, all, solver->work, tally);
    restore_denormals(before);
}

LwfrTally lwfr_tally_empty(void) {
    LwfrTally tally = {0};
    for (int k = 0; k < LWFR_MAX_CONSTRAINTS; k++) {
        tally.least[k] = INFINITY;
    }
    return tally;
}

void lwfr_engine_accept(LwfrSolver *solver, const LwfrTally *tally) {
    LwfrRecord *record = &solver->record;
    double *previous = solver->step.now;
    solver->step.now = solver->step.next;
    solver->step.next = previous;
    solver->pace.rate = tally->rate;
    record->limited.flux += tally->limited.flux;
    record->limited.source += tally->limited.source;
    record->limited.scaling += tally->limited.scaling;
    record->limited.shock += tally->limited.shock;
    for (int k = 0; k < solver->step.problem->equation.constraint_count; k++) {
        record->least[k] = tally->least[k];
        if (record->steps == 0 || tally->least[k] < record->minima[k]) {
            record->minima[k] = tally->least[k];
        }
    }
}

LwfrPlace lwfr_fault_place(const LwfrSolver *solver, const LwfrFault *fault) {
    const LwfrProblem *problem = solver->step.problem;
    return lwfr_place_name(problem, lwfr_axis_position(&problem->axes[0], fault->i, 0.5),
                           lwfr_axis_position(&problem->axes[1], fault->j, 0.5),
                           solver->record.time);
}
