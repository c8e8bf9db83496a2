#include "server/daemon/studies/csv.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/daemon/base/memory.h"

/* Each is an object of objects of numbers, and gives columns such as "errors.rho.l2". */
static const char *const groups[] = {"errors", "orders", "probes"};
enum { GROUP_COUNT = sizeof groups / sizeof *groups };

static bool starts_formula(const char *text) {
    char first = text[strspn(text, " \"")];
    return first != '\0' && strchr("=+-@\t\r\n", first) != NULL;
}

/* An apostrophe keeps a spreadsheet from computing what follows. One that is set to split at
 * semicolons or tabs ignores these quotes, and sees a cell begin after each, and after a newline.
 */
static void add_text(Text *text, const char *string) {
    const char *quote = strpbrk(string, ",\";\t\r\n") != NULL ? "\"" : "";
    text_add(text, ",");
    text_add(text, quote);
    for (const char *at = string; *at != '\0'; at++) {
        if ((at == string || strchr(";\t\r\n", at[-1]) != NULL) && starts_formula(at)) {
            text_add(text, "'");
        }
        text_add_bytes(text, *at == '"' ? "\"\"" : at, *at == '"' ? 2 : 1);
    }
    text_add(text, quote);
}

static void add_number(Text *text, const json_t *value) {
    char digits[32] = "";
    if (json_is_number(value)) {
        snprintf(digits, sizeof digits, "%.17g", json_number_value(value));
    }
    text_add(text, ",");
    text_add(text, digits);
}

/* Adds to `columns`, which has the shape of a member's results, what they have and it lacks. */
static void gather(json_t *columns, json_t *results) {
    for (int g = 0; g < GROUP_COUNT; g++) {
        json_t *group = json_object_get(results, groups[g]);
        json_object_update_recursive(json_object_get(columns, groups[g]), group);
    }
}

static json_t *find_columns(const Table *table) {
    json_t *columns = memory_require(json_pack("{s{} s{}}", "errors", "probes"));
    for (int member = 0; member < table->grid.total; member++) {
        json_t *results = table_results(table, member);
        gather(columns, results);
        json_decref(results);
    }
    if (table->mesh != NULL) {
        json_object_set(columns, "orders", json_object_get(columns, "errors"));
    }
    return columns;
}

/* Adds a group's names if `results` is NULL, and otherwise its numbers. Returns how many. */
static size_t add_group(Text *text, const json_t *columns, const char *group,
                        const json_t *results) {
    size_t count = 0;
    const char *outer = NULL;
    json_t *members = NULL;
    json_object_foreach (json_object_get(columns, group), outer, members) {
        const json_t *numbers = json_object_get(json_object_get(results, group), outer);
        const char *inner = NULL;
        json_t *unused = NULL;
        json_object_foreach (members, inner, unused) {
            if (results != NULL) {
                add_number(text, json_object_get(numbers, inner));
            } else {
                char *name = memory_format("%s.%s.%s", group, outer, inner);
                add_text(text, name);
                free(name);
            }
            count++;
        }
    }
    return count;
}

static bool add_header(Text *text, const Grid *grid, const json_t *columns) {
    text_add(text, "job,state");
    for (int a = 0; a < grid->axis_count; a++) {
        add_text(text, grid->axes[a].pointer);
    }
    size_t count = 0;
    for (int g = 0; g < GROUP_COUNT; g++) {
        count += add_group(text, columns, groups[g], NULL);
    }
    text_add(text, ",steps,wall_seconds,cpu_seconds,error\r\n");
    return count <= LIMIT_STUDY_COLUMNS;
}

static void add_values(Text *text, const Grid *grid, int member) {
    for (const GridAxis *axis = grid->axes; axis < grid->axes + grid->axis_count; axis++) {
        if (json_is_number(json_array_get(axis->values, (size_t)grid_place(axis, member)))) {
            text_add(text, ",");
            text_add(text, grid_label(axis, member));
        } else {
            add_text(text, grid_label(axis, member));
        }
    }
}

static void add_cost(Text *text, Database *database, int64_t job) {
    sqlite3_stmt *row =
        database_query(database,
                       "SELECT printf(',%s,%s,%s', summary ->> 'steps', summary ->> 'wall_seconds',"
                       " summary ->> 'cpu_seconds') FROM jobs WHERE id = ?1",
                       SQL_VALUES(SQL_INTEGER(job)));
    text_add(text, database_next(database, row) ? database_text(row, 0) : ",,,");
}

static void add_row(Text *text, const Table *table, const json_t *columns, int member) {
    JobRecord job;
    const char *state = table_read(table, member, &job);
    char start[48];
    snprintf(start, sizeof start, "%" PRId64 ",%s", job.id, state);
    text_add(text, start);
    add_values(text, &table->grid, member);
    json_t *results = table_results(table, member);
    json_object_set_new(results, "orders", results != NULL ? table_orders(table, member) : NULL);
    for (int g = 0; g < GROUP_COUNT; g++) {
        add_group(text, columns, groups[g], results != NULL ? results : json_null());
    }
    json_decref(results);
    add_cost(text, table->database, job.id);
    add_text(text, job.error_message != NULL ? job.error_message : "");
    text_add(text, "\r\n");
}

bool csv_add_table(Text *text, const Table *table) {
    json_t *columns = find_columns(table);
    bool fits = add_header(text, &table->grid, columns);
    for (int member = 0; fits && member < table->grid.total; member++) {
        add_row(text, table, columns, member);
    }
    json_decref(columns);
    return fits;
}
