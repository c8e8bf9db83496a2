/* `from`: the stored frame that a job starts from, and what `initial` then changes.
 *
 * Only the run reads the whole frame. Checks and estimates see a sample of it, which stands in the
 * problem's initial formulas as a table for each variable. */
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "api/frame_sample.h"
#include "api/job/limits.h"
#include "api/job/sections.h"
#include "solver/formula/nearest.h"
#include "solver/formula/substitute.h"
#include "solver/try.h"
#include "solver/view/overlap.h"

#define FORMS                                                                                      \
    "{\"job\": 12, \"frame\": \"last\"} in the service, or {\"file\": \"results/frame-0003.nc\"} " \
    "for the command"

static void read_frame_number(const Field *field, LwfrFrameName *name) {
    double number = 0;
    if (field->value != NULL &&
        (field_is_number(field, &number) || !json_is_string(field->value))) {
        name->frame = field_count(field, 0, MAX_FRAMES, 0);
    } else {
        field_keyword(field, WORDS("last"), 0);
    }
}

static void read_name(Field *field, LwfrFrameName *name) {
    static const char *const keys[] = {"job", "frame", "file"};
    if (!json_is_object(field->value)) {
        field_refuse_kind(field, FORMS);
        return;
    }
    field_open(field, WORDS_OF(keys));
    Field job = field_member(field, "job");
    Field frame = field_member(field, "frame");
    Field file = field_member(field, "file");
    if (file.value == NULL) {
        if (!file.misspelt && field_require(&job, "write " FORMS)) {
            name->job = field_count(&job, 1, INT_MAX, 1);
            read_frame_number(&frame, name);
        }
    } else if (job.value != NULL || frame.value != NULL) {
        field_refuse(job.value != NULL ? &job : &frame,
                     "a \"file\" is one frame already; write " FORMS);
    } else if (json_string_length(file.value) == 0) {
        field_refuse_kind(&file, "the path of a frame");
    } else {
        name->file = json_string_value(field_keep(&file, json_incref(file.value)));
    }
}

/* A new sample, or NULL after a mistake. */
static json_t *find_sample(Field *field, const LwfrReading *reading) {
    LwfrFrameName name = {.frame = LWFR_LAST_FRAME};
    size_t earlier = json_array_size(field->mistakes->list);
    read_name(field, &name);
    if (json_array_size(field->mistakes->list) > earlier || lwfr_mistakes_full(field->mistakes)) {
        return NULL;
    }
    Field place = field_member(field, name.file != NULL ? "file" : "job");
    if (reading->find_frame == NULL) {
        field_refuse(&place, "no stored frames can be reached from here");
        return NULL;
    }
    LwfrError error;
    json_t *sample = reading->find_frame(reading->context, &name, &error);
    if (sample == NULL) {
        field_report(&place, &error);
    } else if (name.frame != LWFR_LAST_FRAME) {
        /* The last one may change while that job runs. */
        Field frame = field_member(field, "frame");
        field_keep_number(&frame, name.frame);
    }
    return sample;
}

static LwfrStatus check_domain(const json_t *sample, const LwfrProblem *problem, LwfrError *error) {
    const json_t *domain = json_object_get(sample, "domain");
    const char *geometry = json_string_value(json_object_get(sample, "geometry"));
    if (strcmp(geometry, lwfr_geometry_names[problem->geometry]) != 0) {
        return lwfr_fail(error, LWFR_INVALID_INPUT, "the frame is %s, and cannot start a %s job",
                         geometry, lwfr_geometry_names[problem->geometry]);
    }
    if (json_array_size(domain) > (size_t)problem->dimensions) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "the frame is %zu-D, and cannot start a %d-D job", json_array_size(domain),
                         problem->dimensions);
    }
    for (size_t a = 0; a < json_array_size(domain); a++) {
        const LwfrAxis *axis = &problem->axes[a];
        LwfrAxis old = {.lower = json_number_value(json_array_get(json_array_get(domain, a), 0)),
                        .upper = json_number_value(json_array_get(json_array_get(domain, a), 1))};
        double slack = lwfr_overlap_slack(&old);
        if (axis->lower < old.lower - slack || axis->upper > old.upper + slack) {
            return lwfr_fail(error, LWFR_INVALID_INPUT,
                             "the frame covers %c from %.14g to %.14g, but the domain runs from "
                             "%.15g to %.15g; keep it within the frame",
                             (int)('x' + a), fabs(old.lower) < slack ? 0 : old.lower,
                             fabs(old.upper) < slack ? 0 : old.upper, axis->lower, axis->upper);
        }
    }
    return LWFR_OK;
}

/* Copies the list of an axis or of a field. A null, as in a solid, takes the value of the point
 * before it, so that every point holds some state of the fluid. */
static size_t copy_list(const json_t *list, double *numbers) {
    size_t count = MIN(json_array_size(list), LWFR_FRAME_SAMPLE_POINTS);
    double latest = NAN;
    for (size_t i = 0; i < 2 * count; i++) {
        const json_t *item = json_array_get(list, i % count);
        latest = numbers[i % count] = json_is_null(item) ? latest : json_number_value(item);
    }
    return count;
}

