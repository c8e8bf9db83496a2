#include "server/daemon/studies/csv.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/daemon/base/memory.h"

/* Each holds numbers in nested objects, and gives columns such as "errors.rho.l2". */
static const char *const groups[] = {"errors", "estimates", "orders",
                                     "probes", "integrals", "extrapolated"};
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

/* All that the table shows of a member's results, as a new object; NULL unless it succeeded. */
static json_t *read_results(const Table *table, int member) {
    json_t *results = table_results(table, member);
    if (results != NULL) {
        json_object_update_new(results, table_convergence(table, member));
    }
    return results;
}

/* Columns have the shape of a member's results, with all that any member has. */
static json_t *find_columns(const Table *table) {
    json_t *columns = memory_require(json_object());
    for (int g = 0; g < GROUP_COUNT; g++) {
        json_object_set_new(columns, groups[g], json_object());
    }
    for (int member = 0; member < table->grid.total; member++) {
        json_t *results =
            table->has_estimates ? read_results(table, member) : table_results(table, member);
        for (int g = 0; g < GROUP_COUNT; g++) {
            json_object_update_recursive(json_object_get(columns, groups[g]),
                                         json_object_get(results, groups[g]));
        }
        json_decref(results);
    }
    /* Every error has an order beside it, even if no member has one yet. */
    if (table->mesh != NULL) {
        json_t *orders = json_deep_copy(json_object_get(columns, "errors"));
        json_object_update_recursive(orders, json_object_get(columns, "estimates"));
        json_object_set_new(columns, "orders", orders);
    }
    return columns;
}

/* Returns how many. */
static size_t add_names(Text *text, json_t *columns, const char *name) {
    if (!json_is_object(columns)) {
        add_text(text, name);
        return 1;
    }
    size_t count = 0;
    const char *key = NULL;
    json_t *inner = NULL;
    json_object_foreach (columns, key, inner) {
        char *longer = memory_format("%s.%s", name, key);
        count += add_names(text, inner, longer);
        free(longer);
    }
    return count;
}

static void add_numbers(Text *text, json_t *columns, const json_t *results) {
    if (!json_is_object(columns)) {
        add_number(text, results);
    }
    const char *key = NULL;
    json_t *inner = NULL;
    json_object_foreach (columns, key, inner) {
        add_numbers(text, inner, json_object_get(results, key));
    }
}

/* Extrapolations do not count toward the limit, which bounds them through what they are of. */
static bool add_header(Text *text, const Table *table, const json_t *columns) {
    text_add(text, "job,state");
    for (int a = 0; a < table->grid.axis_count; a++) {
        add_text(text, table->grid.axes[a].pointer);
    }
    size_t count = 0;
    for (int g = 0; g < GROUP_COUNT; g++) {
        size_t added = add_names(text, json_object_get(columns, groups[g]), groups[g]);
        count += strcmp(groups[g], "extrapolated") != 0 ? added : 0;
    }
    text_add(text, ",steps,wall_seconds,cpu_seconds,error");
    text_add(text, table->has_estimates ? ",note\r\n" : "\r\n");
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

static void add_row(Text *text, const Table *table, json_t *columns, int member) {
    JobRecord job;
    const char *state = table_read(table, member, &job);
    char start[48];
    snprintf(start, sizeof start, "%" PRId64 ",%s", job.id, state);
    text_add(text, start);
    add_values(text, &table->grid, member);
    json_t *results = read_results(table, member);
    add_numbers(text, columns, results);
    add_cost(text, table->database, job.id);
    add_text(text, job.error_message != NULL ? job.error_message : "");
    if (table->has_estimates) {
        const char *note = json_string_value(json_object_get(results, "note"));
        add_text(text, note != NULL ? note : "");
    }
    text_add(text, "\r\n");
    json_decref(results);
}

bool csv_add_table(Text *text, const Table *table) {
    json_t *columns = find_columns(table);
    bool fits = add_header(text, table, columns);
    for (int member = 0; fits && member < table->grid.total; member++) {
        add_row(text, table, columns, member);
    }
    json_decref(columns);
    return fits;
}
