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
    int arity;
    /* With two arguments: the rows along y, and the values as [y][x]. The rows' own are unused. */
    LwfrTable *along_y;
    double *grid;
    uint32_t *before; /* [count + 1]: how many rows lie in the bins before each */
    Row rows[];       /* x rises */
};

/* It never falls as x rises, whatever the rounding, and that is all that the search relies on. */
static size_t find_bin(const LwfrTable *table, double x) {
    double bin = (x - table->rows[0].x) * table->bins_per_x;
    return bin < (double)table->count ? (size_t)(int64_t)bin : table->count - 1;
}

/* The last row at or below x, which must not be below the first. */
static inline const Row *find_row(const LwfrTable *table, double x) {
    size_t bin = find_bin(table, x);
    size_t first = table->before[bin] - (table->before[bin] > 0);
    const Row *row = &table->rows[first];
    for (size_t left = table->before[bin + 1] - first; left > 1; left -= left / 2) {
        row += row[left / 2].x <= x ? left / 2 : 0;
    }
    return row;
}

static void read_values(const LwfrTable *table, double *points, size_t count) {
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

static void read_slopes(const LwfrTable *table, double *points, size_t count) {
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

/* A value is that of one row, and a share of the way to the next. */
typedef struct {
    size_t row;
    double share;
} Position;

static inline Position locate(const LwfrTable *axis, double x) {
    if (x <= axis->rows[0].x || x >= axis->rows[axis->count - 1].x) {
        return (Position){x <= axis->rows[0].x ? 0 : axis->count - 1, 0};
    }
    const Row *row = find_row(axis, x);
    return (Position){(size_t)(row - axis->rows), (x - row->x) / (row[1].x - row->x)};
}

static double grid_value(const LwfrTable *table, double a, double b) {
    Position x = locate(table, a);
    Position y = locate(table->along_y, b);
    const double *near = table->grid + y.row * table->count + x.row;
    const double *far = near + (y.share > 0) * table->count;
    double below = near[0] + x.share * (near[x.share > 0] - near[0]);
    double above = far[0] + x.share * (far[x.share > 0] - far[0]);
    return below + y.share * (above - below);
}

/* The weights of a few neighbouring rows. */
typedef struct {
    size_t first, count;
    double weights[3];
} Stencil;

static Stencil value_stencil(const LwfrTable *axis, double x) {
    Position at = locate(axis, x);
    return (Stencil){at.row, 1 + (at.share > 0), {1 - at.share, at.share}};
}

static Stencil slope_stencil(const LwfrTable *axis, double x) {
    if (x < axis->rows[0].x || x > axis->rows[axis->count - 1].x) {
        return (Stencil){0};
    }
    const Row *row = find_row(axis, x);
    size_t index = (size_t)(row - axis->rows);
    bool has_next = index + 1 < axis->count;
    double above = has_next ? 1 / (row[1].x - row->x) : 0;
    if (x > row->x) {
        return (Stencil){index, 2, {-above, above}};
    }
    if (index == 0) {
        return (Stencil){0, 1 + has_next, {-above / 2, above / 2}};
    }
    double below = 1 / (row->x - row[-1].x);
    return (Stencil){index - 1, 2 + has_next, {-below / 2, (below - above) / 2, above / 2}};
}

static double grid_slope(const LwfrTable *table, LwfrOp op, double a, double b) {
    Stencil x = (op != OP_TABLE2_SLOPE_Y ? slope_stencil : value_stencil)(table, a);
    Stencil y = (op != OP_TABLE2_SLOPE_X ? slope_stencil : value_stencil)(table->along_y, b);
    double sum = 0;
    for (size_t j = 0; j < y.count; j++) {
        const double *values = table->grid + (y.first + j) * table->count + x.first;
        double along_x = 0;
        for (size_t i = 0; i < x.count; i++) {
            along_x += x.weights[i] * values[i];
        }
        sum += y.weights[j] * along_x;
    }
    return sum;
}

void lwfr_table_read(const LwfrTable *table, LwfrOp op, double *a, const double *b, size_t count) {
    if (table->along_y == NULL) {
        (op == OP_TABLE ? read_values : read_slopes)(table, a, count);
    } else {
        for (size_t i = 0; i < count; i++) {
            a[i] = isnan(a[i]) || isnan(b[i]) ? NAN
                   : op == OP_TABLE2          ? grid_value(table, a[i], b[i])
                                              : grid_slope(table, op, a[i], b[i]);
        }
    }
}

/* The first and the last row that an interval lies between. */
static void bracket(const LwfrTable *axis, LwfrInterval a, size_t *rows) {
    const Row *last = &axis->rows[axis->count - 1];
    for (int end = 0; end < 2; end++) {
        double x = fmin(fmax(end ? a.greatest : a.least, axis->rows[0].x), last->x);
        const Row *row = find_row(axis, x);
        rows[end] = (size_t)(row - axis->rows) + (end && row->x < x);
    }
}

/* Between its rows a table is linear, so its extremes lie on those, or at the intervals' ends. */
LwfrInterval lwfr_table_bounds(const LwfrTable *table, LwfrOp op, LwfrInterval a, LwfrInterval b) {
    const LwfrTable *second = table->along_y;
    size_t columns[2];
    size_t rows[2] = {0};
    bracket(table, a, columns);
    if (second != NULL) {
        bracket(second, b, rows);
    }
    LwfrInterval bounds = {INFINITY, -INFINITY, false};
    for (size_t j = rows[0]; j <= rows[1]; j++) {
        double y = second != NULL ? fmin(fmax(second->rows[j].x, b.least), b.greatest) : 0;
        for (size_t i = columns[0]; i <= columns[1]; i++) {
            double value = fmin(fmax(table->rows[i].x, a.least), a.greatest);
            lwfr_table_read(table, op, &value, &y, 1);
            bounds = (LwfrInterval){fmin(bounds.least, value), fmax(bounds.greatest, value), false};
        }
    }
    return bounds;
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

/* Where the `i`th of the places along an axis comes when they rise. */
static size_t rising(const LwfrTableData *data, int axis, size_t i) {
    size_t last = data->count[axis] - 1;
    return data->places[axis][last] < data->places[axis][0] ? last - i : i;
}

/* NULL without memory. */
static LwfrTable *make_rows(const LwfrTableData *data, int axis) {
    size_t rows = data->count[axis];
    LwfrTable *table =
        calloc(1, sizeof *table + rows * sizeof(Row) + (rows + 1) * sizeof(uint32_t));
    if (table == NULL) {
        return NULL;
    }
    atomic_init(&table->holders, 1);
    table->count = rows;
    table->arity = data->places[1] != NULL ? 2 : 1;
    table->before = (uint32_t *)(table->rows + rows);
    for (size_t i = 0; i < rows; i++) {
        table->rows[rising(data, axis, i)] =
            (Row){.x = data->places[axis][i], .value = table->arity == 1 ? data->values[i] : 0};
    }
    index_rows(table);
    return table;
}

static bool add_grid(const LwfrTableData *data, LwfrTable *table) {
    size_t width = data->count[0];
    table->along_y = make_rows(data, 1);
    table->grid = calloc(width * data->count[1], sizeof *table->grid);
    for (size_t n = 0; table->grid != NULL && n < width * data->count[1]; n++) {
        table->grid[rising(data, 1, n / width) * width + rising(data, 0, n % width)] =
            data->values[n];
    }
    return table->along_y != NULL && table->grid != NULL;
}

LwfrStatus lwfr_table_fill(LwfrFormulas *formulas, int number, const LwfrTableData *data,
                           LwfrError *error) {
    static const double one = 1;
    static const LwfrTableData stand_in = {{1, 1}, {&one, NULL}, &one};
    LwfrTable *table = make_rows(data != NULL ? data : &stand_in, 0);
    if (table == NULL || (data != NULL && table->arity == 2 && !add_grid(data, table))) {
        lwfr_table_release(table);
        return lwfr_graph_out_of_memory(error);
    }
    table->arity = data != NULL ? table->arity : 0;
    formulas->tables[number] = table;
    return LWFR_OK;
}

int lwfr_table_arity(const LwfrTable *table) {
    return table->arity;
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
        lwfr_table_release(table->along_y);
        free(table->grid);
        free(table);
    }
}
