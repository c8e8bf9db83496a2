/* The named points at which a run records its solution. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/job/limits.h"
#include "api/job/sections.h"
#include "solver/output/points.h"

/* A name heads columns of CSV. With these rules it needs no quoting, and no spreadsheet takes it or
 * a part of it for a formula, whichever separator that expects. */
static bool is_plain_text(const char *name) {
    const unsigned char *bytes = (const unsigned char *)name;
    for (size_t i = 0; bytes[i] != '\0'; i++) {
        if (bytes[i] < ' ' || strchr(",;\"\x7f", bytes[i]) != NULL) {
            return false;
        }
    }
    return isalnum(bytes[0]) || bytes[0] == '_' || bytes[0] >= 0x80;
}

static void read_name(const Field *field, LwfrProbe *probe) {
    if (strlen(field->name) >= sizeof probe->name) {
        field_refuse(field, "a probe's name may have at most %zu bytes", sizeof probe->name - 1);
    } else if (!is_plain_text(field->name)) {
        field_refuse(field,
                     "\"%s\" cannot name a probe: start with a letter, a digit or an underscore, "
                     "and use no comma, semicolon, double quote or control character",
                     field->name);
    }
    snprintf(probe->name, sizeof probe->name, "%s", field->name);
}

static void read_coordinate(Names *names, const Field *field, const LwfrProblem *problem, int a,
                            LwfrProbe *probe) {
    const LwfrAxis *axis = &problem->axes[a];
    double *place = &probe->place[a];
    if (names_real(names, field, (Range){-MAX_SCALE, MAX_SCALE, false}, place) &&
        !section_domain_is_at_fault(field->mistakes) &&
        (*place < axis->lower - lwfr_axis_slack(axis) ||
         *place > axis->upper + lwfr_axis_slack(axis))) {
        field_refuse(field,
                     "the probe is outside the domain: %c = %.15g is not between %.15g and %.15g",
                     'x' + a, *place, axis->lower, axis->upper);
    }
}

static void read_place(Names *names, Field *field, const LwfrProblem *problem, LwfrProbe *probe) {
    static const char *const forms[] = {"a point [x]", "a point [x, y]", "a point [x, y, z]"};
    const char *form = forms[problem->dimensions - 1];
    if (json_is_object(field->value)) {
        field_refuse_kind(field, form);
        return;
    }
    size_t count = json_is_array(field->value) ? json_array_size(field->value) : 1;
    if (count != (size_t)problem->dimensions) {
        field_refuse(field, "the domain is %d-D, so give %s, not %zu number%s%s",
                     problem->dimensions, form, count, count == 1 ? "" : "s",
                     count > (size_t)problem->dimensions
                         ? "; a decimal comma splits a number, so write 0.5"
                         : "");
        return;
    }
    size_t earlier = json_array_size(field->mistakes->list);
    field_open_list(field, LWFR_AXES);
    for (int a = 0; a < problem->dimensions; a++) {
        Field coordinate = field_item(field, (size_t)a);
        read_coordinate(names, &coordinate, problem, a, probe);
    }
    if (problem->solid != NULL && json_array_size(field->mistakes->list) == earlier) {
        LwfrPoints points[LWFR_AXES];
        LwfrLocation holders[LWFR_MAX_HOLDERS][LWFR_AXES];
        lwfr_points_along_all(problem, points);
        if (lwfr_points_find_holders(problem, points, probe->place, holders) == 0) {
            field_refuse(field, "the probe is inside a solid cell; move it into the fluid, or onto "
                                "the face of the body");
        }
    }
}

void section_probes(Names *names, Field *field, LwfrProblem *problem) {
    LwfrOutput *output = &problem->output;
    size_t count = field_open_map(field, LWFR_MAX_PROBES, "probes");
    if (count > LWFR_MAX_PROBES) {
        return;
    }
    if (count == 0 || problem->dimensions == 0) {
        return;
    }
    output->probes = calloc(count, sizeof *output->probes);
    if (output->probes == NULL) {
        field->mistakes->no_memory = true;
        return;
    }
    FIELD_EACH_MEMBER (member, field) {
        LwfrProbe *probe = &output->probes[output->probe_count++];
        read_name(&member, probe);
        read_place(names, &member, problem, probe);
    }
}
