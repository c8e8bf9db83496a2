/* How far a run goes, and when it writes frames. */
#include <math.h>
#include <stdlib.h>

#include "api/job/limits.h"
#include "api/job/sections.h"

enum { DEFAULT_FRAMES = 10, DEFAULT_CHECKPOINT_SECONDS = 60 };

/* Times this close, relatively, are one: 3 * 0.1 is meant to be 0.3. */
#define SAME_TIME 1e-14

static void read_duration(Names *names, const Field *field, double *duration) {
    if (field->value != NULL && names_real(names, field, (Range){0, MAX_SCALE, true}, duration) &&
        *duration < MIN_SCALE) {
        field_refuse(field, "\"%s\" must be at least %g, not %g", field->name, MIN_SCALE,
                     *duration);
    }
}

static void read_span(Names *names, const Field *start, const Field *end, LwfrTime *time) {
    const Range any = {-MAX_SCALE, MAX_SCALE, false};
    if (start->value != NULL && !names_real(names, start, any, &time->start)) {
        time->start = NAN;
    }
    if (!field_require(end, "the time at which the run ends")) {
        return;
    }
    if (time->start == 0) {
        read_duration(names, end, &time->end);
    } else if (names_real(names, end, any, &time->end) && lwfr_time_span(time) < MIN_SCALE) {
        field_refuse(end,
                     "\"end\" must be after %s, %.15g, but is %.15g; it is a time, not a duration",
                     start->value != NULL ? "the start" : "the time of the frame in \"from\"",
                     time->start, time->end);
        time->end = NAN;
    }
}

void section_time(Names *names, Field *field, LwfrTime *time) {
    static const char *const keys[] = {"start", "end", "step", "max_step"};
    time->end = NAN;
    if (!field_require(field, "for example {\"end\": 0.5}") || !field_open(field, WORDS_OF(keys))) {
        return;
    }
    Field start = field_member(field, "start");
    Field end = field_member(field, "end");
    Field step = field_member(field, "step");
    Field max_step = field_member(field, "max_step");
    read_span(names, &start, &end, time);
    read_duration(names, &step, &time->step);
    read_duration(names, &max_step, &time->max_step);
    if (step.value != NULL && max_step.value != NULL) {
        field_refuse(&max_step, "give either a fixed \"step\" or \"max_step\", not both");
    }
}

static bool allocate_times(const Field *field, size_t count, LwfrOutput *output) {
    output->times = calloc(count, sizeof *output->times);
    if (output->times == NULL) {
        field->mistakes->no_memory = true;
    }
    return output->times != NULL;
}

static void read_frames(const Field *field, const LwfrTime *time, LwfrOutput *output) {
    int frames = field_count(field, 1, MAX_FRAMES, DEFAULT_FRAMES);
    if (!allocate_times(field, (size_t)frames + 1, output)) {
        return;
    }
    for (int i = 0; i < frames; i++) {
        output->times[i] = time->start + lwfr_time_span(time) * i / frames;
    }
    output->times[frames] = time->end;
    output->time_count = frames + 1;
}

static int compare_times(const void *first, const void *second) {
    double a = *(const double *)first;
    double b = *(const double *)second;
    return (a > b) - (a < b);
}

/* [0,1, 0,2] is valid JSON, and would pass for the times 1 and 2. */
static bool has_decimal_commas(const json_t *list) {
    size_t leading_zeros = 0;
    for (size_t i = 0; i + 1 < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        leading_zeros += json_is_integer(item) && json_integer_value(item) == 0 &&
                         json_integer_value(json_array_get(list, i + 1)) > 0;
    }
    return leading_zeros > 1;
}

static bool is_before(double earlier, double later) {
    return later > earlier * (earlier < 0 ? 1 - SAME_TIME : 1 + SAME_TIME);
}

