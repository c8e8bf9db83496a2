/* The domain and its mesh. */
#include <math.h>
#include <stdio.h>
#include <strings.h>

#include "api/job/limits.h"
#include "api/job/sections.h"
#include "solver/output/points.h"

static void read_interval(Names *names, Field *field, LwfrAxis *axis) {
    if (!json_is_array(field->value)) {
        field_refuse_kind(field, "the two ends, such as [0, 1]");
        return;
    }
    size_t count = json_array_size(field->value);
    if (count != 2) {
        field_refuse(field, "expected the two ends, such as [0, 1], but the list has %zu%s", count,
                     count == 3 || count == 4 ? "; a decimal comma splits a number, so write 0.5"
                                              : "");
        return;
    }
    field_open_list(field, 2);
    double ends[2] = {0, 0};
    bool valid = true;
    for (size_t i = 0; i < 2; i++) {
        Field end = field_item(field, i);
        valid &= names_real(names, &end, (Range){-MAX_SCALE, MAX_SCALE, false}, &ends[i]);
    }
    if (valid && ends[0] >= ends[1]) {
        field_refuse(field, "the lower end, %.15g, must be below the upper end, %.15g", ends[0],
                     ends[1]);
    } else if (valid) {
        axis->lower = ends[0];
        axis->upper = ends[1];
    }
}

static void read_cells(Field *field, LwfrProblem *problem) {
    LwfrAxis *axes = problem->axes;
    bool listed = json_is_array(field->value);
    size_t count = listed ? json_array_size(field->value) : 1;
    if (listed && count != (size_t)problem->dimensions) {
        field_refuse(field, "the domain is %d-D, so give one number or a list of %d, not of %zu",
                     problem->dimensions, problem->dimensions, count);
        return;
    }
    count = field_open_list(field, LWFR_AXES);
    double total = 1;
    for (size_t a = 0; a < (size_t)problem->dimensions; a++) {
        Field item = field_item(field, a);
        axes[a].cells = a < count ? field_count(&item, 1, MAX_CELLS, 1) : axes[0].cells;
        if (a >= count) {
            field_keep_number(&item, axes[a].cells);
        }
        total *= axes[a].cells;
    }
    if (total > MAX_CELLS) {
        char third[24] = "";
        snprintf(third, problem->dimensions > 2 ? sizeof third : 1, " by %d", axes[2].cells);
        field_refuse(field, "%d by %d%s cells is too many: a mesh may have at most %d",
                     axes[0].cells, axes[1].cells, third, MAX_CELLS);
    }
}

/* Rounding must leave the points of a cell distinct. */
static void check_spacing(const Field *field, const LwfrAxis *axis) {
    double spacing = lwfr_axis_spacing(axis);
    double farthest = fmax(fabs(axis->lower), fabs(axis->upper));
    if (spacing < fmax(MIN_SCALE, 1e-12 * farthest)) {
        field_refuse(field,
                     "cells of size %g at %g are too small for double precision; shift or rescale "
                     "the domain%s",
                     spacing, farthest,
                     axis->faces != NULL ? ", and keep the spacing well above 0" : "");
    }
}

/* It stays out of the filled-in job unless it is given, as all new keys do. */
static void read_geometry(const Field *domain, LwfrProblem *problem) {
    Field field = field_member(domain, "geometry");
    int geometry =
        field.value != NULL ? field_keyword(&field, WORDS_OF(lwfr_geometry_names), -1) : -1;
    if (geometry == LWFR_SPHERICAL && problem->dimensions > 1) {
        field_refuse(&field, "a spherical domain is 1-D, with x as the radius; for a flow around "
                             "one axis use \"cylindrical\", with y along that axis");
    } else if (geometry == LWFR_CYLINDRICAL && problem->dimensions > 2) {
        field_refuse(&field,
                     "a cylindrical domain has x as the radius and y along the axis, and no \"z\"");
    } else if (geometry >= 0) {
        problem->geometry = (LwfrGeometry)geometry;
    }
    if (problem->geometry != LWFR_CARTESIAN && problem->axes[0].lower < 0) {
        Field radius = field_member(domain, "x");
        field_refuse(&radius,
                     "in %s geometry x is the radius, so it cannot start at %.15g; start it at 0",
                     lwfr_geometry_names[problem->geometry], problem->axes[0].lower);
    }
}

void section_dimensions(const Field *field, LwfrProblem *problem) {
    for (int a = 0; a < LWFR_AXES; a++) {
        problem->axes[a] = (LwfrAxis){.upper = 1, .cells = 1};
        if (json_is_object(field->value) &&
            (a == 0 || field_member(field, lwfr_axis_name(a)).value != NULL)) {
            problem->dimensions = a + 1;
        }
    }
}

void section_domain(Names *names, Field *field, LwfrProblem *problem) {
    static const char *const keys[] = {"x", "y", "z", "cells", "geometry", "spacing", "solid"};
    if (!field_require(field, "for example {\"x\": [0, 1], \"cells\": 100}") ||
        !field_open(field, WORDS_OF(keys))) {
        return;
    }
    for (int a = 0; a < problem->dimensions; a++) {
        Field interval = field_member(field, lwfr_axis_name(a));
        if (field_require(&interval, a == 1 ? "\"z\" is the third axis; in 2-D, also in "
                                              "cylindrical geometry, the second is \"y\""
                                            : "the two ends, such as [0, 1]")) {
            read_interval(names, &interval, &problem->axes[a]);
        }
    }
    Field cells = field_member(field, "cells");
    if (field_require(&cells, "a number of cells, or a list with one for each direction")) {
        read_cells(&cells, problem);
    }
    read_geometry(field, problem);
    Field spacing = field_member(field, "spacing");
    section_spacing(names, &spacing, problem);
    for (int a = 0; a < problem->dimensions; a++) {
        Field culprit =
            field_member(problem->axes[a].faces != NULL ? &spacing : field, lwfr_axis_name(a));
        check_spacing(&culprit, &problem->axes[a]);
    }
}

bool section_domain_is_at_fault(const LwfrMistakes *mistakes) {
    static const char domain[] = "/domain";
    for (size_t i = 0; i < json_array_size(mistakes->list); i++) {
        const json_t *pointer = json_object_get(json_array_get(mistakes->list, i), "pointer");
        if (json_is_string(pointer) &&
            strncasecmp(json_string_value(pointer), domain, sizeof domain - 1) == 0) {
            return true;
        }
    }
    return false;
}
