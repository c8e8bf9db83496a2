#include "api/job.h"

#include <math.h>
#include <stdlib.h>

#include "api/job/limits.h"
#include "api/job/sections.h"
#include "api/json/decode.h"
#include "solver/output/quantity.h"
#include "solver/solver.h"
#include "solver/step/parallel.h"

/* In the order of the filled-in job. "$schema" is for editors, and is dropped. */
static const char *const job_keys[] = {
    "name",       "description", "tags",    "priority",  "equation", "domain",
    "parameters", "tables",      "initial", "exact",     "boundary", "source",
    "scheme",     "time",        "output",  "resources", "$schema",
};

static void read_problem(const Field *root, LwfrJob *job) {
    LwfrProblem *problem = &job->problem;
    Custom custom = {0};
    Field equation = field_member(root, "equation");
    section_equation_type(&equation, job, &custom);
    Field parameters = field_member(root, "parameters");
    Names *names = names_create(problem, &parameters);
    if (names == NULL) {
        root->mistakes->no_memory = true;
        return;
    }
    names_note_outputs(names, field_member(&equation, "outputs").value);
    Field tables = field_member(root, "tables");
    section_tables(names, &tables, problem->formulas);
    section_equation_constants(names, &equation, &problem->equation);
    Field field = field_member(root, "domain");
    section_domain(names, &field, problem);
    names_settle(names);
    section_equation_formulas(names, &equation, job, &custom);

    field = field_member(root, "initial");
    section_state(names, &field, &problem->equation, problem->initial);
    field = field_member(root, "exact");
    section_exact(names, &field, problem, &custom);
    field = field_member(root, "boundary");
    section_boundary(names, &field, problem);
    custom_check_walls(&equation, problem);
    field = field_member(root, "source");
    section_source(names, &field, problem);
    field = field_member(root, "scheme");
    section_scheme(names, &field, &problem->scheme);
    field = field_member(root, "time");
    section_time(names, &field, &problem->time);
    field = field_member(root, "output");
    section_output(names, &field, problem);
    if (!lwfr_mistakes_any(root->mistakes)) {
        review_parameters(names, root, &problem->equation);
        double work = review_formulas(root, problem);
        if (!lwfr_mistakes_any(root->mistakes)) {
            custom_build(&equation, &custom, work, job);
        }
    }
    root->mistakes->no_memory |= !names_list_unused(names, job->unused);
    names_destroy(names);
}

static double output_bytes(const LwfrJob *job, double points, double steps) {
    const LwfrProblem *problem = &job->problem;
    const double csv_number = 20; /* 17 digits, a point, a comma, and often a sign or a zero */
    const double history_rows = 10000;
    double fields = lwfr_quantities_count(problem) + 1;
    double per_point = sizeof(double) * fields;
    if (problem->output.csv) {
        per_point += csv_number * (problem->dimensions + fields);
    }
    if (problem->output.vtk) {
        /* In 1-D the coordinates take as much room as a field. */
        per_point += sizeof(double) * (fields + (problem->dimensions == 1));
    }
    double probe_columns = problem->output.probe_count * lwfr_quantities_count(problem);
    /* Each frame holds the job's text. */
    double tables = 2 * csv_number * (double)section_tables_rows(job->spec);
    return (per_point * points + tables) * problem->output.time_count +
           csv_number * probe_columns * fmin(steps, history_rows);
}

static void estimate(const Field *root, LwfrJob *job) {
    const LwfrProblem *problem = &job->problem;
    LwfrForecast forecast;
    LwfrSide side = LWFR_SIDE_COUNT;
    LwfrError error;
    LwfrStatus status = lwfr_problem_forecast(problem, &forecast, &side, &error);
    if (status == LWFR_OUT_OF_MEMORY) {
        root->mistakes->no_memory = true;
    } else if (status != LWFR_OK) {
        Field boundary = field_member(root, "boundary");
        Field at_fault = side == LWFR_SIDE_COUNT ? field_member(root, "initial")
                                                 : section_boundary_side(&boundary, side);
        field_refuse(&at_fault, "%s", error.message);
    } else if (!(forecast.steps <= MAX_STEPS)) {
        Field time = field_member(root, "time");
        field_refuse(&time,
                     "reaching the end would take about %.2g steps, and a run may take at most %g; "
                     "check the units of the times, the domain and the initial data",
                     forecast.steps, MAX_STEPS);
    } else {
        double points = (double)problem->axes[0].cells * problem->axes[1].cells *
                        lwfr_problem_element_points(problem);
        double memory = lwfr_problem_memory(problem, job->threads, job->ranks);
        job->estimate = (LwfrEstimate){.points = points,
                                       .steps = forecast.steps,
                                       .memory_bytes = memory,
                                       .output_bytes = output_bytes(job, points, forecast.steps)};
    }
}

