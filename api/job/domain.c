/* The domain and its mesh. */
#include <math.h>
#include <strings.h>

#include "api/job/limits.h"
#include "api/job/sections.h"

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
    count = field_open_list(field, 2);
    for (size_t i = 0; i < count; i++) {
        Field item = field_item(field, i);
        axes[i].cells = field_count(&item, 1, MAX_CELLS, 1);
    }
    if (!listed && problem->dimensions == 2) {
        Field again = field_item(field, 0);
        axes[1].cells = axes[0].cells;
        field_keep_number(&again, axes[1].cells);
    }
    if ((int64_t)axes[0].cells * axes[1].cells > MAX_CELLS) {
        field_refuse(field, "%d by %d cells is too many: a mesh may have at most %d", axes[0].cells,
                     axes[1].cells, MAX_CELLS);
    }
}

/* Rounding must leave the points of a cell distinct. */
static void check_spacing(const Field *field, const LwfrAxis *axis) {
    double spacing = lwfr_axis_spacing(axis);
    double farthest = fmax(fabs(axis->lower), fabs(axis->upper));
    if (spacing < fmax(MIN_SCALE, 1e-12 * farthest)) {
        field_refuse(field,
                     "cells of size %g at %g are too small for double precision; shift or rescale "
                     "the domain",
                     spacing, farthest);
    }
}

void section_domain(Names *names, Field *field, LwfrProblem *problem) {
    static const char *const keys[] = {"x", "y", "cells"};
    problem->axes[0] = problem->axes[1] = (LwfrAxis){.upper = 1, .cells = 1};
    if (!field_require(field, "for example {\"x\": [0, 1], \"cells\": 100}") ||
        !field_open(field, WORDS_OF(keys))) {
        return;
    }
    Field intervals[2] = {field_member(field, "x"), field_member(field, "y")};
    problem->dimensions = intervals[1].value == NULL ? 1 : 2;
    for (int a = 0; a < problem->dimensions; a++) {
        if (field_require(&intervals[a], "the two ends, such as [0, 1]")) {
            read_interval(names, &intervals[a], &problem->axes[a]);
        }
    }
    Field cells = field_member(field, "cells");
    if (field_require(&cells, "a number of cells, or a list with one for each direction")) {
        read_cells(&cells, problem);
    }
    for (int a = 0; a < problem->dimensions; a++) {
        check_spacing(&intervals[a], &problem->axes[a]);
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
