#include "server/daemon/studies/series.h"

#include <math.h>
#include <stdlib.h>

#include "server/daemon/base/memory.h"

static double cells_along(const SeriesMember *member, size_t direction) {
    return fmax(1, json_number_value(json_array_get(member->cells, direction)));
}

static bool changes_along(const Series *series, size_t direction) {
    for (int i = 1; i < series->count; i++) {
        if (cells_along(&series->members[i], direction) !=
            cells_along(series->members, direction)) {
            return true;
        }
    }
    return false;
}

/* A level is the mean over the directions that change. */
static void set_levels(Series *series) {
    int changing = 0;
    for (size_t d = 0; series->count > 0 && d < json_array_size(series->members->cells); d++) {
        if (changes_along(series, d)) {
            changing++;
            for (SeriesMember *at = series->members; at < series->members + series->count; at++) {
                at->level += (log(cells_along(at, d)) - at->level) / changing;
            }
        } else if (cells_along(series->members, d) > 1) {
            series->fixed_direction = (char)('x' + d);
        }
    }
}

static int compare_levels(const void *first, const void *second) {
    const SeriesMember *a = first;
    const SeriesMember *b = second;
    return a->level != b->level ? (a->level > b->level) - (a->level < b->level)
                                : a->member - b->member;
}

static bool is_ordered(const Series *series) {
    for (int i = 1; i < series->count; i++) {
        const SeriesMember *member = &series->members[i];
        for (size_t d = 0; d < json_array_size(member->cells); d++) {
            if (cells_along(member, d) < cells_along(member - 1, d)) {
                return false;
            }
        }
    }
    return true;
}

/* From the finest down, since that tells the most. */
static void choose_meshes(Series *series) {
    const SeriesMember *falling[MAX_MESHES];
    int count = 0;
    for (int i = series->count - 1; i >= 0 && count < MAX_MESHES; i--) {
        if (count == 0 ||
            falling[count - 1]->level - series->members[i].level > log(MIN_MESH_RATIO) - 1e-9) {
            falling[count++] = &series->members[i];
        }
    }
    series->meshes.count = count;
    for (int k = 0; k < count; k++) {
        series->chosen[k] = falling[count - 1 - k];
        series->meshes.levels[k] = series->chosen[k]->level;
    }
}

static void read_scheme(Series *series, const Table *table) {
    const SeriesMember *const *finest = &series->chosen[series->meshes.count - 1];
    sqlite3_stmt *row = database_query(
        table->database,
        "SELECT (SELECT spec ->> '$.scheme.degree' FROM job_specs WHERE job = ?1),"
        " summary ->> '$.limited.shock' = 0, summary ->> '$.step_limited_by.fixed' > 0"
        " AND summary ->> 'steps' = (SELECT summary ->> 'steps' FROM jobs WHERE id = ?2)"
        " FROM jobs WHERE id = ?1",
        SQL_VALUES(SQL_INTEGER(table->first_job + finest[0]->member),
                   SQL_INTEGER(table->first_job + finest[-1]->member)));
    if (database_next(table->database, row)) {
        series->meshes.degree = sqlite3_column_int(row, 0);
        series->meshes.is_smooth = sqlite3_column_int(row, 1);
        series->has_fixed_step = sqlite3_column_int(row, 2);
    }
}

void series_read(Series *series, const Table *table, int first) {
    *series =
        (Series){.members = memory_allocate((size_t)table->mesh->count * sizeof(SeriesMember))};
    for (int place = 0; place < table->mesh->count; place++) {
        int member = first + place * table->mesh->stride;
        json_t *results = table_results(table, member);
        if (results != NULL) {
            series->members[series->count++] = (SeriesMember){
                member, json_array_get(table->cells, (size_t)member), .results = results};
        }
    }
    set_levels(series);
    qsort(series->members, (size_t)series->count, sizeof(SeriesMember), compare_levels);
    series->is_ordered = is_ordered(series);
    choose_meshes(series);
    if (series->meshes.count >= MIN_MESHES) {
        read_scheme(series, table);
    }
}

void series_clear(Series *series) {
    for (int i = 0; i < series->count; i++) {
        json_decref(series->members[i].results);
    }
    free(series->members);
}
