/* Measured data. All tables are declared before any is read, so that a formula in a row which calls
 * a later table is told so. */
#include <math.h>
#include <stdlib.h>

#include "api/job/limits.h"
#include "api/job/sections.h"
#include "solver/formula/operation.h"
#include "solver/formula/table.h"

static const char *const keys[] = {"x", "y", "values", "csv", "columns"};

/* What the tables so far hold. */
typedef struct {
    size_t values, ys;
} Tally;

/* One table, while it is read. */
typedef struct {
    int arity;
    Field axes[2], values;
    LwfrTableData data;
    double *numbers; /* x, then y, then the values */
} Table;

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
static size_t count_items(const Field *field, const char *form) {
    if (!field_require(field, form)) {
        return 0;
    }
    if (!json_is_array(field->value)) {
        field_refuse_kind(field, form);
    } else if (json_array_size(field->value) == 0) {
        field_refuse(field, "this list is empty, and a table needs at least one row");
    }
    return json_array_size(field->value);
}

/* Stops at the first mistake, since one in a column is usually in all its rows. */
static bool read_numbers(Names *names, Field *field, double *numbers) {
    size_t count = field_open_list(field, MAX_TABLE_ROWS);
    for (size_t i = 0; i < count; i++) {
        Field item = field_item(field, i);
        if (!names_real(names, &item, (Range){-MAX_SCALE, MAX_SCALE, false}, &numbers[i])) {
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
                         "%s = %.15g is repeated, to within %g; merge the two rows, or move one a "
                         "little to make a jump",
                         field->name, x[i], MIN_SCALE);
            return false;
        }
        if ((x[i] < x[i - 1]) != falls) {
            field_refuse(
                &item,
                "%s must rise throughout or fall throughout, but %.15g follows %.15g; sort "
                "the rows by %s",
                field->name, x[i], x[i - 1], field->name);
            return false;
        }
    }
    return true;
}

static bool check_rows(const Table *table) {
    const size_t *count = table->data.count;
    for (size_t j = 0; j < count[1]; j++) {
        Field row = field_item(&table->values, j);
        if (!json_is_array(row.value)) {
            field_refuse_kind(&row, "a row, which is a list with a number for each x");
            return false;
        }
        if (json_array_size(row.value) != count[0]) {
            field_refuse(&row,
                         "\"x\" has %zu numbers but this row has %zu; look for a missing one, or "
                         "for a decimal comma",
                         count[0], json_array_size(row.value));
            return false;
        }
    }
    return true;
}

static bool measure(Table *table) {
    size_t *count = table->data.count;
    const json_t *first = json_array_get(table->values.value, 0);
    bool valid = true;
    for (int a = 0; a < 2; a++) {
        count[a] = a < table->arity ? count_items(&table->axes[a], "a list of numbers") : 1;
        valid &= count[a] > 0;
    }
    size_t given = count_items(&table->values, table->arity == 1 ? "a list of numbers"
                                                                 : "a list with a row for each y");
    if (!valid || given == 0) {
        return false;
    }
    if (table->arity == 1 && json_is_array(first)) {
        return field_require(&table->axes[1], "\"values\" has rows, so give the y of each");
    }
    if (given == count[table->arity - 1]) {
        return table->arity == 1 || check_rows(table);
    }
    bool is_transposed =
        table->arity == 2 && given == count[0] && json_array_size(first) == count[1];
    field_refuse(&table->values, "\"%s\" has %zu numbers but \"values\" has %zu%s",
                 table->axes[table->arity - 1].name, count[table->arity - 1], given,
                 table->arity == 1 ? "; look for a missing one, or for a decimal comma"
                 : is_transposed   ? " rows; a row runs along x, so transpose them"
                                   : " items; give a row for each y, with a number for each x");
    return false;
}

