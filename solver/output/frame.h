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

typedef struct {
    const LwfrProblem *problem;
    const LwfrSolver *solver;
    const char *job; /* the text that describes the problem, kept in the frame as it is */
} LwfrFrame;

/* Stages frame-NNNN in each of the problem's formats. */
LwfrStatus lwfr_frame_stage(const LwfrFrame *frame, int index, LwfrFolder *folder,
                            LwfrError *error);

/* The formats. Their content is an LwfrFrame. */
LwfrWriter lwfr_frame_write_netcdf;
LwfrWriter lwfr_frame_write_csv;
LwfrWriter lwfr_frame_write_vtk;

#endif
