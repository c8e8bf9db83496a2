#include "server/daemon/studies/plan.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "api/job/field.h"
#include "api/job/limits.h"
#include "api/json/decode.h"
#include "api/json/text.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/studies/pointer.h"
#include "server/daemon/studies/range.h"

enum { LABEL_CHARACTERS = 60 };

#define VARY_EXAMPLE "such as {\"/scheme/degree\": [2, 3]}"

static const char *read_text(const Field *root, const char *key, size_t most) {
    Field field = field_member(root, key);
    const char *text = json_string_value(field.value);
    if (field.value != NULL && text == NULL) {
        field_refuse_kind(&field, "text in double quotes");
    } else if (text != NULL && lwfr_text_length(text, strlen(text)) > most) {
        field_refuse(&field, "this text may have at most %zu characters", most);
    }
    return text != NULL ? text : "";
}

static bool is_name_character(char character) {
    return isalnum((unsigned char)character) || character == '_';
}

static int count_mentions(const char *text, const char *name) {
    int count = 0;
    for (const char *at = strstr(text, name); at != NULL; at = strstr(at + 1, name)) {
        count += (at == text || !is_name_character(at[-1])) && !is_name_character(at[strlen(name)]);
    }
    return count;
}

/* A misspelt parameter would be taken for a new one, and all members would run the same job. */
static void check_parameter(const Plan *plan, const Field *axis) {
    const char *rest = pointer_within(axis->key, "/parameters");
    if (rest == NULL || strlen(rest) < 2 || strchr(rest + 1, '/') != NULL) {
        return;
    }
    Text text = {0};
    text_add_json(&text, plan->job, 0);
    text_add_json(&text, plan->vary, 0);
    /* The pointer itself is one mention. */
    if (count_mentions(text.data, rest + 1) < 2) {
        field_refuse(axis, "the job neither has nor uses a parameter \"%.100s\"", rest + 1);
    }
    free(text.data);
}

static void check_pointer(const Plan *plan, const Field *axis) {
    if (!pointer_is_valid(axis->key)) {
        field_refuse(axis, "expected a JSON Pointer into the job, such as \"/scheme/degree\"");
        return;
    }
    const char *other = NULL;
    json_t *values = NULL;
    json_object_foreach (plan->vary, other, values) {
        if (other != axis->key && pointer_is_valid(other) &&
            pointer_within(axis->key, other) != NULL) {
            field_refuse(axis, "this lies within \"%.100s\", which is varied too", other);
        }
    }
    json_t *trial = pointer_put(plan->job, axis->key, json_null());
    if (trial == NULL) {
        field_refuse(axis, "the job has no such place: the way to it leads through a plain value, "
                           "or past the end of a list");
    }
    json_decref(trial);
    check_parameter(plan, axis);
}

static double count_values(Field axis) {
    if (json_is_object(axis.value)) {
        return range_check(&axis);
    }
    if (json_array_size(axis.value) == 0) {
        field_refuse(&axis, "expected a list of at least one value, or a range such as %s",
                     RANGE_EXAMPLE);
    }
    return (double)json_array_size(axis.value);
}

static void check_vary(const Plan *plan, const Field *vary) {
    size_t count = json_object_size(vary->value);
    if (count == 0 || count > LIMIT_STUDY_AXES) {
        field_refuse(vary, "expected an object with 1 to %d lists of values, " VARY_EXAMPLE,
                     LIMIT_STUDY_AXES);
        return;
    }
    double total = 1;
    Field axis = {.mistakes = vary->mistakes, .parent = vary};
    json_object_foreach (vary->value, axis.key, axis.value) {
        check_pointer(plan, &axis);
        total *= count_values(axis);
    }
    if (total > LIMIT_STUDY_JOBS) {
        field_refuse(vary, "these values make %.15g combinations, and a study may have at most %d",
                     total, LIMIT_STUDY_JOBS);
    }
}