static void read_job(json_t *document, LwfrJob *job, LwfrMistakes *mistakes) {
    Field root = {.mistakes = mistakes, .value = document, .name = "", .filled = job->spec};
    if (!json_is_object(document)) {
        field_refuse_kind(&root, "a job, which is a JSON object");
        return;
    }
    /* Sections are read in the order of their needs, so their places are held for them. */
    for (size_t i = 0; i < WORDS_OF(job_keys).count; i++) {
        mistakes->no_memory |= json_object_set_new(job->spec, job_keys[i], json_null()) != 0;
    }
    json_object_del(job->spec, "$schema");

    field_check_keys(&root, WORDS_OF(job_keys));
    section_labels(&root, job);
    section_resources(&root, job);
    read_problem(&root, job);
    if (!lwfr_mistakes_any(mistakes)) {
        estimate(&root, job);
    }
}

static LwfrJob *create_job(void) {
    LwfrJob *job = calloc(1, sizeof *job);
    if (job == NULL) {
        return NULL;
    }
    LwfrError error;
    job->spec = json_object();
    job->warnings = json_array();
    job->unused = json_object();
    if (job->spec == NULL || job->warnings == NULL || job->unused == NULL ||
        lwfr_formulas_create(&job->problem.formulas, &error) != LWFR_OK) {
        lwfr_job_destroy(job);
        return NULL;
    }
    return job;
}

static LwfrVerdict refuse(LwfrVerdict verdict, const LwfrMistakes *found, json_t **mistakes) {
    *mistakes = found->list != NULL ? found->list : json_array();
    return found->no_memory ? LWFR_JOB_NO_MEMORY : verdict;
}

LwfrVerdict lwfr_job_from_json(json_t *document, LwfrJob **job, json_t **mistakes) {
    LwfrJob *made = create_job();
    LwfrMistakes found = {.no_memory = made == NULL};
    *job = NULL;
    *mistakes = NULL;
    if (made != NULL) {
        found.warnings = made->warnings;
        read_job(document, made, &found);
    }
    if (lwfr_mistakes_any(&found)) {
        lwfr_job_destroy(made);
        return refuse(LWFR_JOB_INVALID, &found, mistakes);
    }
    *job = made;
    return LWFR_JOB_ACCEPTED;
}

LwfrVerdict lwfr_job_read(const char *bytes, size_t size, LwfrJob **job, json_t **mistakes) {
    LwfrMistakes found = {0};
    json_t *document = lwfr_json_decode(bytes, size, &found);
    if (document == NULL) {
        *job = NULL;
        return refuse(LWFR_JOB_MALFORMED, &found, mistakes);
    }
    LwfrVerdict verdict = lwfr_job_from_json(document, job, mistakes);
    json_decref(document);
    return verdict;
}

void lwfr_job_destroy(LwfrJob *job) {
    if (job == NULL) {
        return;
    }
    json_decref(job->spec);
    json_decref(job->definition);
    json_decref(job->warnings);
    json_decref(job->unused);
    lwfr_law_destroy(job->law);
    lwfr_formulas_destroy(job->problem.formulas);
    free(job->problem.output.times);
    free(job->problem.output.probes);
    free(job);
}

bool lwfr_job_uses(const LwfrJob *job, const char *name) {
    return json_object_get(job->unused, name) == NULL;
}

/* Rounded up, and capped where a reader's double would no longer hold it. */
static json_int_t whole(double count) {
    return (json_int_t)fmin(ceil(count), 0x1p53);
}

json_t *lwfr_estimate_to_json(const LwfrEstimate *estimate) {
    return json_pack("{sIsIsIsI}", "points", whole(estimate->points), "steps",
                     whole(estimate->steps), "memory_bytes", whole(estimate->memory_bytes),
                     "output_bytes", whole(estimate->output_bytes));
}
