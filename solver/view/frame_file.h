/* A netCDF frame, read with no knowledge of the job that wrote it. Its failures are those of a
 * user's input, and do not name the path. */
#ifndef LWFR_SOLVER_VIEW_FRAME_FILE_H
#define LWFR_SOLVER_VIEW_FRAME_FILE_H

#include "solver/problem.h"

enum { LWFR_FIELD_NAME_SIZE = 257 };

/* An axis beyond its dimensions is one cell on [0, 1], with one node. */
typedef struct {
    int descriptor, id; /* -1 unless open */
    double bytes, time;
    int dimensions;
    LwfrGeometry geometry;
    LwfrAxis axes[LWFR_AXES];
    int nodes[LWFR_AXES]; /* per cell */
    int variable_count;   /* of netCDF, among which are the fields */
} LwfrFrameFile;

/* Close it even if this fails. */
LwfrStatus lwfr_frame_file_open(const char *path, LwfrFrameFile *file, LwfrError *error);
void lwfr_frame_file_close(LwfrFrameFile *file);

/* Whether that variable has a value at each solution point. If so, gives its name. */
bool lwfr_frame_file_is_field(const LwfrFrameFile *file, int variable,
                              char name[LWFR_FIELD_NAME_SIZE]);

/* The variable that holds the field with that name. */
LwfrStatus lwfr_frame_file_find(const LwfrFrameFile *file, const char *name, int *variable,
                                LwfrError *error);

/* Reads values[count[2]][count[1]][count[0]], at the solution points from `start` on. */
LwfrStatus lwfr_frame_file_read(const LwfrFrameFile *file, int variable, const size_t *start,
                                const size_t *count, double *values, LwfrError *error);

#endif
