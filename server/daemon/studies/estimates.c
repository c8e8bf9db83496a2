#include "server/daemon/studies/estimates.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/strict.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/studies/pointer.h"
#include "server/daemon/studies/series.h"

enum { NAMES_IN_NOTE = 3 };

/* A variable this much smaller than its greatest fellow may be 0 but for rounding. If it does not
 * converge it gets no figure, but no note either. */
#define NEGLIGIBLE 1e-12

/* What is being found out about one member. */
typedef struct {
    json_t *row; /* {estimates, orders, extrapolated, note} */
    Text note;
    Text unsettled; /* the first names of what is not converging */
    int unsettled_count;
} Finding;

typedef struct {
    Series series;
    Finding *findings;                   /* for each of its members */
    json_t *differences[MAX_MESHES - 1]; /* between each chosen mesh and the next */
} Work;

static double number_in(const json_t *value) {
    return json_is_number(value) ? json_number_value(value) : NAN;
}

/* The object under that key, which is made if need be. */
static json_t *part_of(json_t *object, const char *key) {
    if (!json_is_object(json_object_get(object, key))) {
        json_object_set_new(object, key, memory_require(json_object()));
    }
    return json_object_get(object, key);
}

static void add_sentence(Text *note, const char *sentence) {
    text_add(note, note->size > 0 ? " " : "");
    text_add(note, sentence);
}

static void tell_all(Work *work, const char *sentence) {
    for (int i = 0; i < work->series.count; i++) {
        add_sentence(&work->findings[i].note, sentence);
    }
}

static void note_unsettled(Finding *finding, const char *name) {
    if (finding->unsettled_count++ < NAMES_IN_NOTE) {
        text_add(&finding->unsettled, finding->unsettled.size > 0 ? ", " : "");
        text_add(&finding->unsettled, name);
    }
}

static Difference read_difference(const json_t *printed) {
    const json_t *deviations = json_object_get(printed, "deviation");
    Difference difference = {
        .norms = {number_in(json_object_get(printed, "l1")),
                  number_in(json_object_get(printed, "l2"))},
        .greatest = number_in(json_object_get(printed, "linf")),
        .deviations = {number_in(json_array_get(deviations, 0)),
                       number_in(json_array_get(deviations, 1))},
    };
    difference.size = hypot(number_in(json_array_get(json_object_get(printed, "mean"), 1)),
                            difference.deviations[1]);
    return difference;
}

static void estimate_norm(Work *work, const char *name, const Difference *differences, int norm) {
    const Series *series = &work->series;
    const Meshes *meshes = &series->meshes;
    const char *key = norm == 0 ? "l1" : "l2";
    double errors[MAX_MESHES];
    int first_rounded = convergence_estimate(meshes, differences, norm, errors);
    double before = NAN;
    for (int i = 0; i < series->count; i++) {
        const SeriesMember *member = &series->members[i];
        json_t *row = work->findings[i].row;
        double error = convergence_interpolate(meshes, errors, member->level);
        json_object_set_new(part_of(part_of(row, "estimates"), name), key,
                            lwfr_strict_number(error));
        if (i > 0) {
            bool is_rounding =
                first_rounded < meshes->count && member->level >= meshes->levels[first_rounded];
            double order =
                is_rounding ? NAN : log(before / error) / (member->level - member[-1].level);
            json_object_set_new(part_of(part_of(row, "orders"), name), key,
                                lwfr_strict_number(order));
        }
        before = error;
    }
}

static void estimate_variable(Work *work, const char *name, double greatest_size) {
    const Series *series = &work->series;
    Difference differences[MAX_MESHES - 1] = {0};
    for (int k = 0; k < series->meshes.count - 1; k++) {
        differences[k] = read_difference(json_object_get(work->differences[k], name));
    }
    estimate_norm(work, name, differences, 0);
    estimate_norm(work, name, differences, 1);
    for (int i = 0; i < series->count; i++) {
        const json_t *norms =
            json_object_get(json_object_get(work->findings[i].row, "estimates"), name);
        if (differences[series->meshes.count - 2].size > NEGLIGIBLE * greatest_size &&
            isnan(number_in(json_object_get(norms, "l1")) +
                  number_in(json_object_get(norms, "l2")))) {
            note_unsettled(&work->findings[i], name);
        }
    }
}