static LwfrStatus make_index(const json_t *sample, LwfrFormulas *formulas, LwfrFormula *index,
                             LwfrError *error) {
    double places[LWFR_AXES][LWFR_FRAME_SAMPLE_POINTS];
    size_t count[LWFR_AXES];
    for (int a = 0; a < LWFR_AXES; a++) {
        count[a] = copy_list(json_object_get(sample, lwfr_axis_name(a)), places[a]);
    }
    return lwfr_nearest_index(formulas, count, (const double *[]){places[0], places[1], places[2]},
                              index, error);
}

/* A variable that may be left out of other jobs' data may be missing here, if `initial` sets it. */
static LwfrStatus take_variable(const json_t *sample, LwfrFormula index, int v, LwfrJob *job,
                                LwfrError *error) {
    LwfrProblem *problem = &job->problem;
    const char *name = problem->equation.primitive[v];
    double values[LWFR_FRAME_SAMPLE_POINTS];
    size_t count = copy_list(json_object_get(json_object_get(sample, "fields"), name), values);
    if (count > 0) {
        return lwfr_nearest_value(problem->formulas, values, count, index, &problem->initial[v],
                                  error);
    }
    if (!problem->equation.defaults_to_zero[v]) {
        return lwfr_fail(
            error, LWFR_INVALID_INPUT,
            "the frame has no \"%s\"; start from a job with the same primitive variables, "
            "or from one that stores the missing ones in output.fields",
            name);
    }
    job->from.is_absent[v] = true;
    return lwfr_formula_constant(problem->formulas, 0, &problem->initial[v], error);
}

static LwfrStatus take_sample(const json_t *sample, LwfrJob *job, LwfrError *error) {
    LwfrProblem *problem = &job->problem;
    LwfrFormula index = LWFR_NO_FORMULA;
    LWFR_TRY(check_domain(sample, problem, error));
    LWFR_TRY(make_index(sample, problem->formulas, &index, error));
    for (int v = 0; v < problem->equation.variable_count; v++) {
        LWFR_TRY(take_variable(sample, index, v, job, error));
    }
    const char *path = json_string_value(json_object_get(sample, "path"));
    job->from.path = strdup(path != NULL ? path : "");
    job->from.bytes = json_number_value(json_object_get(sample, "bytes"));
    problem->time.start = json_number_value(json_object_get(sample, "time"));
    problem->from = &job->from;
    return job->from.path != NULL
               ? LWFR_OK
               : lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory for the frame's path");
}

/* The input that a primitive variable's name stands for. */
static int primitive_input(const LwfrEquation *equation, int v) {
    int same =
        custom_find_name(equation->conserved, equation->variable_count, equation->primitive[v]);
    return same >= 0 ? LWFR_INPUT_CONSERVED + same : LWFR_INPUT_PRIMITIVE + v;
}

static void read_changes(Names *names, Field *field, LwfrJob *job) {
    LwfrProblem *problem = &job->problem;
    const LwfrEquation *equation = &problem->equation;
    int variables = equation->variable_count;
    if (variables == 0 || !field_open(field, (Words){equation->primitive, (size_t)variables})) {
        return;
    }
    LwfrFormula images[LWFR_INPUT_COUNT] = {0};
    LwfrInputs allowed = LWFR_USES_SPACE | LWFR_USES_TIME | LWFR_USES_PRIMITIVE;
    for (int v = 0; v < variables; v++) {
        images[primitive_input(equation, v)] = problem->initial[v];
        allowed |= LWFR_USES(primitive_input(equation, v));
    }
    for (int v = 0; v < variables; v++) {
        Field member = field_member(field, equation->primitive[v]);
        if (problem->from != NULL && job->from.is_absent[v]) {
            field_require(&member, "the frame does not have this variable");
        }
        LwfrFormula change = job->from.changes[v] = names_formula(names, &member, OF_STATE);
        LwfrError error;
        if (lwfr_formula_inputs(problem->formulas, change) & ~allowed) {
            field_refuse(
                &member,
                "this may use the frame's primitive variables, but not its conserved ones");
        } else if (change != LWFR_NO_FORMULA) {
            problem->initial[v] = change;
            if (lwfr_formula_substitute(problem->formulas, images, &problem->initial[v], 1,
                                        &error) != LWFR_OK) {
                field_report(&member, &error);
            }
        }
    }
}

void section_from(Names *names, const Field *root, const LwfrReading *reading, LwfrJob *job) {
    Field field = field_member(root, "from");
    json_t *sample = find_sample(&field, reading);
    LwfrError error;
    bool is_judged = sample != NULL && job->problem.dimensions > 0 &&
                     !section_domain_is_at_fault(root->mistakes);
    /* Until then the times have no start to be judged against. */
    job->problem.time.start = NAN;
    if (is_judged && take_sample(sample, job, &error) != LWFR_OK) {
        field_report(&field, &error);
    }
    json_decref(sample);
    Field initial = field_member(root, "initial");
    read_changes(names, &initial, job);
}