static bool afford(const Field *field, const Table *table, Tally *tally) {
    const size_t *count = table->data.count;
    Tally sum = {tally->values + count[0] * count[1],
                 tally->ys + (table->arity == 2 ? count[1] : 0)};
    if (sum.values > MAX_TABLE_ROWS) {
        field_refuse(field, "with this one the tables have %zu values, and may have at most %d",
                     sum.values, MAX_TABLE_ROWS);
    } else if (sum.ys > MAX_TABLE_YS) {
        field_refuse(
            field,
            "with this one the tables have %zu rows along y, and may have at most %d; swap x and y",
            sum.ys, MAX_TABLE_YS);
    } else {
        *tally = sum;
        return true;
    }
    return false;
}

static bool read_lists(Names *names, const Field *field, Table *table, Tally *tally) {
    *table = (Table){.axes = {field_member(field, "x"), field_member(field, "y")},
                     .values = field_member(field, "values")};
    table->arity = table->axes[1].value != NULL ? 2 : 1;
    if (!measure(table) || !afford(field, table, tally)) {
        return false;
    }
    const size_t *count = table->data.count;
    double *next = table->numbers = calloc(count[0] + count[1] + count[0] * count[1], sizeof *next);
    if (next == NULL) {
        field->mistakes->no_memory = true;
        return false;
    }
    bool valid = true;
    for (int a = 0; a < table->arity; next += count[a++]) {
        table->data.places[a] = next;
        valid &= read_numbers(names, &table->axes[a], next) &&
                 check_order(&table->axes[a], next, count[a]);
    }
    table->data.values = next;
    if (table->arity == 1) {
        return read_numbers(names, &table->values, next) && valid;
    }
    field_open_list(&table->values, MAX_TABLE_YS);
    for (size_t j = 0; valid && j < count[1]; j++) {
        Field row = field_item(&table->values, j);
        valid = read_numbers(names, &row, next + j * count[0]);
    }
    return valid;
}

/* The filled-in job has the lists that a CSV text comes to, which shows how it was read. */
static bool read_either_form(Names *names, Field *field, Table *table, Tally *tally) {
    Field csv = field_member(field, "csv");
    Field columns = field_member(field, "columns");
    if (csv.value == NULL) {
        if (columns.value != NULL) {
            field_require(&csv, "the text of the file whose \"columns\" these are");
        }
        return columns.value == NULL && !csv.misspelt && read_lists(names, field, table, tally);
    }
    for (size_t i = 0; i < 3; i++) {
        Field list = field_member(field, keys[i]);
        if (list.value != NULL) {
            field_refuse(&list, "give either \"csv\" or the lists, not both; \"columns\" chooses "
                                "among the text's columns");
            return false;
        }
    }
    Field converted = *field;
    converted.value = section_table_csv(&csv, &columns);
    bool valid = converted.value != NULL && read_lists(names, &converted, table, tally);
    json_decref(converted.value);
    return valid;
}

/* A table at fault stays one that takes any arguments, so that the formulas which call it are still
 * checked. */
static void read_table(Names *names, Field *field, LwfrFormulas *formulas, Tally *tally) {
    Table table = {0};
    bool valid = field_open(field, WORDS_OF(keys)) && read_either_form(names, field, &table, tally);
    int number = lwfr_table_find(formulas, field->name);
    LwfrError error;
    if (number >= 0 &&
        lwfr_table_fill(formulas, number, valid ? &table.data : NULL, &error) != LWFR_OK) {
        field->mistakes->no_memory = true;
    }
    free(table.numbers);
}

void section_tables(Names *names, Field *field, LwfrFormulas *formulas) {
    if (field_open_map(field, LWFR_MAX_NAMED_TABLES, "tables") > LWFR_MAX_NAMED_TABLES) {
        return;
    }
    FIELD_EACH_MEMBER (table, field) {
        declare(names, &table, formulas);
    }
    Tally tally = {0};
    FIELD_EACH_MEMBER (table, field) {
        read_table(names, &table, formulas, &tally);
    }
}

size_t section_tables_numbers(const json_t *spec) {
    size_t numbers = 0;
    const char *name = NULL;
    json_t *table = NULL;
    json_object_foreach (json_object_get(spec, "tables"), name, table) {
        size_t columns = json_array_size(json_object_get(table, "x"));
        size_t rows = json_array_size(json_object_get(table, "y"));
        numbers += columns + rows + columns * (rows > 0 ? rows : 1);
    }
    return numbers;
}
