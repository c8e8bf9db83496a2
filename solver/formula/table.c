/* The span of x is cut into as many equal bins as there are rows. A search starts from the rows of
 * one bin, so it takes a step or two if they are evenly spread, and is a bisection at worst. */
#include "solver/formula/table.h"

#include <assert.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "solver/formula/graph.h"

typedef struct {
    double x, value;
    double slope; /* up to the next row; 0 in the last */
} Row;

struct LwfrTable {
    atomic_int holders;
    size_t count;
    double bins_per_x;
    uint32_t *before; /* [count + 1]: how many rows lie in the bins before each */
    Row rows[];       /* x rises */
};

/* It never falls as x rises, whatever the rounding, and that is all that the search relies on. */
static size_t find_bin(const LwfrTable *table, double x) {
    double bin = (x - table->rows[0].x) * table->bins_per_x;
    return bin < (double)table->count ? (size_t)(int64_t)bin : table->count - 1;
}

/* The last row at or below x, which must not be below the first. */
static const Row *find_row(const LwfrTable *table, double x) {
    size_t bin = find_bin(table, x);
    size_t first = table->before[bin] - (table->before[bin] > 0);
    const Row *row = &table->rows[first];
    for (size_t left = table->before[bin + 1] - first; left > 1; left -= left / 2) {
        row += row[left / 2].x <= x ? left / 2 : 0;
    }
    return row;
}

void lwfr_table_values(const LwfrTable *table, double *points, size_t count) {
    const Row *first = table->rows;
    const Row *last = first + table->count - 1;
    for (size_t i = 0; i < count; i++) {
        double x = points[i];
        if (x > first->x && x < last->x) {
            const Row *row = find_row(table, x);
            points[i] = row->value + row->slope * (x - row->x);
        } else if (!isnan(x)) {
            points[i] = x <= first->x ? first->value : last->value;
        }
    }
}

void lwfr_table_slopes(const LwfrTable *table, double *points, size_t count) {
    const Row *first = table->rows;
    const Row *last = first + table->count - 1;
    for (size_t i = 0; i < count; i++) {
        double x = points[i];
        if (x >= first->x && x <= last->x) {
            const Row *row = find_row(table, x);
            points[i] =
                x > row->x ? row->slope : (row->slope + (row > first ? row[-1].slope : 0)) / 2;
        } else if (!isnan(x)) {
            points[i] = 0;
        }
    }
}

LwfrStatus lwfr_table_declare(LwfrFormulas *formulas, const char *name, int *number,
                              LwfrError *error) {
    assert(formulas->table_count < LWFR_MAX_TABLES);
    char *copy = strdup(name);
    if (copy == NULL) {
        return lwfr_graph_out_of_memory(error);
    }
    *number = formulas->table_count++;
    formulas->table_names[*number] = copy;
    return LWFR_OK;
}

static void index_rows(LwfrTable *table) {
    Row *rows = table->rows;
    size_t last = table->count - 1;
    table->bins_per_x = last > 0 ? (double)table->count / (rows[last].x - rows[0].x) : 0;
    for (size_t i = 0; i < last; i++) {
        rows[i].slope = (rows[i + 1].value - rows[i].value) / (rows[i + 1].x - rows[i].x);
    }
    for (size_t i = 0; i <= last; i++) {
        table->before[find_bin(table, rows[i].x) + 1]++;
    }
    for (size_t bin = 0; bin <= last; bin++) {
        table->before[bin + 1] += table->before[bin];
    }
}

LwfrStatus lwfr_table_fill(LwfrFormulas *formulas, int number, const double *x,
                           const double *values, size_t rows, LwfrError *error) {
    LwfrTable *table =
        calloc(1, sizeof *table + rows * sizeof(Row) + (rows + 1) * sizeof(uint32_t));
    if (table == NULL) {
        return lwfr_graph_out_of_memory(error);
    }
    atomic_init(&table->holders, 1);
    table->count = rows;
    table->before = (uint32_t *)(table->rows + rows);
    bool falls = x[rows - 1] < x[0];
    for (size_t i = 0; i < rows; i++) {
        table->rows[falls ? rows - 1 - i : i] = (Row){.x = x[i], .value = values[i]};
    }
    index_rows(table);
    formulas->tables[number] = table;
    return LWFR_OK;
}

int lwfr_table_find(const LwfrFormulas *formulas, const char *name) {
    for (int number = 0; number < formulas->table_count; number++) {
        if (strcmp(name, formulas->table_names[number]) == 0) {
            return number;
        }
    }
    return -1;
}

LwfrTable *lwfr_table_retain(LwfrTable *table) {
    atomic_fetch_add(&table->holders, 1);
    return table;
}

void lwfr_table_release(LwfrTable *table) {
    if (table != NULL && atomic_fetch_sub(&table->holders, 1) == 1) {
        free(table);
    }
}
