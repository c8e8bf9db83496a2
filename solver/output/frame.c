#include "solver/output/frame.h"
#include "solver/try.h"

#include <stdio.h>

LwfrStatus lwfr_frame_stage(const LwfrFrame *frame, int index, LwfrFolder *folder,
                            LwfrError *error) {
    /* netCDF comes last, so whoever finds a frame's .nc finds its other files too. */
    const struct {
        const char *extension;
        LwfrWriter *writer;
        bool wanted;
    } formats[] = {
        {"csv", lwfr_frame_write_csv, frame->problem->output.csv},
        {"vtr", lwfr_frame_write_vtk, frame->problem->output.vtk},
        {"nc", lwfr_frame_write_netcdf, true},
    };
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        if (formats[i].wanted) {
            char name[32];
            snprintf(name, sizeof name, LWFR_FRAME_STEM ".%s", index, formats[i].extension);
            LWFR_TRY(lwfr_folder_stage(folder, name, formats[i].writer, frame, error));
        }
    }
    return LWFR_OK;
}
