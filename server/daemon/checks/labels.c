/* The check of a change to a job's name, description, tags or priority. */
#include <stdlib.h>
#include <string.h>

#include "api/job/sections.h"
#include "api/json/decode.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/checks/admission.h"

static bool is_label(const char *key) {
    return strcmp(key, "name") == 0 || strcmp(key, "description") == 0 ||
           strcmp(key, "tags") == 0 || strcmp(key, "priority") == 0;
}

/* Reads them as a whole job's are read, and returns those that were sent. So null gives a label's
 * default, and keys may come in any letter case. */
static json_t *read_labels(const Question *question, json_t *body, LwfrMistakes *mistakes) {
    Field root = {.mistakes = mistakes, .value = body, .name = "", .filled = json_object()};
    LwfrJob *job = memory_allocate(sizeof *job);
    section_labels(&root, job);
    admission_check_priority(question, job->priority, mistakes);
    free(job);

    json_t *labels = json_object();
    Field sent = {.mistakes = mistakes, .parent = &root};
    json_object_foreach (body, sent.key, sent.value) {
        char *key = text_fold_case(sent.key);
        json_t *value = json_object_get(root.filled, key);
        if (!is_label(key)) {
            field_refuse(&sent, "only \"name\", \"description\", \"tags\" and \"priority\" can "
                                "change once a job is submitted");
        } else if (json_object_get(labels, key) != NULL) {
            field_refuse(&sent, "\"%s\" is given twice", key);
        } else if (value != NULL) {
            json_object_set(labels, key, value);
        }
        free(key);
    }
    json_decref(root.filled);
    return labels;
}

void check_labels(Question *question, Text *answer) {
    LwfrMistakes mistakes = {0};
    json_t *body = lwfr_json_decode(question->body.data, question->body.size, &mistakes);
    json_t *labels = json_is_object(body) ? read_labels(question, body, &mistakes) : NULL;
    if (body != NULL && labels == NULL) {
        lwfr_mistakes_add(&mistakes, "", "expected an object, such as {\"priority\": 1}");
    }
    if (lwfr_mistakes_any(&mistakes)) {
        answer_with_mistakes(answer, body != NULL ? LWFR_JOB_INVALID : LWFR_JOB_MALFORMED,
                             &mistakes);
    } else {
        answer_with_json(answer, json_incref(labels));
    }
    json_decref(labels);
    json_decref(body);
}
