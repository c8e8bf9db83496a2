/* A series: the members of a study that have succeeded, and differ only in their mesh. */
#ifndef LWFR_SERVER_DAEMON_STUDIES_SERIES_H
#define LWFR_SERVER_DAEMON_STUDIES_SERIES_H

#include "server/daemon/studies/convergence.h"
#include "server/daemon/studies/table.h"

typedef struct {
    int member;
    const json_t *cells;
    double level;    /* as in Meshes */
    json_t *results; /* as table_results gives them */
} SeriesMember;

typedef struct {
    SeriesMember *members; /* from coarse to fine */
    int count;
    /* Those that are far enough apart to be compared, which may be fewer than MIN_MESHES. */
    Meshes meshes;
    const SeriesMember *chosen[MAX_MESHES];
    bool is_ordered;      /* no mesh is coarser than the one before, in any direction */
    char fixed_direction; /* 'x', 'y' or 'z' if all have the same several cells along it; or 0 */
    bool has_fixed_step;  /* the two finest took the same steps of `time.step` */
} Series;

/* `first` is the member with the first value of the table's mesh. */
void series_read(Series *series, const Table *table, int first);
void series_clear(Series *series);

#endif
