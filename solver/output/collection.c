#include "solver/output/collection.h"

#include <assert.h>

#include "solver/output/frame.h"
#include "solver/try.h"

typedef struct {
    const double *times;
    int count;
    double last_time;
} Collection;

static LwfrStatus write_collection(LwfrFile *file, const void *content, LwfrError *error) {
    const Collection *frames = content;
    LWFR_TRY(lwfr_file_print(file, error,
                             "<?xml version=\"1.0\"?>\n"
                             "<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n"));
    for (int i = 0; i < frames->count; i++) {
        LWFR_TRY(lwfr_file_print(file, error,
                                 "<DataSet timestep=\"%.17g\" file=\"" LWFR_FRAME_STEM ".vtr\"/>\n",
                                 i + 1 < frames->count ? frames->times[i] : frames->last_time, i));
    }
    return lwfr_file_print(file, error, "</Collection>\n</VTKFile>\n");
}

LwfrStatus lwfr_collection_stage(const LwfrOutput *output, int count, double last_time,
                                 LwfrFolder *folder, LwfrError *error) {
    assert(count <= output->time_count);
    Collection frames = {output->times, count, last_time};
    return lwfr_folder_stage(folder, "frames.pvd", write_collection, &frames, error);
}