static void read_document(Plan *plan) {
    static const char *const keys[] = {"name", "description", "job", "vary"};
    Field root = {.mistakes = &plan->mistakes, .value = plan->document, .name = ""};
    if (!json_is_object(root.value)) {
        field_refuse_kind(&root, "a study, which is a JSON object");
        return;
    }
    field_check_keys(&root, WORDS_OF(keys));
    plan->name = read_text(&root, "name", MAX_NAME_LENGTH);
    plan->description = read_text(&root, "description", MAX_DESCRIPTION_LENGTH);
    Field job = field_member(&root, "job");
    if (json_is_object(job.value)) {
        plan->job = job.value;
    } else if (field_require(&job, "the job whose values are to be varied")) {
        field_refuse_kind(&job, "a job, which is a JSON object");
    }
    if (*plan->name == '\0' && plan->job != NULL) {
        plan->name = read_text(&job, "name", MAX_NAME_LENGTH);
    }
    Field vary = field_member(&root, "vary");
    plan->vary = vary.value;
    if (field_require(&vary, "lists of values by their place in the job, " VARY_EXAMPLE) &&
        plan->job != NULL) {
        check_vary(plan, &vary);
    }
}

/* Where a whole section is varied, some of its names may have the same value throughout. */
static void add_changing_names(json_t *names, const GridAxis *axis) {
    for (size_t i = 0; i < (size_t)axis->count; i++) {
        const json_t *next = json_array_get(axis->values, (i + 1) % (size_t)axis->count);
        const char *name = NULL;
        json_t *value = NULL;
        json_object_foreach (json_array_get(axis->values, i), name, value) {
            if (!json_equal(value, json_object_get(next, name))) {
                json_object_set_new(names, name, json_string(axis->pointer));
            }
        }
    }
}

/* The parameters and tables that are varied, each with the pointer that does it. */
static json_t *list_varied_names(const Grid *grid) {
    json_t *names = memory_require(json_object());
    for (const GridAxis *axis = grid->axes; axis < grid->axes + grid->axis_count; axis++) {
        const char *rest = pointer_within(axis->pointer, "/parameters");
        rest = rest != NULL ? rest : pointer_within(axis->pointer, "/tables");
        if (rest != NULL && *rest == '\0') {
            add_changing_names(names, axis);
        } else if (rest != NULL) {
            json_object_setn_new(names, rest + 1, strcspn(rest + 1, "/"),
                                 json_string(axis->pointer));
        }
    }
    return names;
}

LwfrVerdict plan_read(Plan *plan, const Text *body) {
    plan->document =
        lwfr_json_decode(body->data != NULL ? body->data : "", body->size, &plan->mistakes);
    if (plan->document != NULL) {
        read_document(plan);
    }
    if (plan->mistakes.no_memory) {
        return LWFR_JOB_NO_MEMORY;
    }
    if (lwfr_mistakes_any(&plan->mistakes)) {
        return plan->document != NULL ? LWFR_JOB_INVALID : LWFR_JOB_MALFORMED;
    }
    grid_make(&plan->grid, plan->vary);
    plan->blamed = memory_require(json_object());
    plan->unused = list_varied_names(&plan->grid);
    return LWFR_JOB_ACCEPTED;
}

void plan_clear(Plan *plan) {
    grid_clear(&plan->grid);
    json_decref(plan->document);
    json_decref(plan->mistakes.list);
    json_decref(plan->warnings.list);
    json_decref(plan->blamed);
    json_decref(plan->unused);
    *plan = (Plan){0};
}

/* Adds at most that many characters, the last an ellipsis if there were more. */
static void add_cut(Text *text, const char *string, size_t most) {
    size_t size = 0;
    size_t kept = 0;
    for (size_t count = 0; string[size] != '\0' && count < most; count++) {
        kept = size++;
        while (((unsigned char)string[size] & 0xC0) == 0x80) {
            size++;
        }
    }
    text_add_bytes(text, string, string[size] == '\0' ? size : kept);
    text_add(text, string[size] == '\0' ? "" : "…");
}

/* The last key, with the indices after it. */
static const char *short_name(const char *pointer) {
    const char *name = pointer + 1;
    for (const char *at = strchr(name, '/'); at != NULL; at = strchr(at + 1, '/')) {
        name = isdigit((unsigned char)at[1]) ? name : at + 1;
    }
    return name;
}

