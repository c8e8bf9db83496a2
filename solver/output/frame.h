/* The solution at one time, as a file per format. */
#ifndef LWFR_SOLVER_OUTPUT_FRAME_H
#define LWFR_SOLVER_OUTPUT_FRAME_H

#include "solver/output/folder.h"
#include "solver/solver.h"

#define LWFR_FRAME_PREFIX "frame-"
/* A format that takes the index. */
#define LWFR_FRAME_STEM LWFR_FRAME_PREFIX "%04d"

/* The files that one frame may have. */
enum { LWFR_MAX_FRAME_FILES = 4 };

/* The room that a run's frames and history may take, in bytes. */
typedef struct {
    int64_t limit; /* 0 for none */
    int64_t frames, history;
} LwfrQuota;

/* Fails as LWFR_STORAGE once they take more. */
LwfrStatus lwfr_quota_check(const LwfrQuota *quota, LwfrError *error);

/* The largest variable that netCDF's 64-bit offset format holds. */
#define LWFR_OFFSET_FORMAT_BYTES ((UINT64_C(1) << 32) - 4)

typedef struct {
    const LwfrProblem *problem;
    const LwfrSolver *solver;
    const char *job; /* the text that describes the problem, kept in the frame as it is */
    uint64_t offset_format_bytes; /* larger fields get the 64-bit data format */
} LwfrFrame;

/* Stages frame-NNNN in each of the problem's formats, and adds them to the quota. A file that an
 * earlier start of the run has left is counted, but stays as it is. */
LwfrStatus lwfr_frame_stage(const LwfrFrame *frame, int index, LwfrFolder *folder, LwfrQuota *quota,
                            LwfrError *error);

bool lwfr_frame_exists(const LwfrFolder *folder, int index);

/* The formats. Their content is an LwfrFrame. */
LwfrWriter lwfr_frame_write_netcdf;
LwfrWriter lwfr_frame_write_csv;
LwfrWriter lwfr_frame_write_vtk;

#endif