static void read_time(Names *names, const Field *item, const LwfrTime *span, double *time) {
    if (!names_real(names, item, (Range){span->start == 0 ? 0 : -INFINITY, INFINITY, false},
                    time)) {
        return;
    }
    if (is_before(span->end, *time)) {
        field_refuse(item, "the time %.15g is after the end, %.15g", *time, span->end);
    } else if (is_before(*time, span->start)) {
        field_refuse(item, "the time %.15g is before the start, %.15g", *time, span->start);
    }
}

static void read_times(Names *names, Field *field, const LwfrTime *span, LwfrOutput *output) {
    if (has_decimal_commas(field->value)) {
        field_refuse(field, "these times seem to have decimal commas; write [0.1, 0.2]");
        return;
    }
    size_t count = field_open_list(field, MAX_FRAMES - 1);
    if (!allocate_times(field, count + 2, output)) {
        return;
    }
    double *times = output->times;
    for (size_t i = 0; i < count; i++) {
        Field item = field_item(field, i);
        read_time(names, &item, span, &times[1 + i]);
    }
    times[0] = span->start;
    qsort(times + 1, count, sizeof *times, compare_times);
    int kept = 1;
    for (size_t i = 1; i <= count; i++) {
        if (is_before(times[kept - 1], times[i]) && is_before(times[i], span->end)) {
            times[kept++] = times[i];
        }
    }
    times[kept] = span->end;
    output->time_count = kept + 1;
}

/* Keeps the number that a formula comes to, or the default `seconds` unless that is 0. */
static void read_seconds(Names *names, const Field *field, double seconds) {
    if ((field->value != NULL || seconds > 0) &&
        names_real(names, field, (Range){0, MAX_SCALE, true}, &seconds)) {
        field_keep_number(field, seconds);
    }
}

/* A formula may give it, so it is read here and not with the other resources. */
static void read_wall_seconds(Names *names, const Field *root) {
    Field resources = field_member(root, "resources");
    resources.filled = json_object_get(root->filled, "resources");
    if (json_is_object(resources.value) && json_is_object(resources.filled)) {
        Field field = field_member(&resources, "wall_seconds");
        read_seconds(names, &field, 0);
    }
}

void section_output(Names *names, Field *field, LwfrProblem *problem) {
    static const char *const keys[] = {"frames",    "times",  "formats",           "fields",
                                       "integrals", "probes", "checkpoint_seconds"};
    enum { NETCDF = 1, CSV = 2, VTK = 4 };
    LwfrOutput *output = &problem->output;
    read_wall_seconds(names, field->parent);
    if (!field_open(field, WORDS_OF(keys))) {
        return;
    }
    Field frames = field_member(field, "frames");
    Field times = field_member(field, "times");
    if (times.value == NULL) {
        read_frames(&frames, &problem->time, output);
    } else {
        if (frames.value != NULL) {
            field_refuse(&frames, "give either \"frames\" or \"times\", not both");
        }
        read_times(names, &times, &problem->time, output);
    }
    Field formats = field_member(field, "formats");
    uint32_t fallback = problem->dimensions == 1 ? CSV : 0;
    uint32_t chosen = field_keyword_set(&formats, WORDS("netcdf", "csv", "vtk"), fallback, NETCDF);
    output->csv = chosen & CSV;
    output->vtk = chosen & VTK;
    Field probes = field_member(field, "probes");
    section_probes(names, &probes, problem);
    Field checkpoint = field_member(field, "checkpoint_seconds");
    read_seconds(names, &checkpoint, DEFAULT_CHECKPOINT_SECONDS);
}

/* Both are read from the filled-in job, since the solver's problem knows nothing of wall time. */
static double find_seconds(const LwfrJob *job, const char *section, const char *key) {
    return json_number_value(json_object_get(json_object_get(job->spec, section), key));
}

double lwfr_job_checkpoint_seconds(const LwfrJob *job) {
    return find_seconds(job, "output", "checkpoint_seconds");
}

double lwfr_job_wall_seconds(const LwfrJob *job) {
    return find_seconds(job, "resources", "wall_seconds");
}
