/* What a job's keys mean, and what is said about each mistake. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/job.h"

#define SQUARE "'domain': {'x': [0, 1], 'y': [0, 2], 'cells': 4}"

/* The JSON here has single quotes, to spare the backslashes. */
static json_t *object(const char *members) {
    char *text = NULL;
    assert_true(asprintf(&text, "{%s}", members) > 0);
    for (char *quote = strchr(text, '\''); quote != NULL; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    json_t *value = json_loads(text, 0, NULL);
    free(text);
    assert_non_null(value);
    return value;
}

/* A small valid job, in which the given top-level members are replaced. */
static json_t *document(const char *changes) {
    json_t *job = object("'equation': 'ten_moment', 'domain': {'x': [0, 1], 'cells': 10},"
                         "'initial': {'rho': 1, 'p11': 1, 'p22': 1}, 'boundary': 'outflow',"
                         "'time': {'end': 0.3}");
    json_object_update_new(job, object(changes));
    return job;
}

static LwfrJob *accepted(json_t *sent) {
    LwfrJob *job = NULL;
    json_t *mistakes = NULL;
    if (lwfr_job_from_json(sent, &job, &mistakes) != LWFR_JOB_ACCEPTED) {
        fail_msg("refused: %s", json_dumps(mistakes, 0));
    }
    json_decref(sent);
    return job;
}

static json_t *refused(json_t *sent) {
    LwfrJob *job = NULL;
    json_t *mistakes = NULL;
    assert_int_equal(lwfr_job_from_json(sent, &job, &mistakes), LWFR_JOB_INVALID);
    json_decref(sent);
    return mistakes;
}

static const char *said(const json_t *mistakes, size_t index, const char *key) {
    return json_string_value(json_object_get(json_array_get(mistakes, index), key));
}

static double constant(const LwfrJob *job, LwfrFormula formula) {
    double value = NAN;
    assert_true(lwfr_formula_is_constant(job->problem.formulas, formula, &value));
    return value;
}

static void defaults_are_filled_in(void **state) {
    (void)state;
    LwfrJob *job = accepted(document(""));
    json_t *expected = object(
        "'name': '', 'description': '', 'tags': [], 'priority': 0,"
        "'equation': {'type': 'ten_moment'}, 'domain': {'x': [0, 1], 'cells': [10]},"
        "'parameters': {}, 'tables': {}, 'initial': {'rho': 1, 'v1': 0, 'v2': 0, 'p11': 1, 'p12': "
        "0, 'p22': 1},"
        "'exact': {}, 'boundary': {'left': {'type': 'outflow'}, 'right': {'type': 'outflow'}},"
        "'source': {'axes': ['x'], 'terms': {}}, 'scheme': {'degree': 3, 'cfl_safety': 0.95,"
        "'limiter': {'type': 'sharp'},"
        "'limit_flux': true, 'limit_source': true}, 'time': {'end': 0.3},"
        "'output': {'frames': 10, 'formats': ['netcdf', 'csv'], 'probes': {}, "
        "'checkpoint_seconds': 60},"
        "'resources': {'threads': 1, 'ranks': 1}");
    assert_true(json_equal(job->spec, expected));
    const LwfrProblem *problem = &job->problem;
    assert_true(problem->dimensions == 1 && problem->axes[1].cells == 1);
    assert_true(constant(job, problem->initial[1]) == 0 && problem->exact[0] == LWFR_NO_FORMULA);
    assert_true(problem->output.csv && problem->output.time_count == 11);
    assert_true(problem->output.times[0] == 0 && problem->output.times[10] == 0.3);
    json_decref(expected);
    lwfr_job_destroy(job);
}

static void settings_reach_the_problem(void **state) {
    (void)state;
    LwfrJob *job = accepted(document(
        SQUARE ", 'equation': {'type': 'euler', 'gamma': '5/3'}, 'initial': {'rho': 1, 'p': 2},"
               "'priority': 7, 'source': {'potential': 'y', 'axes': ['y'], 'terms': {'E': 'p'}},"
               "'scheme': {'degree': 2, 'limiter': {'type': 'tvb', 'm': 7, 'beta': 1.5},"
               "'limit_source': false}, 'time': {'end': 1, 'step': 'dy/100'},"
               "'boundary': {'left': 'periodic', 'right': 'periodic', 'top': 'wall', 'bottom':"
               "[{'type': 'state', 'where': 'x', 'state': {'rho': 3, 'p': 1}}, 'outflow']}"));
    const LwfrProblem *problem = &job->problem;
    assert_true(job->priority == 7 && problem->equation.constants[0].value == 5.0 / 3);
    assert_true(problem->axes[1].upper == 2 && problem->axes[1].cells == 4);
    assert_true(!problem->source.axes[0] && problem->source.axes[1]);
    assert_int_equal(problem->source.terms[3], lwfr_formula_input(LWFR_INPUT_PRIMITIVE + 3));
    const LwfrScheme *scheme = &problem->scheme;
    assert_true(scheme->limiter == LWFR_LIMITER_TVB && scheme->tvb_m == 7);
    assert_true(scheme->tvb_beta == 1.5 && scheme->limit_flux && !scheme->limit_source);
    assert_true(problem->time.step == 0.005 && problem->time.max_step == 0);
    const LwfrBoundary *bottom = &problem->boundary[LWFR_BOTTOM];
    assert_true(bottom->piece_count == 2 && bottom->pieces[1].type == LWFR_BOUNDARY_OUTFLOW);
    assert_int_equal(bottom->pieces[0].where, lwfr_formula_input(LWFR_INPUT_X));
    assert_true(constant(job, bottom->pieces[0].state[0]) == 3);
    assert_int_equal(problem->boundary[LWFR_TOP].pieces[0].type, LWFR_BOUNDARY_WALL);
    assert_true(job->estimate.points == 144 && fabs(job->estimate.steps - 200) <= 10);
    assert_true(job->estimate.output_bytes == 11 * 8 * 144 * 5);
    lwfr_job_destroy(job);
}

static void filled_in_job_stays_editable(void **state) {
    (void)state;
    LwfrJob *job = accepted(document("'parameters': {'h': '2*w', 'w': 'dx', 'L': 1},"
                                     "'domain': {'x': [0, 'L'], 'cells': 4},"
                                     "'time': {'end': 'L', 'max_step': 'h'}"));
    assert_true(job->problem.time.max_step == 0.5);
    json_t *edited = json_deep_copy(job->spec);
    json_object_update_new(json_object_get(edited, "parameters"), object("'L': 8"));
    json_object_update_new(json_object_get(edited, "domain"), object("'cells': 16"));
    LwfrJob *again = accepted(edited);
    assert_true(again->problem.time.max_step == 1 && again->problem.output.times[5] == 4);
    lwfr_job_destroy(again);
    lwfr_job_destroy(job);
}

static void times_are_sorted_and_distinct(void **state) {
    (void)state;
    LwfrJob *job = accepted(document("'output': {'times': [0.1000001, '3*0.1', 0.1, 0, '0.1']}"));
    const double expected[] = {0, 0.1, 0.1000001, 0.3};
    assert_int_equal(job->problem.output.time_count, 4);
    assert_memory_equal(job->problem.output.times, expected, sizeof expected);
    lwfr_job_destroy(job);
}

/* Each has just one mistake, so an echo of it elsewhere fails the test. */
static const struct {
    const char *changes, *pointer, *words;
} cases[] = {
    {"'equation': null", "/equation", "is required"},
    {"'equation': 'ten-moment', 'parameters': {'a': 'rho'}", "/equation", "mean \"ten_moment\""},
    {"'equation': {'type': 'ten_moment', 'gamma': 2}", "/equation/gamma", "unknown key"},
    {"'a/b~': 1", "/a~1b~0", "unknown key"},
    {"'Scheme': {'DEGREE': 5}", "/Scheme/DEGREE", "from 1 to 4, not 5"},
    {"'TIME': {'end': 1}", "/TIME", "duplicate key"},
    {"'name': 3", "/name", "expected text"},
    {"'tags': ['a', null]", "/tags/1", "not null"},
    {"'domain': null", "/domain", "is required"},
    {"'domain': {'x': [0, 1], 'cell': 4}", "/domain/cell", "mean \"cells\""},
    {"'domain': {'x': [1, 1], 'cells': 4}", "/domain/x", "must be below"},
    {"'domain': {'x': [0,5, 1,5], 'cells': 4}", "/domain/x", "decimal comma"},
    {"'domain': {'x': [1e15, 1.0000000000001e15], 'cells': 4}", "/domain/x", "too small"},
    {"'domain': {'x': [0, 1], 'cells': [4, 4]}", "/domain/cells", "1-D"},
    {"'domain': {'x': [0, 1], 'cells': 2.5}", "/domain/cells", "whole number"},
    {"'domain': {'x': [0, 1], 'cells': '1,000'}", "/domain/cells", "thousands separator"},
    {"'domain': {'x': [0, 1], 'y': [0, 1], 'cells': 65536}", "/domain/cells", "too many"},
    {"'domain': {'x': [0, 'h'], 'cells': 4}, 'parameters': {'h': 'dx'}", "/domain/x/1",
     "\"h\" depends on \"dx\""},
    {"'parameters': {'a': 'b', 'b': 'c', 'c': 'b'}", "/parameters/b", "b -> c -> b"},
    {"'parameters': {'a': '1 +'}, 'exact': {'rho': 'a', 'v1': 'a'}", "/parameters/a", "column"},
    {"'parameters': {'width': 1, 'unused': 'widht'}", "/parameters/unused", "width"},
    {"'parameters': {'sin': 1}", "/parameters/sin", "built-in"},
    {"'parameters': {'dx': 1}", "/parameters/dx", "built-in"},
    {"'parameters': {'E11': 1}", "/parameters/E11", "variable of ten_moment"},
    {"'parameters': {'2a': 1}", "/parameters/2a", "cannot name"},
    {"'initial': {'rho': 1, 'p11': 1}", "/initial/p22", "is required"},
    {"'initial': {'rho': 1, 'p11': 'rho', 'p22': 1}", "/initial/p11",
     "may use the variables of the solution"},
    {"'initial': {'rho': 1, 'p11': 1, 'p12': 2, 'p22': 1}", "/initial", "x = "},
    {"'exact': {'rho': 'y'}", "/exact/rho", "1-D"},
    {"'exact': {'rho': '1/0'}", "/exact/rho", "infinite"},
    {"'boundary': {'left': 'wall'}", "/boundary/right", "is required"},
    {"'boundary': {'left': 'periodic', 'right': 'wall'}", "/boundary/left", "periodic too"},
    {"'boundary': {'left': 'wall', 'right': 'wall', 'top': 'wall'}", "/boundary/top", "1-D"},
    {"'boundary': {'left': ['wall', 'outflow'], 'right': 'wall'}", "/boundary/left/0/where",
     "each piece but the last"},
    {"'boundary': {'type': 'wall', 'where': 'x'}", "/boundary/where", "last piece"},
    {"'boundary': [{'type': 'wall', 'where': 't'}, 'periodic']", "/boundary/1", "whole side"},
    {"'boundary': []", "/boundary", "not a list"},
    {SQUARE ", 'boundary': 'state'", "/boundary/state", "is required"},
    {"'boundary': {'left': 'wall', 'Right': {'type': 'state',"
     "'state': {'rho': -1, 'p11': 1, 'p22': 1}}}",
     "/boundary/Right", "density"},
    {"'source': {'axes': ['y']}", "/source/axes", "1-D"},
    {"'source': {'potential': 'W'}, 'parameters': {'W': '2*q', 'q': 'p11'}", "/source/potential",
     "\"W\" depends on \"p11\""},
    {"'scheme': {'cfl_safety': 1.5}", "/scheme/cfl_safety", "at most 1, not 1.5"},
    {"'scheme': {'limiter': {'m': 1}}", "/scheme/limiter/type", "is required"},
    {"'scheme': {'limit_flux': 1}", "/scheme/limit_flux", "true or false"},
    {"'time': {'end': 0}", "/time/end", "greater than 0"},
    {"'time': {'end': 'x'}", "/time/end", "must be a constant"},
    {"'time': {'end': '0,5'}", "/time/end", "comma"},
    {"'time': {'end': 1e30}", "/time", "steps"},
    {"'output': {'frames': 10000}", "/output/frames", "to 9999"},
    {"'output': {'times': [0.1, 0.4]}", "/output/times/1", "after the end"},
    {"'output': {'times': [0,1, 0,2]}, 'time': {'end': 3}", "/output/times", "decimal commas"},
    {"'equation': {'type': 'custom'}", "/equation/variables", "is required"},
    {"'tables': []", "/tables", "expected an object"},
    {"'output': {'probes': []}", "/output/probes", "expected an object"},
    {"'output': {'checkpoint_seconds': 0}", "/output/checkpoint_seconds", "greater than 0"},
    {"'resources': {'wall_second': 5}", "/resources/wall_second", "mean \"wall_seconds\""},
    {"'resources': {'ranks': 0}", "/resources/ranks", "from 1"},
};

static void each_mistake_is_named_once(void **state) {
    (void)state;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        json_t *mistakes = refused(document(cases[i].changes));
        if (json_array_size(mistakes) != 1 ||
            strcmp(said(mistakes, 0, "pointer"), cases[i].pointer) != 0 ||
            strstr(said(mistakes, 0, "message"), cases[i].words) == NULL) {
            fail_msg("%s gave %s", cases[i].changes, json_dumps(mistakes, 0));
        }
        json_decref(mistakes);
    }
}

