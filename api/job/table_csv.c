/* A table that is given as `csv` and `columns`. */
#include <math.h>
#include <stdlib.h>

#include "api/job/csv.h"
#include "api/job/csv_text.h"
#include "api/job/limits.h"
#include "api/job/sections.h"
#include "solver/try.h"

static bool read_choice(const Field *field, CsvChoice *choice) {
    static const char form[] =
        "a list of the columns for x and the values, or for x, y and the values";
    size_t count = json_array_size(field->value);
    if (field->value != NULL && (count < 2 || count > CSV_MAX_COLUMNS)) {
        field_refuse(field, "expected %s, such as [\"r\", \"density\"] or [1, 3]", form);
        return false;
    }
    bool valid = true;
    for (size_t c = 0; c < count; c++) {
        Field item = field_item(field, c);
        choice->names[c] = json_string_value(item.value);
        if (choice->names[c] == NULL) {
            choice->numbers[c] = field_count(&item, 1, CSV_MAX_CELLS, 0);
            valid &= choice->numbers[c] > 0;
        }
    }
    choice->count = (int)count;
    return valid;
}

static LwfrStatus check_order(const CsvTable *table, LwfrError *error) {
    const CsvRecord *records = table->records;
    bool falls = records[table->count - 1].values[0] < records[0].values[0];
    for (size_t i = 1; i < table->count; i++) {
        double x = records[i].values[0];
        double before = records[i - 1].values[0];
        if (fabs(x - before) < MIN_SCALE) {
            return lwfr_fail(error, LWFR_INVALID_INPUT,
                             "row %zu repeats x = %.15g; merge the two rows, or move one a little "
                             "to make a jump",
                             records[i].line, x);
        }
        if ((x < before) != falls) {
            return lwfr_fail(error, LWFR_INVALID_INPUT,
                             "x must rise throughout or fall throughout, but %.15g in row %zu "
                             "follows %.15g; sort the rows by x",
                             x, records[i].line, before);
        }
    }
    return LWFR_OK;
}

/* A new list of one column of every `stride`th record. */
static json_t *list_column(const CsvRecord *records, size_t count, size_t stride, int column) {
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        if (json_array_append_new(list, json_real(records[i * stride].values[column])) != 0) {
            json_decref(list);
            return NULL;
        }
    }
    return list;
}

static int compare_records(const void *first, const void *second) {
    const CsvRecord *a = first;
    const CsvRecord *b = second;
    for (int c = 1; c >= 0; c--) {
        if (a->values[c] != b->values[c]) {
            return a->values[c] < b->values[c] ? -1 : 1;
        }
    }
    return (a->line > b->line) - (a->line < b->line);
}

/* Sorts the records by y and then x, and gives the number of those with one y. */
static LwfrStatus arrange_grid(CsvTable *table, size_t *width, LwfrError *error) {
    CsvRecord *records = table->records;
    qsort(records, table->count, sizeof *records, compare_records);
    for (size_t i = 1; i < table->count; i++) {
        const double *at = records[i].values;
        if (at[0] == records[i - 1].values[0] && at[1] == records[i - 1].values[1]) {
            return lwfr_fail(error, LWFR_INVALID_INPUT,
                             "rows %zu and %zu both have x = %.15g and y = %.15g",
                             records[i - 1].line, records[i].line, at[0], at[1]);
        }
    }
    for (*width = 1; *width < table->count && records[*width].values[1] == records[0].values[1];) {
        ++*width;
    }
    for (size_t i = *width; i < table->count || i % *width != 0; i++) {
        const CsvRecord *with_x = &records[i % *width];
        const CsvRecord *with_y = &records[i - i % *width];
        bool is_listed = i < table->count && records[i].values[1] == with_y->values[1];
        if (is_listed && records[i].values[0] == with_x->values[0]) {
            continue;
        }
        /* Otherwise it is the first y that lacks this row's x. */
        bool goes_on = i % *width == 0 && records[i].values[1] == records[i - 1].values[1];
        if (is_listed && (goes_on || records[i].values[0] < with_x->values[0])) {
            with_x = &records[i];
            with_y = records;
        }
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "x and y do not make a full grid: no row pairs x = %.15g, as in row %zu, "
                         "with y = %.15g, as in row %zu",
                         with_x->values[0], with_x->line, with_y->values[1], with_y->line);
    }
    return LWFR_OK;
}

static LwfrStatus list_grid(CsvTable *table, json_t **lists, LwfrError *error) {
    size_t width = 1;
    LWFR_TRY(arrange_grid(table, &width, error));
    size_t height = table->count / width;
    json_t *rows = json_array();
    for (size_t j = 0; rows != NULL && j < height; j++) {
        if (json_array_append_new(rows, list_column(table->records + j * width, width, 1, 2)) !=
            0) {
            json_decref(rows);
            rows = NULL;
        }
    }
    *lists = json_pack("{so so so}", "x", list_column(table->records, width, 1, 0), "y",
                       list_column(table->records, height, width, 1), "values", rows);
    return LWFR_OK;
}

static LwfrStatus list_profile(const CsvTable *table, json_t **lists, LwfrError *error) {
    LWFR_TRY(check_order(table, error));
    *lists = json_pack("{so so}", "x", list_column(table->records, table->count, 1, 0), "values",
                       list_column(table->records, table->count, 1, 1));
    return LWFR_OK;
}

json_t *section_table_csv(const Field *csv, const Field *columns) {
    CsvChoice choice = {0};
    bool is_chosen = read_choice(columns, &choice);
    if (!json_is_string(csv->value)) {
        field_refuse_kind(csv, "the text of a CSV file");
    }
    if (!is_chosen || !json_is_string(csv->value)) {
        return NULL;
    }
    CsvTable table;
    LwfrError error;
    json_t *lists = NULL;
    if (csv_read(json_string_value(csv->value), &choice, &table, &error) != LWFR_OK ||
        (table.columns == 2 && list_profile(&table, &lists, &error) != LWFR_OK)) {
        field_report(csv, &error);
    } else if (table.columns == 3 && list_grid(&table, &lists, &error) != LWFR_OK) {
        field_refuse(csv,
                     "three columns%s%s are read as x, y and the values, but %s. For a table of "
                     "one argument, put two in \"columns\"",
                     choice.count == 0 && table.header[0] != '\0' ? " under " : "",
                     choice.count == 0 ? table.header : "", error.message);
    } else if (lists == NULL) {
        csv->mistakes->no_memory = true;
    }
    free(table.records);
    return lists;
}
