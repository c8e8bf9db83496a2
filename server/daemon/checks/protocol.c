#include "server/daemon/checks/protocol.h"

#include <stdlib.h>
#include <string.h>

#include "api/evaluated.h"
#include "api/json/pretty.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/jobs/start_frame.h"

/* Before each draft, and before the rest. */
typedef struct {
    bool is_draft;
    LwfrVerdict verdict;
    int64_t id;
    int priority, cores;
    double output_bytes;
    LwfrFrameName from;
} Figures;

static void add_json(Text *message, const json_t *value) {
    Text text = {0};
    text_add_json(&text, value, 0);
    message_add_text(message, text.data);
    free(text.data);
}

size_t answer_add_draft(Text *message, const LwfrJob *job, int64_t id) {
    const Figures figures = {
        .is_draft = true,
        .id = id,
        .priority = job->priority,
        .cores = job->threads * job->ranks,
        .output_bytes = job->estimate.output_bytes,
        .from = start_frame_name(job->spec),
    };
    char *spec = memory_require(pretty_json(job->spec));
    size_t size = strlen(spec);
    json_t *evaluated = memory_require(lwfr_evaluated_to_json(job));
    message_add(message, &figures, sizeof figures);
    message_add_text(message, json_string_value(json_object_get(job->spec, "name")));
    add_json(message, json_object_get(job->spec, "tags"));
    message_add_text(message, spec);
    add_json(message, evaluated);
    json_decref(evaluated);
    free(spec);
    return size;
}

static JobDraft read_draft(MessageReader *reader, const Figures *figures) {
    JobDraft draft = {
        .id = figures->id,
        .priority = figures->priority,
        .cores = figures->cores,
        .output_bytes = figures->output_bytes,
        .from = figures->from,
    };
    draft.name = message_next_text(reader);
    draft.tags = message_next_text(reader);
    draft.spec = message_next_text(reader);
    draft.evaluated = message_next_text(reader);
    return draft;
}

#define TEXTS_OF(answer)                                                                           \
    {                                                                                              \
        &(answer)->json, &(answer)->study.name, &(answer)->study.description,                      \
            &(answer)->study.varied, &(answer)->study.mesh, &(answer)->study.spec.job,             \
            &(answer)->study.spec.vary, &(answer)->study.spec.cells                                \
    }

void answer_finish(Text *message, const CheckAnswer *answer) {
    const char *const *texts[] = TEXTS_OF(answer);
    message_add(message, &(Figures){.verdict = answer->verdict}, sizeof(Figures));
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        message_add_text(message, *texts[i]);
    }
}

static void finish_with_value(Text *message, LwfrVerdict verdict, json_t *value) {
    Text text = {0};
    text_add_json(&text, memory_require(value), 0);
    answer_finish(message, &(CheckAnswer){.verdict = verdict, .json = text.data});
    free(text.data);
    json_decref(value);
}

void answer_with_json(Text *message, json_t *value) {
    finish_with_value(message, LWFR_JOB_ACCEPTED, value);
}

void answer_with_mistakes(Text *message, LwfrVerdict verdict, LwfrMistakes *mistakes) {
    message->size = 0;
    finish_with_value(message, mistakes->no_memory ? LWFR_JOB_NO_MEMORY : verdict,
                      mistakes->list != NULL ? mistakes->list : json_array());
    *mistakes = (LwfrMistakes){0};
}

CheckAnswer answer_read(const Text *message) {
    MessageReader reader = message_read(message);
    JobDraft *drafts = NULL;
    size_t count = 0;
    size_t capacity = 0;
    Figures figures;
    message_next_struct(&reader, &figures, sizeof figures);
    while (figures.is_draft) {
        if (count == capacity) {
            capacity = 2 * capacity + 1;
            drafts = memory_require(reallocarray(drafts, capacity, sizeof *drafts));
        }
        drafts[count++] = read_draft(&reader, &figures);
        message_next_struct(&reader, &figures, sizeof figures);
    }
    CheckAnswer answer = {.verdict = figures.verdict,
                          .study = {.members = drafts, .total = (int)count}};
    const char **texts[] = TEXTS_OF(&answer);
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        *texts[i] = message_next_text(&reader);
    }
    return answer;
}

void answer_clear(CheckAnswer *answer) {
    free(answer->study.members);
    *answer = (CheckAnswer){0};
}
