/* The combinations of a study's values. Members count from 0, and the last axis changes fastest. */
#ifndef LWFR_SERVER_DAEMON_STUDIES_GRID_H
#define LWFR_SERVER_DAEMON_STUDIES_GRID_H

#include "server/daemon/base/text.h"
#include "server/daemon/limits.h"

typedef struct {
    const char *pointer;
    json_t *values; /* a list, also if a range was sent */
    bool is_range;
    char **texts; /* each value as JSON on one line */
    int count;
    int stride; /* from a member to the one with the next value */
} GridAxis;

/* Starts as {0}. */
typedef struct {
    GridAxis axes[LIMIT_STUDY_AXES];
    int axis_count, total;
} Grid;

/* `vary` must be within the limits, and outlive the grid. */
void grid_make(Grid *grid, json_t *vary);
void grid_clear(Grid *grid);

/* Which of the axis's values the member has. */
static inline int grid_place(const GridAxis *axis, int member) {
    return member / axis->stride % axis->count;
}

/* That value for people: a string goes without its quotes. */
const char *grid_label(const GridAxis *axis, int member);

/* A new string of JSON on one line, in which 0.1 stays 0.1. */
char *grid_dump(const json_t *value);

#endif