/* Such as "degree = 2, cells = 16". */
static void add_values(Text *text, const Grid *grid, int member) {
    for (int a = 0; a < grid->axis_count; a++) {
        text_add(text, a > 0 ? ", " : "");
        add_cut(text, short_name(grid->axes[a].pointer), LABEL_CHARACTERS);
        text_add(text, " = ");
        add_cut(text, grid_label(&grid->axes[a], member), LABEL_CHARACTERS);
    }
}

static json_t *member_name(const Plan *plan, int member) {
    Text whole = {0};
    add_cut(&whole, plan->name, MAX_NAME_LENGTH / 2);
    text_add(&whole, whole.size > 0 ? ": " : "");
    add_values(&whole, &plan->grid, member);
    Text cut = {0};
    add_cut(&cut, whole.data, MAX_NAME_LENGTH);
    json_t *name = memory_require(json_string(cut.data));
    free(whole.data);
    free(cut.data);
    return name;
}

json_t *plan_member(const Plan *plan, int member) {
    json_t *name = member_name(plan, member);
    json_t *job = pointer_put(plan->job, "/name", name);
    json_decref(name);
    for (int a = 0; a < plan->grid.axis_count && job != NULL; a++) {
        const GridAxis *axis = &plan->grid.axes[a];
        json_t *value = json_array_get(axis->values, (size_t)grid_place(axis, member));
        json_t *next = pointer_put(job, axis->pointer, value);
        json_decref(job);
        job = next;
    }
    return job;
}

/* Where a place in a member's job came from, as a new pointer into the study. */
static char *origin_of(const Grid *grid, int member, const char *pointer) {
    for (int a = 0; a < grid->axis_count; a++) {
        const GridAxis *axis = &grid->axes[a];
        const char *rest = pointer_within(pointer, axis->pointer);
        if (rest != NULL) {
            Text key = {0};
            pointer_add_key(&key, axis->pointer);
            char *origin = axis->is_range ? memory_format("/vary%s", key.data)
                                          : memory_format("/vary%s/%d%s", key.data,
                                                          grid_place(axis, member), rest);
            free(key.data);
            return origin;
        }
    }
    return memory_format("/job%s", pointer);
}

static void blame(Plan *plan, int member, const json_t *mistakes, LwfrMistakes *all) {
    Text values = {0};
    add_values(&values, &plan->grid, member);
    for (size_t i = 0; i < json_array_size(mistakes); i++) {
        const json_t *mistake = json_array_get(mistakes, i);
        const char *message = json_string_value(json_object_get(mistake, "message"));
        char *origin =
            origin_of(&plan->grid, member, json_string_value(json_object_get(mistake, "pointer")));
        char *key = memory_format("%s %s", origin, message);
        if (json_object_get(plan->blamed, key) == NULL) {
            json_object_set_new(plan->blamed, key, json_true());
            lwfr_mistakes_add(all, origin, "with %.400s: %s", values.data, message);
        }
        free(key);
        free(origin);
    }
    free(values.data);
}

void plan_blame(Plan *plan, int member, const json_t *mistakes) {
    blame(plan, member, mistakes, &plan->mistakes);
}

void plan_review(Plan *plan, int member, const LwfrJob *job) {
    blame(plan, member, job->warnings, &plan->warnings);
    const char *name = NULL;
    json_t *pointer = NULL;
    void *next = NULL;
    json_object_foreach_safe(plan->unused, next, name, pointer) {
        bool is_defined = json_object_get(json_object_get(job->spec, "parameters"), name) != NULL ||
                          json_object_get(json_object_get(job->spec, "tables"), name) != NULL;
        if (is_defined && lwfr_job_uses(job, name)) {
            json_object_del(plan->unused, name);
        }
    }
}

json_t *plan_warnings(Plan *plan) {
    LwfrMistakes first = {0};
    const char *name = NULL;
    json_t *pointer = NULL;
    json_object_foreach (plan->unused, name, pointer) {
        Text place = {0};
        text_add(&place, "/vary");
        pointer_add_key(&place, json_string_value(pointer));
        lwfr_mistakes_add(&first, place.data,
                          "nothing in the job uses \"%.100s\", so its values all give "
                          "the same results; put it in a formula, or do not vary it",
                          name);
        free(place.data);
    }
    json_t *all = first.list != NULL ? first.list : memory_require(json_array());
    json_array_extend(all, plan->warnings.list);
    return all;
}
