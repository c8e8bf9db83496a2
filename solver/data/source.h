/* A job's source, compiled in three stages so that nothing is computed more often than it changes:
 *
 *   fields   of x and y                once, and stored for every point and element centre
 *   drive    of x, y, t and fields     once for each time that a step asks about
 *   terms    of the drive and state    for every state that the predictor tries */
#ifndef LWFR_SOLVER_DATA_SOURCE_H
#define LWFR_SOLVER_DATA_SOURCE_H

#include "solver/formula/program.h"
#include "solver/mesh/layout.h"

enum { LWFR_MAX_FIELDS = 10, LWFR_MAX_DRIVE = 12 };

typedef enum { LWFR_AT_POINTS, LWFR_AT_CENTRES } LwfrSites;

typedef struct {
    bool present;
    bool has_force; /* the drive then starts with the potential's gradient[axis] */
    bool uses_time;
    bool drive_uses_time;
    bool drive_uses_place; /* x or y itself, beside the fields */
    bool drive_is_stored;  /* the fields are the drive itself */
    bool linear;           /* in the conserved variables, and independent of time */
    bool uses_primitive;
    bool needs[LWFR_MAX_VARIABLES]; /* the conserved variables that the terms depend on */

    LwfrProgram *fields; /* given x, y */
    int field_count;
    double *stored[2]; /* per LwfrSites: vectors [block][site][field] */

    LwfrProgram *drive; /* given x, y, fields */
    int drive_count;

    LwfrProgram *terms; /* given the drive from `first_part` on, then `reads` */
    int first_part;
    int read_count, reads[2 * LWFR_MAX_VARIABLES]; /* inputs */
    int term_count, variables[LWFR_MAX_VARIABLES]; /* which each term is added to */

    size_t scratch_size; /* enough for each of the programs */
} LwfrSourceStages;

/* Destroy it even if this fails. The kernel fills in `stored`. */
LwfrStatus lwfr_source_create(const LwfrProblem *problem, const LwfrLayout *layout, LwfrSimd simd,
                              LwfrSourceStages *source, LwfrError *error);
void lwfr_source_destroy(LwfrSourceStages *source);

/* The most fields that are stored, which keeps them smaller than the solution. */
static inline int lwfr_source_field_limit(const LwfrProblem *problem) {
    int limit = 2 * problem->equation.variable_count / 3;
    return limit < 2 ? 2 : limit;
}

#endif
