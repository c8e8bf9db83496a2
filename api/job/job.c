#include "api/job.h"

#include <stdlib.h>

#include "api/job/limits.h"
#include "api/job/sections.h"
#include "api/json/decode.h"

/* In the order of the filled-in job. "$schema" is for editors, and is dropped. */
static const char *const job_keys[] = {
    "name",      "description", "tags",    "priority", "equation",  "domain",   "parameters",
    "tables",    "from",        "initial", "steady",   "exact",     "boundary", "source",
    "diffusion", "scheme",      "time",    "output",   "resources", "$schema",
};

/* Each step needs a job that has no mistakes so far. */
static void review_problem(Names *names, const Field *root, const LwfrReading *reading,
                           Custom *custom, const LwfrDiffusionSpec *diffusion, LwfrJob *job) {
    LwfrProblem *problem = &job->problem;
    Field equation = field_member(root, "equation");
    Field source = field_member(root, "source");
    Field boundary = field_member(root, "boundary");
    section_products(&source, custom, problem);
    section_boundary_conditions(&boundary, custom, problem);
    if (lwfr_mistakes_any(root->mistakes)) {
        return;
    }
    review_geometry(root, problem);
    review_parameters(names, root, &problem->equation);
    review_diagnostics(root, reading->formula != NULL, job);
    double work = review_formulas(root, problem);
    if (!lwfr_mistakes_any(root->mistakes)) {
        custom_build(&equation, custom, work, job);
    }
    if (!lwfr_mistakes_any(root->mistakes)) {
        review_diffusion(root, diffusion, job);
    }
    if (!lwfr_mistakes_any(root->mistakes)) {
        review_materials(root, problem);
        review_estimate(root, job);
    }
    if (!lwfr_mistakes_any(root->mistakes) && !reading->is_stored) {
        review_balance(root, problem);
    }
    if (!lwfr_mistakes_any(root->mistakes) && !reading->is_stored && !reading->without_warnings) {
        review_resolution(root, custom, problem);
    }
    if (!lwfr_mistakes_any(root->mistakes) && !reading->is_stored) {
        review_source(root, problem);
    }
}

static void read_problem(const Field *root, const LwfrReading *reading, LwfrJob *job) {
    LwfrProblem *problem = &job->problem;
    Custom custom = {0};
    Field equation = field_member(root, "equation");
    Field domain = field_member(root, "domain");
    section_dimensions(&domain, problem);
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
    section_domain(names, &domain, problem);
    names_settle(names);
    section_solid(names, &domain, problem);
    section_equation_formulas(names, &equation, job, &custom);

    Field field = field_member(root, "initial");
    if (field_member(root, "from").value != NULL) {
        section_from(names, root, reading, job);
    } else {
        json_object_del(job->spec, "from");
        section_state(names, &field, &problem->equation, OF_PLACE_AND_TIME, problem->initial);
    }
    field = field_member(root, "steady");
    section_steady(names, &field, job);
    field = field_member(root, "boundary");
    section_boundary(names, &field, problem);
    custom_check_walls(&equation, problem);
    field = field_member(root, "source");
    section_source(names, &field, problem);
    LwfrDiffusionSpec diffusion = {0};
    field = field_member(root, "diffusion");
    section_diffusion(names, &field, job, &diffusion);
    field = field_member(root, "scheme");
    section_scheme(names, &field, problem);
    field = field_member(root, "time");
    section_time(names, &field, &problem->time);
    field = field_member(root, "output");
    section_output(names, &field, problem);
    section_diagnostics(names, &field, &custom, job);
    field = field_member(root, "exact");
    section_exact(names, &field, job, &custom);
    if (reading->formula != NULL) {
        section_formula(names, root, reading->formula, job);
    }
    review_names(root, &custom, job);
    if (!lwfr_mistakes_any(root->mistakes)) {
        review_problem(names, root, reading, &custom, &diffusion, job);
    }
    root->mistakes->no_memory |=
        !names_list_unused(names, json_object_get(job->spec, "tables"), job->unused);
    names_destroy(names);
}

static void read_job(json_t *document, const LwfrReading *reading, LwfrJob *job,
                     LwfrMistakes *mistakes) {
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
    read_problem(&root, reading, job);
}

static LwfrJob *create_job(void) {
    LwfrJob *job = calloc(1, sizeof *job);
    if (job == NULL) {
        return NULL;
    }
    LwfrError error;
    job->problem.output.fields = &job->fields;
    job->problem.output.integrals = &job->integrals;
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

LwfrVerdict lwfr_job_from_json_with(json_t *document, const LwfrReading *reading, LwfrJob **job,
                                    json_t **mistakes) {
    LwfrJob *made = create_job();
    LwfrMistakes found = {.no_memory = made == NULL};
    *job = NULL;
    *mistakes = NULL;
    if (made != NULL) {
        found.warnings = made->warnings;
        read_job(document, reading, made, &found);
    }
    if (lwfr_mistakes_any(&found)) {
        lwfr_job_destroy(made);
        return refuse(LWFR_JOB_INVALID, &found, mistakes);
    }
    *job = made;
    return LWFR_JOB_ACCEPTED;
}

LwfrVerdict lwfr_job_read_with(const char *bytes, size_t size, const LwfrReading *reading,
                               LwfrJob **job, json_t **mistakes) {
    LwfrMistakes found = {0};
    json_t *document = lwfr_json_decode(bytes, size, &found);
    if (document == NULL) {
        *job = NULL;
        return refuse(LWFR_JOB_MALFORMED, &found, mistakes);
    }
    LwfrVerdict verdict = lwfr_job_from_json_with(document, reading, job, mistakes);
    json_decref(document);
    return verdict;
}

LwfrVerdict lwfr_job_from_json(json_t *document, LwfrJob **job, json_t **mistakes) {
    return lwfr_job_from_json_with(document, &(LwfrReading){0}, job, mistakes);
}

LwfrVerdict lwfr_job_read(const char *bytes, size_t size, LwfrJob **job, json_t **mistakes) {
    return lwfr_job_read_with(bytes, size, &(LwfrReading){0}, job, mistakes);
}

void lwfr_job_destroy(LwfrJob *job) {
    if (job == NULL) {
        return;
    }
    json_decref(job->spec);
    json_decref(job->definition);
    json_decref(job->warnings);
    json_decref(job->unused);
    lwfr_state_program_destroy(job->fields.program);
    lwfr_state_program_destroy(job->integrals.program);
    lwfr_state_program_destroy(job->fields.slopes.program);
    lwfr_state_program_destroy(job->integrals.slopes.program);
    free(job->from.path);
    lwfr_law_destroy(job->law);
    lwfr_formulas_destroy(job->problem.formulas);
    for (int a = 0; a < LWFR_AXES; a++) {
        free(job->problem.axes[a].faces);
    }
    free(job->problem.solid);
    free(job->problem.diffusion);
    free(job->problem.output.times);
    free(job->problem.output.probes);
    free(job);
}

bool lwfr_job_uses(const LwfrJob *job, const char *name) {
    return json_object_get(job->unused, name) == NULL;
}
