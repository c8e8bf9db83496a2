/* A study's results, with a row for each member. All of this takes long, and stays off the loop. */
#ifndef LWFR_SERVER_DAEMON_STUDIES_TABLE_H
#define LWFR_SERVER_DAEMON_STUDIES_TABLE_H

#include "server/daemon/jobs/differences.h"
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
    /* From estimates_make: */
    char **estimates;    /* for each member, JSON or NULL; NULL without a mesh */
    bool has_estimates;  /* any member has */
    JobPair *uncompared; /* whose differences they lack, from coarse to fine in each series */
    int uncompared_count;
} Table;

/* False if the database fails. Clear it either way. */
bool table_open(Table *table, Database *database, const StudyRecord *study);
void table_clear(Table *table);

/* Reads a member's job. Returns the name of its state, or "deleted" with only the id set. */
const char *table_read(const Table *table, int member, JobRecord *job);

/* A member's new {errors, probes, integrals}; NULL unless it has succeeded. */
json_t *table_results(const Table *table, int member);

/* What the other meshes tell of a member: a new {orders, estimates, extrapolated, note}, in which
 * any may be missing. It reads no JobRecord. */
json_t *table_convergence(const Table *table, int member);

/* The first axis along which `cells`, which has each member's mesh, changes; or NULL. */
const GridAxis *table_find_mesh(const Grid *grid, const json_t *cells);

#endif
