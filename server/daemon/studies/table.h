/* A study's results, with a row for each member. All of this takes long, and stays off the loop. */
#ifndef LWFR_SERVER_DAEMON_STUDIES_TABLE_H
#define LWFR_SERVER_DAEMON_STUDIES_TABLE_H

#include "server/daemon/jobs/study.h"
#include "server/daemon/studies/grid.h"

/* Starts as {0}, and lasts no longer than its transaction. */
typedef struct {
    Database *database;
    int64_t first_job;
    StudySpec spec;
    json_t *vary, *cells;
    Grid grid;
    const GridAxis *mesh; /* or NULL */
} Table;

/* False if the database fails. Clear it either way. */
bool table_open(Table *table, Database *database, const StudyRecord *study);
void table_clear(Table *table);

/* Reads a member's job. Returns the name of its state, or "deleted" with only the id set. */
const char *table_read(const Table *table, int member, JobRecord *job);

/* A member's errors and probes as a new {errors, probes}; NULL unless it has succeeded. */
json_t *table_results(const Table *table, int member);

/* A new {VAR: {l1, l2, linf}} against the previous mesh, or NULL. It reads no JobRecord. */
json_t *table_orders(const Table *table, int member);

/* The first axis along which `cells`, which has each member's mesh, changes; or NULL. */
const GridAxis *table_find_mesh(const Grid *grid, const json_t *cells);

#endif
