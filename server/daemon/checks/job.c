/* The checks of single jobs, new or stored. */
#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

#include "api/evaluated.h"
#include "api/json/decode.h"
#include "api/json/pretty.h"
#include "api/preview.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/checks/admission.h"

/* NULL if it has answered with the mistakes. */
static LwfrJob *read_body(const Question *question, Text *answer) {
    LwfrMistakes mistakes = {0};
    json_t *document = lwfr_json_decode(question->body.data, question->body.size, &mistakes);
    LwfrJob *job = document != NULL ? admission_check(question, document, NULL, &mistakes) : NULL;
    if (job == NULL) {
        answer_with_mistakes(answer, document != NULL ? LWFR_JOB_INVALID : LWFR_JOB_MALFORMED,
                             &mistakes);
    }
    json_decref(document);
    return job;
}

void check_job(Question *question, Text *answer) {
    LwfrJob *job = read_body(question, answer);
    if (job != NULL) {
        answer_add_draft(answer, job, 0);
        answer_finish(answer, &(CheckAnswer){0});
    }
    lwfr_job_destroy(job);
}

void check_validate(Question *question, Text *answer) {
    LwfrJob *job = read_body(question, answer);
    if (job != NULL) {
        json_t *reply =
            json_pack("{sO so so sO}", "spec", job->spec, "evaluated", lwfr_evaluated_to_json(job),
                      "estimate", lwfr_estimate_to_json(&job->estimate), "warnings", job->warnings);
        char *printed = memory_require(pretty_json(reply));
        answer_finish(answer, &(CheckAnswer){.json = printed});
        free(printed);
        json_decref(reply);
    }
    lwfr_job_destroy(job);
}

void check_preview(Question *question, Text *answer) {
    LwfrJob *job = read_body(question, answer);
    json_t *frame = job != NULL ? lwfr_preview_to_json(&job->problem) : NULL;
    if (frame != NULL) {
        answer_with_json(answer, frame);
    } else if (job != NULL) {
        answer_with_mistakes(answer, LWFR_JOB_NO_MEMORY, &(LwfrMistakes){0});
    }
    lwfr_job_destroy(job);
}

void check_evaluate(Question *question, Text *answer) {
    LwfrJob *job = NULL;
    json_t *mistakes = NULL;
    if (lwfr_job_read_with(question->body.data, question->body.size,
                           &(LwfrReading){.is_stored = true}, &job,
                           &mistakes) == LWFR_JOB_NO_MEMORY) {
        answer_with_mistakes(answer, LWFR_JOB_NO_MEMORY, &(LwfrMistakes){0});
    } else {
        answer_with_json(answer, job != NULL ? lwfr_evaluated_to_json(job) : json_null());
    }
    json_decref(mistakes);
    lwfr_job_destroy(job);
}

/* Keys may come in any letter case, and the spec has them in lower case. */
static void amend(json_t *spec, json_t *given) {
    json_t *resources = json_object_get(spec, "resources");
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (given, key, value) {
        char *folded = text_fold_case(key);
        json_object_del(resources, folded);
        free(folded);
    }
    json_object_update(resources, given);
}

static void gather(json_t *resources, json_t *body, LwfrMistakes *mistakes) {
    if (!json_is_object(body)) {
        lwfr_mistakes_add(mistakes, "",
                          "expected an object, such as {\"resources\": {\"wall_seconds\": 3600}}");
    }
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (body, key, value) {
        if (strcasecmp(key, "resources") != 0) {
            lwfr_mistakes_add(mistakes, "",
                              "only \"resources\" can change on resuming, not \"%.100s\"", key);
        } else if (json_is_object(value)) {
            json_object_update(resources, value);
        } else if (!json_is_null(value)) {
            lwfr_mistakes_add(mistakes, "/resources",
                              "expected an object, such as {\"wall_seconds\": 3600}");
        }
    }
}

static void name_job(json_t *mistakes, int64_t job) {
    for (size_t i = 0; i < json_array_size(mistakes); i++) {
        json_t *mistake = json_array_get(mistakes, i);
        const char *message = json_string_value(json_object_get(mistake, "message"));
        json_object_set_new(mistake, "message",
                            json_sprintf("in job %" PRId64 ": %s", job, message));
    }
}

static void check_next_stored(Question *question, json_t *resources, Text *answer,
                              LwfrMistakes *mistakes) {
    StoredJob stored;
    message_next_struct(&question->rest, &stored, sizeof stored);
    json_t *spec = json_loads(message_next_text(&question->rest), 0, NULL);
    amend(spec, resources);
    LwfrJob *job = admission_check(question, spec, &stored, mistakes);
    if (job != NULL) {
        answer_add_draft(answer, job, stored.id);
    } else if (question->head.of_study) {
        name_job(mistakes->list, stored.id);
    }
    lwfr_job_destroy(job);
    json_decref(spec);
}

void check_resume(Question *question, Text *answer) {
    LwfrMistakes mistakes = {0};
    json_t *body = question->body.size > 0
                       ? lwfr_json_decode(question->body.data, question->body.size, &mistakes)
                       : json_object();
    json_t *resources = json_object();
    if (body != NULL) {
        gather(resources, body, &mistakes);
    }
    while (message_has_more(&question->rest) && !lwfr_mistakes_any(&mistakes)) {
        check_next_stored(question, resources, answer, &mistakes);
    }
    if (lwfr_mistakes_any(&mistakes)) {
        answer_with_mistakes(answer, body != NULL ? LWFR_JOB_INVALID : LWFR_JOB_MALFORMED,
                             &mistakes);
    } else {
        answer_finish(answer, &(CheckAnswer){0});
    }
    json_decref(resources);
    json_decref(body);
}