/* a0 uses a1, and so on to the last. */
static json_t *chain(int length, bool backwards) {
    json_t *job = document("'parameters': {}");
    for (int i = 0; i < length; i++) {
        int link = backwards ? length - 1 - i : i;
        char name[16];
        snprintf(name, sizeof name, "a%d", link);
        json_object_set_new(json_object_get(job, "parameters"), name,
                            link + 1 < length ? json_sprintf("a%d", link + 1) : json_integer(1));
    }
    return job;
}

static void chains_have_one_limit_in_either_order(void **state) {
    (void)state;
    for (int backwards = 0; backwards < 2; backwards++) {
        lwfr_job_destroy(accepted(chain(32, backwards)));
        json_t *mistakes = refused(chain(33, backwards));
        assert_non_null(strstr(said(mistakes, 0, "message"), "at most 32"));
        json_decref(mistakes);
    }
}

static void reports_are_bounded_and_printable(void **state) {
    (void)state;
    json_t *job = document("");
    for (int i = 0; i < 1000; i++) {
        /* The key is quoted up to a byte that falls inside a character. */
        char key[80];
        snprintf(key, sizeof key, "\033%058dπ", i);
        json_object_set_new(job, key, json_true());
    }
    json_t *mistakes = refused(job);
    assert_int_equal(json_array_size(mistakes), 101);
    assert_null(strpbrk(said(mistakes, 0, "message"), "\033\xCF"));
    assert_non_null(strstr(said(mistakes, 100, "message"), "more mistakes"));
    json_decref(mistakes);
}

static void verdict_tells_syntax_from_content(void **state) {
    (void)state;
    LwfrJob *job = NULL;
    json_t *mistakes = NULL;
    assert_int_equal(lwfr_job_read(NULL, 0, &job, &mistakes), LWFR_JOB_MALFORMED);
    json_decref(mistakes);
    assert_int_equal(lwfr_job_read("[]]", 3, &job, &mistakes), LWFR_JOB_MALFORMED);
    json_decref(mistakes);
    assert_int_equal(lwfr_job_read("[]]", 2, &job, &mistakes), LWFR_JOB_INVALID);
    assert_string_equal(said(mistakes, 0, "pointer"), "");
    json_decref(mistakes);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_are_filled_in),
        cmocka_unit_test(settings_reach_the_problem),
        cmocka_unit_test(filled_in_job_stays_editable),
        cmocka_unit_test(times_are_sorted_and_distinct),
        cmocka_unit_test(each_mistake_is_named_once),
        cmocka_unit_test(chains_have_one_limit_in_either_order),
        cmocka_unit_test(reports_are_bounded_and_printable),
        cmocka_unit_test(verdict_tells_syntax_from_content),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
