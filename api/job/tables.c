/* Measured profiles. All are declared before any is read, so that a formula in a row which calls a
 * later table is told so. */
#include <math.h>
#include <stdlib.h>

#include "api/job/limits.h"
#include "api/job/sections.h"
#include "solver/formula/operation.h"
#include "solver/formula/table.h"

static void declare(const Names *names, const Field *field, LwfrFormulas *formulas) {
    int number = 0;
    LwfrError error;
    if (lwfr_operation_find(field->name) != OP_COUNT) {
        field_refuse(field, "\"%s\" is a built-in function; give the table another name",
                     field->name);
    } else if (names_check_new(names, field, "table")) {
        field->mistakes->no_memory |=
            lwfr_table_declare(formulas, field->name, &number, &error) != LWFR_OK;
    }
}

/* The length of a list, or 0 after a mistake. */
static size_t count_rows(const Field *field) {
    if (!field_require(field, "a list of numbers")) {
        return 0;
    }
    if (!json_is_array(field->value)) {
        field_refuse_kind(field, "a list of numbers");
    } else if (json_array_size(field->value) == 0) {
        field_refuse(field, "this list is empty, and a table needs at least one row");
    }
    return json_array_size(field->value);
}

/* Stops at the first mistake, since one in a column is usually in all its rows. */
static bool read_column(Names *names, Field *field, double *column) {
    size_t rows = field_open_list(field, MAX_TABLE_ROWS);
    for (size_t i = 0; i < rows; i++) {
        Field item = field_item(field, i);
        if (!names_real(names, &item, (Range){-MAX_SCALE, MAX_SCALE, false}, &column[i])) {
            return false;
        }
    }
    return true;
}

static bool check_order(const Field *field, const double *x, size_t rows) {
    bool falls = x[rows - 1] < x[0];
    for (size_t i = 1; i < rows; i++) {
        Field item = field_item(field, i);
        if (fabs(x[i] - x[i - 1]) < MIN_SCALE) {
            field_refuse(&item,
                         "x = %.15g is repeated, to within %g; merge the two rows, or move one a "
                         "little to make a jump",
                         x[i], MIN_SCALE);
            return false;
        }
        if ((x[i] < x[i - 1]) != falls) {
            field_refuse(&item,
                         "x must rise throughout or fall throughout, but %.15g follows %.15g; sort "
                         "the rows by x",
                         x[i], x[i - 1]);
            return false;
        }
    }
    return true;
}

/* Returns the rows, with x[rows] and then values[rows] in a new `columns`; or 0 after a mistake. */
static size_t read_columns(Names *names, Field *field, size_t *all_rows, double **columns) {
    static const char *const keys[] = {"x", "values"};
    if (!field_open(field, WORDS_OF(keys))) {
        return 0;
    }
    Field x = field_member(field, "x");
    Field values = field_member(field, "values");
    size_t rows = count_rows(&x);
    size_t value_count = count_rows(&values);
    if (rows == 0 || value_count == 0) {
        return 0;
    }
    if (rows != value_count) {
        field_refuse(&values,
                     "\"x\" has %zu numbers but \"values\" has %zu; look for a missing one, or for "
                     "a decimal comma",
                     rows, value_count);
        return 0;
    }
    if (*all_rows + rows > MAX_TABLE_ROWS) {
        field_refuse(field, "with this one the tables have %zu rows, and may have at most %d",
                     *all_rows + rows, MAX_TABLE_ROWS);
        return 0;
    }
    *all_rows += rows;
    *columns = calloc(2 * rows, sizeof **columns);
    if (*columns == NULL) {
        field->mistakes->no_memory = true;
        return 0;
    }
    bool ordered = read_column(names, &x, *columns) && check_order(&x, *columns, rows);
    return read_column(names, &values, *columns + rows) && ordered ? rows : 0;
}

/* A table at fault becomes the constant 1, so that the formulas which call it are still checked. */
static void read_table(Names *names, Field *field, LwfrFormulas *formulas, size_t *all_rows) {
    static const double one = 1;
    double *columns = NULL;
    size_t rows = read_columns(names, field, all_rows, &columns);
    int number = lwfr_table_find(formulas, field->name);
    if (number >= 0) {
        LwfrError error;
        LwfrStatus status =
            rows > 0 ? lwfr_table_fill(formulas, number, columns, columns + rows, rows, &error)
                     : lwfr_table_fill(formulas, number, &one, &one, 1, &error);
        field->mistakes->no_memory |= status != LWFR_OK;
    }
    free(columns);
}

void section_tables(Names *names, Field *field, LwfrFormulas *formulas) {
    if (field_open_map(field, LWFR_MAX_TABLES, "tables") > LWFR_MAX_TABLES) {
        return;
    }
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach (field->value, name, value) {
        Field table = field_member(field, name);
        if (table.value != NULL) {
            declare(names, &table, formulas);
        }
    }
    size_t all_rows = 0;
    json_object_foreach (field->value, name, value) {
        Field table = field_member(field, name);
        if (table.value != NULL) {
            read_table(names, &table, formulas, &all_rows);
        }
    }
}

size_t section_tables_rows(const json_t *spec) {
    size_t rows = 0;
    const char *name = NULL;
    json_t *table = NULL;
    json_object_foreach (json_object_get(spec, "tables"), name, table) {
        rows += json_array_size(json_object_get(table, "x"));
    }
    return rows;
}
