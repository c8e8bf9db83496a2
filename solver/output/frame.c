#include "solver/output/frame.h"
#include "solver/try.h"

#include <stdio.h>

enum { NAME_SIZE = 32 };

typedef struct {
    const LwfrFrame *frame;
    LwfrWriter *writer;
    LwfrQuota *quota;
} Counted;

LwfrStatus lwfr_quota_check(const LwfrQuota *quota, LwfrError *error) {
    if (quota->limit == 0 || quota->frames + quota->history <= quota->limit) {
        return LWFR_OK;
    }
    return lwfr_fail(error, LWFR_STORAGE,
                     "the results outgrew the limit of %lld bytes (--max-output); ask for fewer "
                     "frames, formats or cells, or resume under a higher limit",
                     (long long)quota->limit);
}

static LwfrStatus write_counted(LwfrFile *file, const void *content, LwfrError *error) {
    const Counted *counted = content;
    LWFR_TRY(counted->writer(file, counted->frame, error));
    LWFR_TRY(lwfr_file_flush(file, error));
    counted->quota->frames += lwfr_file_size(file);
    return lwfr_quota_check(counted->quota, error);
}

bool lwfr_frame_exists(const LwfrFolder *folder, int index) {
    char name[NAME_SIZE];
    snprintf(name, sizeof name, LWFR_FRAME_STEM ".nc", index);
    return lwfr_folder_size(folder, name) >= 0;
}

LwfrStatus lwfr_frame_stage(const LwfrFrame *frame, int index, LwfrFolder *folder, LwfrQuota *quota,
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
        if (!formats[i].wanted) {
            continue;
        }
        char name[NAME_SIZE];
        snprintf(name, sizeof name, LWFR_FRAME_STEM ".%s", index, formats[i].extension);
        int64_t size = lwfr_folder_size(folder, name);
        if (size >= 0) {
            quota->frames += size;
        } else {
            Counted counted = {frame, formats[i].writer, quota};
            LWFR_TRY(lwfr_folder_stage(folder, name, write_counted, &counted, error));
        }
    }
    return LWFR_OK;
}
