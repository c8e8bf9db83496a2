/* The check of a new study. Every member is checked before any is stored. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/daemon/checks/admission.h"
#include "server/daemon/studies/plan.h"
#include "server/daemon/studies/table.h"

typedef struct {
    Plan plan;
    size_t bytes; /* of the members' text */
    LwfrEstimate estimate;
    json_t *cells;
} Expansion;

static void check_count(const CheckLimits *limits, Plan *plan) {
    bool is_own = limits->own_queue < limits->queue;
    int64_t most = is_own ? limits->own_queue : limits->queue;
    if (plan->grid.total > most) {
        lwfr_mistakes_add(&plan->mistakes, "/vary",
                          "these values make %d jobs, but this service queues at most %d %s",
                          plan->grid.total, (int)most,
                          is_own ? "for one user (--max-queue-per-user)" : "(--max-queue)");
    }
}

static void keep_member(Expansion *expansion, const LwfrJob *job, Text *answer) {
    expansion->bytes += answer_add_draft(answer, job, 0);
    json_array_append(expansion->cells,
                      json_object_get(json_object_get(job->spec, "domain"), "cells"));
    LwfrEstimate *whole = &expansion->estimate;
    whole->points = fmax(whole->points, job->estimate.points);
    whole->memory_bytes = fmax(whole->memory_bytes, job->estimate.memory_bytes);
    whole->steps += job->estimate.steps;
    whole->diffusion_stages += job->estimate.diffusion_stages;
    whole->output_bytes += job->estimate.output_bytes;
}

static void check_member(const Question *question, Expansion *expansion, int member, Text *answer) {
    Plan *plan = &expansion->plan;
    json_t *document = plan_member(plan, member);
    LwfrMistakes mistakes = {0};
    LwfrJob *job = admission_check(question, document, NULL, &mistakes);
    if (job != NULL) {
        keep_member(expansion, job, answer);
        plan_review(plan, member, job);
    } else {
        plan_blame(plan, member, mistakes.list);
        plan->mistakes.no_memory |= mistakes.no_memory;
    }
    /* The table repeats the values in each row. */
    for (const GridAxis *axis = plan->grid.axes; axis < plan->grid.axes + plan->grid.axis_count;
         axis++) {
        expansion->bytes += strlen(axis->pointer) + strlen(axis->texts[grid_place(axis, member)]);
    }
    lwfr_job_destroy(job);
    json_decref(mistakes.list);
    json_decref(document);
}

static void check_members(const Question *question, Expansion *expansion, Text *answer) {
    Plan *plan = &expansion->plan;
    for (int member = 0; member < plan->grid.total && !lwfr_mistakes_full(&plan->mistakes);
         member++) {
        check_member(question, expansion, member, answer);
        if (expansion->bytes > LIMIT_STUDY_BYTES) {
            lwfr_mistakes_add(&plan->mistakes, "/vary",
                              "the jobs of a study may have %d MiB of text together, and the first "
                              "%d of these %d have more",
                              LIMIT_STUDY_BYTES >> 20, member + 1, plan->grid.total);
            return;
        }
    }
    if (!lwfr_mistakes_any(&plan->mistakes)) {
        admission_check_disk(question, expansion->estimate.output_bytes, "study", "/vary",
                             &plan->mistakes);
    }
}

static void answer_with_draft(const Expansion *expansion, Text *answer) {
    const Plan *plan = &expansion->plan;
    json_t *pointers = json_array();
    for (int a = 0; a < plan->grid.axis_count; a++) {
        json_array_append_new(pointers, json_string(plan->grid.axes[a].pointer));
    }
    char *varied = grid_dump(pointers);
    char *job = grid_dump(plan->job);
    char *vary = grid_dump(plan->vary);
    char *cells = grid_dump(expansion->cells);
    const GridAxis *mesh = table_find_mesh(&plan->grid, expansion->cells);
    const StudyDraft draft = {
        .name = plan->name,
        .description = plan->description,
        .varied = varied,
        .mesh = mesh != NULL ? mesh->pointer : NULL,
        .spec = {job, vary, cells},
    };
    answer_finish(answer, &(CheckAnswer){.study = draft});
    free(cells);
    free(vary);
    free(job);
    free(varied);
    json_decref(pointers);
}

void check_study(Question *question, Text *answer) {
    Expansion expansion = {.cells = json_array()};
    Plan *plan = &expansion.plan;
    LwfrVerdict verdict = plan_read(plan, &question->body);
    if (verdict == LWFR_JOB_ACCEPTED) {
        check_count(&question->head.limits, plan);
    }
    if (!lwfr_mistakes_any(&plan->mistakes)) {
        check_members(question, &expansion, answer);
    }
    if (lwfr_mistakes_any(&plan->mistakes)) {
        answer_with_mistakes(answer, verdict == LWFR_JOB_MALFORMED ? verdict : LWFR_JOB_INVALID,
                             &plan->mistakes);
    } else if (question->head.kind == CHECK_STUDY) {
        answer_with_draft(&expansion, answer);
    } else {
        answer->size = 0;
        answer_with_json(answer, json_pack("{si so so}", "jobs", plan->grid.total, "estimate",
                                           lwfr_estimate_to_json(&expansion.estimate), "warnings",
                                           plan_warnings(plan)));
    }
    plan_clear(plan);
    json_decref(expansion.cells);
}
