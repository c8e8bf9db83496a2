#include "api/evaluated.h"

#include "api/strict.h"
#include "solver/output/strip.h"

static json_t *domain(const LwfrProblem *problem) {
    json_t *object = json_object();
    json_t *cells = json_array();
    for (int a = 0; a < problem->dimensions; a++) {
        const LwfrAxis *axis = &problem->axes[a];
        const char name[] = {(char)('x' + a), '\0'};
        object = lwfr_with_member(object, name, json_pack("[ff]", axis->lower, axis->upper));
        cells = lwfr_with_item(cells, json_integer(axis->cells));
    }
    object =
        lwfr_with_member(object, "geometry", json_string(lwfr_geometry_names[problem->geometry]));
    return lwfr_with_member(object, "cells", cells);
}

static json_t *probes(const LwfrProblem *problem) {
    json_t *object = json_object();
    for (int p = 0; p < problem->output.probe_count; p++) {
        const LwfrProbe *probe = &problem->output.probes[p];
        json_t *place = json_array();
        for (int a = 0; a < problem->dimensions; a++) {
            place = lwfr_with_item(place, json_real(probe->place[a]));
        }
        object = lwfr_with_member(object, probe->name, place);
    }
    return object;
}

static json_t *names_of(const char *const *names, int count) {
    json_t *array = json_array();
    for (int i = 0; i < count; i++) {
        array = lwfr_with_item(array, json_string(names[i]));
    }
    return array;
}

json_t *lwfr_evaluated_to_json(const LwfrJob *job) {
    const LwfrProblem *problem = &job->problem;
    double wall_seconds = lwfr_job_wall_seconds(job);
    const char *fields[LWFR_MAX_FIELDS];
    int field_count = lwfr_field_names(problem, fields);
    return json_pack("{so s{sf sf} so so so so}", "domain", domain(problem), "time", "start",
                     problem->time.start, "end", problem->time.end, "wall_seconds",
                     wall_seconds > 0 ? json_real(wall_seconds) : json_null(), "probes",
                     probes(problem), "fields", names_of(fields, field_count), "constraints",
                     names_of(problem->equation.constraint, problem->equation.constraint_count));
}
