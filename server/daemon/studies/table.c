#include "server/daemon/studies/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/strict.h"
#include "server/daemon/base/memory.h"

bool table_open(Table *table, Database *database, const StudyRecord *study) {
    *table = (Table){.database = database, .first_job = study->first_job};
    if (!study_read_spec(database, study->id, &table->spec)) {
        return false;
    }
    table->vary = json_loads(table->spec.vary, 0, NULL);
    table->cells = json_loads(table->spec.cells, 0, NULL);
    grid_make(&table->grid, table->vary);
    table->mesh = table_find_mesh(&table->grid, table->cells);
    return true;
}

void table_clear(Table *table) {
    for (int member = 0; table->estimates != NULL && member < table->grid.total; member++) {
        free(table->estimates[member]);
    }
    free(table->estimates);
    free(table->uncompared);
    grid_clear(&table->grid);
    json_decref(table->vary);
    json_decref(table->cells);
}

const GridAxis *table_find_mesh(const Grid *grid, const json_t *cells) {
    for (const GridAxis *axis = grid->axes; axis < grid->axes + grid->axis_count; axis++) {
        for (int member = 0; member < grid->total; member++) {
            if (grid_place(axis, member) > 0 &&
                !json_equal(json_array_get(cells, (size_t)member),
                            json_array_get(cells, (size_t)(member - axis->stride)))) {
                return axis;
            }
        }
    }
    return NULL;
}

const char *table_read(const Table *table, int member, JobRecord *job) {
    *job = (JobRecord){.id = table->first_job + member};
    return job_read(table->database, job->id, job) ? job_state_names[job->state] : "deleted";
}

/* SQLite picks the parts out many times faster than jansson reads a whole summary. A member that
 * stopped early has a summary too, but of a time that the others do not share. */
json_t *table_results(const Table *table, int member) {
    sqlite3_stmt *row = database_query(
        table->database,
        "SELECT json_object('errors', summary -> 'errors', 'probes', summary -> 'probes',"
        " 'integrals', summary -> 'integrals') FROM jobs WHERE id = ?1 AND state = 'succeeded'",
        SQL_VALUES(SQL_INTEGER(table->first_job + member)));
    return database_next(table->database, row) ? json_loads(database_text(row, 0), 0, NULL) : NULL;
}

/* The logarithm of the factor by which cells shrink, as a mean over the directions that change. */
static double refinement(const json_t *before, const json_t *after) {
    double sum = 0;
    int changed = 0;
    for (size_t d = 0; d < json_array_size(after); d++) {
        double from = json_number_value(json_array_get(before, d));
        double to = json_number_value(json_array_get(after, d));
        if (from != to) {
            sum += log(to / from);
            changed++;
        }
    }
    return changed > 0 && json_array_size(before) == json_array_size(after) ? sum / changed : 0;
}

static json_t *orders_of_norms(const json_t *before, json_t *after, double refined) {
    json_t *orders = json_object();
    const char *norm = NULL;
    json_t *error = NULL;
    json_object_foreach (after, norm, error) {
        double ratio = json_number_value(json_object_get(before, norm)) / json_number_value(error);
        json_object_set_new(orders, norm, lwfr_strict_number(log(ratio) / refined));
    }
    return orders;
}

/* A new {VAR: {l1, l2, linf}} from the true errors on this mesh and the previous one, or NULL. */
static json_t *orders_of_errors(const Table *table, int member) {
    if (table->mesh == NULL || grid_place(table->mesh, member) == 0) {
        return NULL;
    }
    int previous = member - table->mesh->stride;
    double refined = refinement(json_array_get(table->cells, (size_t)previous),
                                json_array_get(table->cells, (size_t)member));
    json_t *after = refined != 0 ? table_results(table, member) : NULL;
    json_t *before = after != NULL ? table_results(table, previous) : NULL;
    json_t *orders = NULL;
    const char *variable = NULL;
    json_t *norms = NULL;
    json_object_foreach (json_object_get(after, "errors"), variable, norms) {
        const json_t *earlier = json_object_get(json_object_get(before, "errors"), variable);
        if (earlier != NULL) {
            orders = orders != NULL ? orders : json_object();
            json_object_set_new(orders, variable, orders_of_norms(earlier, norms, refined));
        }
    }
    json_decref(before);
    json_decref(after);
    return orders;
}

json_t *table_convergence(const Table *table, int member) {
    const char *estimated = table->estimates != NULL ? table->estimates[member] : NULL;
    json_t *all =
        memory_require(estimated != NULL ? json_loads(estimated, 0, NULL) : json_object());
    json_t *orders =
        json_object_get(all, "estimates") == NULL ? orders_of_errors(table, member) : NULL;
    if (orders != NULL) {
        json_object_set_new(all, "orders", orders);
    }
    return all;
}
