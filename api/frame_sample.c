#include "api/frame_sample.h"

#include <sys/param.h>

#include "api/strict.h"
#include "solver/output/points.h"
#include "solver/try.h"
#include "solver/view/frame_file.h"

enum { PIECE = 512 };

/* Along each axis, by the dimensions. */
static const size_t MOST_POINTS[LWFR_AXES] = {LWFR_FRAME_SAMPLE_POINTS, 64, 16};

typedef struct {
    LwfrFrameFile file;
    LwfrPoints points[LWFR_AXES];
    size_t count[LWFR_AXES];
    json_t *sample;
    bool is_whole; /* no allocation has failed */
} Sampling;

/* The index of the `i`th solution point that is taken along an axis. */
static size_t pick(const Sampling *sampling, int a, size_t i) {
    return i == 0 ? 0 : i * (sampling->points[a].count - 1) / (sampling->count[a] - 1);
}

static json_t *add_list(Sampling *sampling, json_t *object, const char *key) {
    sampling->is_whole &= json_object_set_new(object, key, json_array()) == 0;
    return json_object_get(object, key);
}

static void append(Sampling *sampling, json_t *list, json_t *item) {
    sampling->is_whole &= json_array_append_new(list, item) == 0;
}

static LwfrStatus add_field(Sampling *sampling, int variable, const char *name, LwfrError *error) {
    json_t *list = add_list(sampling, json_object_get(sampling->sample, "fields"), name);
    for (size_t j = 0; j < sampling->count[1] * sampling->count[2]; j++) {
        double values[PIECE];
        size_t start[] = {0, pick(sampling, 1, j % sampling->count[1]),
                          pick(sampling, 2, j / sampling->count[1])};
        size_t count[] = {0, 1, 1};
        for (size_t i = 0; i < sampling->count[0]; i++) {
            size_t point = pick(sampling, 0, i);
            if (count[0] == 0 || point >= start[0] + count[0]) {
                start[0] = point;
                count[0] = MIN(PIECE, sampling->points[0].count - point);
                LWFR_TRY(
                    lwfr_frame_file_read(&sampling->file, variable, start, count, values, error));
            }
            append(sampling, list, lwfr_strict_number(values[point - start[0]]));
        }
    }
    return LWFR_OK;
}

static LwfrStatus take(Sampling *sampling, const char *path, LwfrError *error) {
    const LwfrFrameFile *file = &sampling->file;
    LWFR_TRY(lwfr_frame_file_open(path, &sampling->file, error));
    sampling->sample = json_pack("{so sf sf ss s[] s{}}", "path", json_string_nocheck(path),
                                 "bytes", file->bytes, "time", file->time, "geometry",
                                 lwfr_geometry_names[file->geometry], "domain", "fields");
    for (int a = 0; a < LWFR_AXES; a++) {
        sampling->points[a] = lwfr_points_make(&file->axes[a], LWFR_CARTESIAN, file->nodes[a]);
        sampling->count[a] = MIN(sampling->points[a].count, MOST_POINTS[file->dimensions - 1]);
    }
    for (int a = 0; a < file->dimensions; a++) {
        append(sampling, json_object_get(sampling->sample, "domain"),
               json_pack("[ff]", file->axes[a].lower, file->axes[a].upper));
        json_t *places = add_list(sampling, sampling->sample, lwfr_axis_name(a));
        for (size_t i = 0; i < sampling->count[a]; i++) {
            append(sampling, places,
                   json_real(lwfr_points_position(&sampling->points[a], pick(sampling, a, i))));
        }
    }
    for (int variable = 0; variable < file->variable_count; variable++) {
        char name[LWFR_FIELD_NAME_SIZE];
        if (lwfr_frame_file_is_field(file, variable, name)) {
            LWFR_TRY(add_field(sampling, variable, name, error));
        }
    }
    return sampling->is_whole
               ? LWFR_OK
               : lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to sample the frame");
}

json_t *lwfr_frame_sample(const char *path, LwfrError *error) {
    Sampling sampling = {.is_whole = true};
    if (take(&sampling, path, error) != LWFR_OK) {
        json_decref(sampling.sample);
        sampling.sample = NULL;
    }
    lwfr_frame_file_close(&sampling.file);
    return sampling.sample;
}