static void estimate_variables(Work *work) {
    json_t *finest = work->differences[work->series.meshes.count - 2];
    double greatest_size = 0;
    const char *name = NULL;
    json_t *printed = NULL;
    json_object_foreach (finest, name, printed) {
        greatest_size = fmax(greatest_size, read_difference(printed).size);
    }
    json_object_foreach (finest, name, printed) {
        estimate_variable(work, name, greatest_size);
    }
}

/* A probe's numbers, or for NULL the integrals. */
static json_t *numbers_of(const SeriesMember *member, const char *probe) {
    return probe != NULL ? json_object_get(json_object_get(member->results, "probes"), probe)
                         : json_object_get(member->results, "integrals");
}

static void extrapolate_number(Work *work, const char *probe, const char *name, bool matters) {
    const Series *series = &work->series;
    double values[MAX_MESHES];
    for (int k = 0; k < series->meshes.count; k++) {
        values[k] = number_in(json_object_get(numbers_of(series->chosen[k], probe), name));
    }
    Limit limit = convergence_extrapolate(&series->meshes, values, probe != NULL);
    char *label = probe != NULL ? memory_format("probes.%s.%s", probe, name)
                                : memory_format("integrals.%s", name);
    for (int i = 0; i < series->count; i++) {
        double error = fabs(
            number_in(json_object_get(numbers_of(&series->members[i], probe), name)) - limit.value);
        json_t *all = part_of(work->findings[i].row, "extrapolated");
        json_t *probes = part_of(all, "probes");
        json_t *integrals = part_of(all, "integrals");
        json_object_set_new(probe != NULL ? part_of(probes, probe) : integrals, name,
                            json_pack("{so so so so}", "value", lwfr_strict_number(limit.value),
                                      "uncertainty", lwfr_strict_number(limit.uncertainty), "error",
                                      lwfr_strict_number(error >= limit.least_error ? error : NAN),
                                      "order", lwfr_strict_number(limit.order)));
        if (isnan(limit.value) && matters) {
            note_unsettled(&work->findings[i], label);
        }
    }
    free(label);
}

static void extrapolate_numbers(Work *work, const char *probe) {
    json_t *finest = numbers_of(&work->series.members[work->series.count - 1], probe);
    double greatest = 0;
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach (finest, name, value) {
        greatest = fmax(greatest, fabs(number_in(value)));
    }
    json_object_foreach (finest, name, value) {
        extrapolate_number(work, probe, name, fabs(number_in(value)) > NEGLIGIBLE * greatest);
    }
}

void estimates_name_pair(JobPair pair, char *key) {
    snprintf(key, PAIR_KEY_SIZE, "%" PRId64 " %" PRId64, pair.coarse, pair.fine);
}

/* False, with a note, unless all are there. */
static bool read_differences(Work *work, Table *table, const json_t *fresh) {
    const Series *series = &work->series;
    const char *obstacle = NULL;
    for (int k = 0; k < series->meshes.count - 1; k++) {
        JobPair pair = {table->first_job + series->chosen[k]->member,
                        table->first_job + series->chosen[k + 1]->member};
        char key[PAIR_KEY_SIZE];
        estimates_name_pair(pair, key);
        const char *kept = differences_read(table->database, pair);
        json_t *found =
            kept != NULL ? json_loads(kept, 0, NULL) : json_incref(json_object_get(fresh, key));
        work->differences[k] = found;
        if (found == NULL) {
            table->uncompared[table->uncompared_count++] = pair;
        }
        if (!json_is_object(found) && obstacle == NULL) {
            obstacle = found != NULL ? json_string_value(found)
                                     : "The meshes have not been compared yet. Ask again.";
        }
    }
    if (obstacle != NULL) {
        tell_all(work, obstacle);
    }
    return obstacle == NULL;
}

