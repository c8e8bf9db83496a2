/* What the service needs of a job, and the solver does not. */
#include <string.h>

#include "api/job/limits.h"
#include "api/job/sections.h"
#include "api/json/text.h"

static bool check_text(const Field *field, size_t most) {
    if (!json_is_string(field->value)) {
        field_refuse_kind(field, "text in double quotes");
        return false;
    }
    size_t length =
        lwfr_text_length(json_string_value(field->value), json_string_length(field->value));
    if (length > most) {
        field_refuse(field, "this text has %zu characters, and may have at most %zu", length, most);
    }
    return length <= most;
}

static void read_text(const Field *root, const char *name, size_t most) {
    Field field = field_member(root, name);
    if (field.value == NULL) {
        field_keep(&field, json_string(""));
    } else if (check_text(&field, most)) {
        field_keep(&field, json_incref(field.value));
    }
}

static bool contains(const json_t *list, const json_t *value) {
    for (size_t i = 0; i < json_array_size(list); i++) {
        if (json_equal(json_array_get(list, i), value)) {
            return true;
        }
    }
    return false;
}

static void read_tags(const Field *root) {
    Field tags = field_member(root, "tags");
    size_t count = field_open_list(&tags, MAX_TAGS);
    for (size_t i = 0; i < count; i++) {
        Field tag = field_item(&tags, i);
        if (!check_text(&tag, MAX_TAG_LENGTH)) {
            continue;
        }
        if (json_string_length(tag.value) == 0) {
            field_refuse(&tag, "a tag cannot be empty");
        } else if (!contains(tags.filled, tag.value)) {
            field_keep(&tag, json_incref(tag.value));
        }
    }
}

void section_labels(const Field *root, LwfrJob *job) {
    read_text(root, "name", MAX_NAME_LENGTH);
    read_text(root, "description", MAX_DESCRIPTION_LENGTH);
    read_tags(root);
    Field priority = field_member(root, "priority");
    job->priority = field_count(&priority, -MAX_PRIORITY, MAX_PRIORITY, 0);
}

void section_resources(const Field *root, LwfrJob *job) {
    static const char *const keys[] = {"threads", "ranks", "wall_seconds"};
    Field resources = field_member(root, "resources");
    if (field_open(&resources, WORDS_OF(keys))) {
        Field threads = field_member(&resources, "threads");
        job->threads = field_count(&threads, 1, MAX_PARALLEL, 1);
        Field ranks = field_member(&resources, "ranks");
        job->ranks = field_count(&ranks, 1, MAX_PARALLEL, 1);
    }
}
