#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "api/job.h"
#include "solver/mesh/basis.h"
#include "solver/solver.h"

/* tests.mk links this program so that the library's allocations come through here. */
static int allocations;

#define COUNTED(type, name, parameters, arguments)                                                 \
    type __real_##name parameters;                                                                 \
    type __wrap_##name parameters;                                                                 \
    type __wrap_##name parameters {                                                                \
        allocations++;                                                                             \
        return __real_##name arguments;                                                            \
    }
/* clang-format off */
COUNTED(void *, malloc, (size_t size), (size))
COUNTED(void *, calloc, (size_t count, size_t size), (count, size))
COUNTED(void *, realloc, (void *old, size_t size), (old, size))
COUNTED(void *, aligned_alloc, (size_t alignment, size_t size), (alignment, size))
COUNTED(int, posix_memalign, (void **out, size_t alignment, size_t size), (out, alignment, size))
/* clang-format on */

static const char BUSY_JOB[] =
    "{\"equation\": \"ten_moment\","
    " \"domain\": {\"x\": [0, 1], \"y\": [0, 1], \"cells\": [11, 3]},"
    " \"initial\": {\"rho\": \"x < 0.4 ? 1 : 0.01\", \"p11\": \"x < 0.4 ? 1 : 1e-4\", \"p22\": 1},"
    " \"boundary\": {\"right\": \"outflow\", \"bottom\": \"wall\", \"top\": \"wall\", \"left\":"
    "   {\"type\": \"state\", \"state\": {\"rho\": \"1 + t\", \"p11\": 1, \"p22\": 1}}},"
    " \"source\": {\"potential\": \"sin(x*y - t)\", \"terms\": {\"E22\": \"-p22*exp(x)*t\"}},"
    " \"time\": {\"end\": 1}}";

static const char VACUUM_JOB[] =
    "{\"equation\": \"ten_moment\", \"domain\": {\"x\": [-0.5, 0.5], \"cells\": 50},"
    " \"initial\": {\"rho\": 1, \"v1\": \"5*sign(x)\", \"p11\": 2, \"p22\": 2},"
    " \"boundary\": \"outflow\", \"scheme\": {\"limiter\": \"none\"}, \"time\": {\"end\": 0.05}}";

static LwfrJob *read_job(const char *text) {
    LwfrJob *job = NULL;
    json_t *mistakes = NULL;
    assert_int_equal(lwfr_job_read(text, strlen(text), &job, &mistakes), LWFR_JOB_ACCEPTED);
    return job;
}

/* Runs until the end, or until a step's means are not admissible. */
static LwfrRecord run_until_rejected(const LwfrProblem *problem) {
    LwfrSolver *solver = NULL;
    LwfrError error;
    assert_int_equal(lwfr_solver_create(problem, &solver, &error), LWFR_OK);
    const LwfrRecord *record = lwfr_solver_record(solver);
    while (record->time < problem->time.end && record->rejected_steps == 0) {
        lwfr_solver_step(solver, problem->time.end, &error);
    }
    LwfrRecord last = *record;
    lwfr_solver_destroy(solver);
    return last;
}

static void means_turn_inadmissible_without_the_scaling_limiter(void **unused) {
    LwfrJob *job = read_job(VACUUM_JOB);
    (void)unused;
    LwfrRecord with = run_until_rejected(&job->problem);
    assert_true(with.limited.scaling > 0);
    assert_int_equal(with.rejected_steps, 0);

    job->problem.scheme.skip_scaling = true;
    assert_true(run_until_rejected(&job->problem).rejected_steps > 0);
    lwfr_job_destroy(job);
}

static void a_step_allocates_nothing(void **unused) {
    LwfrJob *job = read_job(BUSY_JOB);
    LwfrSolver *solver = NULL;
    LwfrError error;
    (void)unused;
    assert_int_equal(lwfr_solver_create(&job->problem, &solver, &error), LWFR_OK);
    assert_true(allocations > 0);

    allocations = 0;
    for (int step = 0; step < 20; step++) {
        assert_int_equal(lwfr_solver_step(solver, 1, &error), LWFR_OK);
    }
    assert_int_equal(allocations, 0);
    assert_true(lwfr_solver_record(solver)->limited.shock > 0);
    lwfr_solver_destroy(solver);
    lwfr_job_destroy(job);
}

static void gauss_rules_are_exact_to_their_degree(void **unused) {
    (void)unused;
    for (int count = 1; count <= LWFR_MAX_DEGREE + 3; count++) {
        double nodes[LWFR_MAX_DEGREE + 3];
        double weights[LWFR_MAX_DEGREE + 3];
        lwfr_gauss_rule(count, nodes, weights);
        for (int power = 0; power < 2 * count; power++) {
            double sum = 0;
            for (int p = 0; p < count; p++) {
                sum += weights[p] * pow(nodes[p], power);
            }
            assert_true(fabs(sum - 1.0 / (power + 1)) < 1e-15);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(means_turn_inadmissible_without_the_scaling_limiter),
        cmocka_unit_test(a_step_allocates_nothing),
        cmocka_unit_test(gauss_rules_are_exact_to_their_degree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