static bool has_enough_meshes(Work *work) {
    _Static_assert(MIN_MESHES == 3, "the note names it");
    if (!work->series.is_ordered) {
        tell_all(work, "Estimates need each mesh to be at least as fine as the one before, in "
                       "every direction.");
    } else if (work->series.meshes.count < MIN_MESHES) {
        tell_all(work, "Estimates need results on three meshes, each at least 1.3 times as fine as "
                       "the one before.");
    }
    return work->series.is_ordered && work->series.meshes.count >= MIN_MESHES;
}

static void tell_what_is_left_out(Work *work) {
    if (work->series.fixed_direction != 0) {
        char *sentence =
            memory_format("The cells along %c stay the same, so their error is left out.",
                          work->series.fixed_direction);
        tell_all(work, sentence);
        free(sentence);
    }
    if (work->series.has_fixed_step) {
        tell_all(work, "The time step stays the same, so its error is left out.");
    }
}

static void examine(Work *work, Table *table, const json_t *fresh) {
    const SeriesMember *finest = &work->series.members[work->series.count - 1];
    json_t *probes = json_object_get(finest->results, "probes");
    bool has_exact = json_object_size(json_object_get(finest->results, "errors")) > 0;
    bool has_numbers = json_object_size(probes) + json_object_size(numbers_of(finest, NULL)) > 0;
    /* Without a comparison, only the pointer vouches that nothing but the mesh changes. */
    if (has_exact &&
        (!has_numbers || pointer_within(table->mesh->pointer, "/domain/cells") == NULL)) {
        return;
    }
    if (!has_enough_meshes(work) || (!has_exact && !read_differences(work, table, fresh))) {
        return;
    }
    if (!has_exact) {
        estimate_variables(work);
    }
    extrapolate_numbers(work, NULL);
    const char *probe = NULL;
    json_t *unused = NULL;
    json_object_foreach (probes, probe, unused) {
        extrapolate_numbers(work, probe);
    }
    tell_what_is_left_out(work);
}

/* Clears the finding, and returns its row as new JSON; or NULL if nothing was found. */
static char *conclude(Finding *finding) {
    if (finding->unsettled_count > 0) {
        int more = finding->unsettled_count - NAMES_IN_NOTE;
        char *rest = more > 0 ? memory_format(" and %d more", more) : memory_format("%s", "");
        char *sentence =
            memory_format("Not yet converging on this mesh, and so without a figure: %s%s. "
                          "Finer meshes may give one.",
                          finding->unsettled.data, rest);
        add_sentence(&finding->note, sentence);
        free(sentence);
        free(rest);
    }
    if (finding->note.size > 0) {
        json_object_set_new(finding->row, "note", lwfr_strict_text(finding->note.data));
    }
    Text text = {0};
    if (json_object_size(finding->row) > 0) {
        text_add_json(&text, finding->row, 0);
    }
    json_decref(finding->row);
    free(finding->note.data);
    free(finding->unsettled.data);
    return text.data;
}

static void estimate_series(Table *table, int first, const json_t *fresh) {
    Work work = {.findings = memory_allocate((size_t)table->mesh->count * sizeof(Finding))};
    series_read(&work.series, table, first);
    for (int i = 0; i < work.series.count; i++) {
        work.findings[i].row = memory_require(json_object());
    }
    if (work.series.count > 0) {
        examine(&work, table, fresh);
    }
    for (int i = 0; i < work.series.count; i++) {
        char *row = conclude(&work.findings[i]);
        table->estimates[work.series.members[i].member] = row;
        table->has_estimates |= row != NULL;
    }
    for (int k = 0; k < MAX_MESHES - 1; k++) {
        json_decref(work.differences[k]);
    }
    free(work.findings);
    series_clear(&work.series);
}

void estimates_make(Table *table, const json_t *fresh) {
    if (table->mesh == NULL) {
        return;
    }
    table->estimates = memory_allocate((size_t)table->grid.total * sizeof *table->estimates);
    table->uncompared = memory_allocate((size_t)table->grid.total * sizeof *table->uncompared);
    for (int member = 0; member < table->grid.total; member++) {
        if (grid_place(table->mesh, member) == 0) {
            estimate_series(table, member, fresh);
        }
    }
}
