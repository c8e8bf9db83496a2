/* `domain.spacing`: cells whose widths are proportional to a formula s, so that each holds the same
 * integral of 1/s.
 *
 * The integral is taken on a finer mesh, which is then moved to where it gives equal parts, until
 * it stays. So it follows a formula that spans many orders of magnitude. */
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "api/job/limits.h"
#include "api/job/sections.h"
#include "solver/formula/program.h"
#include "solver/output/points.h"
#include "solver/try.h"

enum { LEAST_PARTS = 4096, MOST_ROUNDS = 16 };

/* Of a part's width. */
static const double SETTLED = 1e-9;

typedef struct {
    int axis;
    LwfrSampler *sampler;
    size_t parts;
    double *ends, *moved; /* [parts + 1] */
    double *amounts;      /* [parts]: the integral over each */
} Stretching;

/* The ends of the domain are looked at too, as a zero there leaves no integral. */
static LwfrStatus integrate(Stretching *stretching, LwfrError *error) {
    static const double xi[] = {0, 0.21132486540518713, 0.78867513459481287, 1};
    for (size_t i = 0; i < stretching->parts; i++) {
        double width = stretching->ends[i + 1] - stretching->ends[i];
        double places[4];
        double values[4];
        const double *columns[LWFR_AXES] = {NULL};
        columns[stretching->axis] = places;
        for (int n = 0; n < 4; n++) {
            places[n] = n == 3 ? stretching->ends[i + 1] : stretching->ends[i] + xi[n] * width;
        }
        lwfr_sampler_run_at(stretching->sampler, 0, columns, 4, values);
        for (int n = 0; n < 4; n++) {
            if (!(values[n] >= MIN_SCALE && values[n] <= MAX_SCALE)) {
                return lwfr_fail(
                    error, LWFR_INVALID_INPUT,
                    "a spacing must be positive and finite throughout, but is %.6g at %s = %.6g",
                    values[n], lwfr_axis_name(stretching->axis), places[n]);
            }
        }
        stretching->amounts[i] = width * (1 / values[1] + 1 / values[2]);
    }
    return LWFR_OK;
}

/* Returns whether the ends have settled. */
static bool move_ends(Stretching *stretching) {
    const double *ends = stretching->ends;
    size_t parts = stretching->parts;
    long double total = 0;
    for (size_t i = 0; i < parts; i++) {
        total += stretching->amounts[i];
    }
    bool is_settled = true;
    long double before = 0;
    stretching->moved[0] = ends[0];
    stretching->moved[parts] = ends[parts];
    for (size_t end = 1, i = 0; end < parts; end++) {
        long double wanted = total * end / parts;
        while (i + 1 < parts && before + stretching->amounts[i] <= wanted) {
            before += stretching->amounts[i++];
        }
        double width = ends[i + 1] - ends[i];
        stretching->moved[end] =
            ends[i] + width * (double)((wanted - before) / stretching->amounts[i]);
        is_settled &= fabs(stretching->moved[end] - ends[end]) <= SETTLED * width;
    }
    double *former = stretching->ends;
    stretching->ends = stretching->moved;
    stretching->moved = former;
    return is_settled;
}

static LwfrStatus place_faces(Stretching *stretching, LwfrAxis *axis, LwfrError *error) {
    for (size_t i = 0; i < stretching->parts; i++) {
        stretching->ends[i] =
            axis->lower + (axis->upper - axis->lower) * ((double)i / (double)stretching->parts);
    }
    stretching->ends[stretching->parts] = axis->upper;
    bool is_settled = false;
    for (int round = 0; !is_settled && round < MOST_ROUNDS; round++) {
        LWFR_TRY(integrate(stretching, error));
        is_settled = move_ends(stretching);
    }
    axis->faces = calloc((size_t)axis->cells + 1, sizeof *axis->faces);
    if (axis->faces == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory for the mesh");
    }
    for (size_t face = 0; face <= (size_t)axis->cells; face++) {
        axis->faces[face] = stretching->ends[face * (stretching->parts / (size_t)axis->cells)];
    }
    return LWFR_OK;
}

static LwfrStatus stretch(LwfrProblem *problem, int a, LwfrFormula spacing, LwfrError *error) {
    LwfrAxis *axis = &problem->axes[a];
    size_t parts = (size_t)roundup(LEAST_PARTS, axis->cells);
    double *room = calloc(3 * (parts + 1), sizeof *room);
    if (room == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory for the mesh");
    }
    Stretching stretching = {.axis = a,
                             .parts = parts,
                             .ends = room,
                             .moved = room + parts + 1,
                             .amounts = room + 2 * (parts + 1)};
    /* The baseline's vectors give the same mesh on every processor. */
    LwfrStatus status = lwfr_sampler_create(problem->formulas, &spacing, 1, LWFR_SIMD_BASELINE,
                                            &stretching.sampler, error);
    if (status == LWFR_OK) {
        status = place_faces(&stretching, axis, error);
    }
    lwfr_sampler_destroy(stretching.sampler);
    free(room);
    return status;
}

static void read_axis(Names *names, const Field *field, int a, LwfrProblem *problem) {
    LwfrFormula spacing = names_formula(names, field, OF_PLACE);
    double value = 1;
    LwfrError error;
    if (spacing == LWFR_NO_FORMULA) {
        return;
    }
    if (lwfr_formula_inputs(problem->formulas, spacing) & ~LWFR_USES(LWFR_INPUT_X + a)) {
        field_refuse(field,
                     "the spacing along %s may depend only on %s, as the mesh's lines are straight",
                     field->name, field->name);
    } else if (lwfr_formula_is_constant(problem->formulas, spacing, &value)) {
        if (value <= 0) {
            field_refuse(field, "a spacing must be positive, but is %.6g", value);
        }
    } else if (problem->axes[a].cells > MAX_STRETCHED_CELLS) {
        field_refuse(field, "an axis with a spacing may have at most %d cells",
                     MAX_STRETCHED_CELLS);
    } else if (!section_domain_is_at_fault(field->mistakes) &&
               stretch(problem, a, spacing, &error) != LWFR_OK) {
        field_report(field, &error);
    }
}

void section_spacing(Names *names, Field *field, LwfrProblem *problem) {
    static const char *const keys[] = {"x", "y", "z"};
    if (field->value == NULL || !field_open(field, WORDS_OF(keys))) {
        return;
    }
    for (int a = 0; a < LWFR_AXES; a++) {
        Field member = field_member(field, keys[a]);
        if (member.value != NULL && a >= problem->dimensions) {
            field_refuse(&member, "the domain is %d-D, as it has no \"%s\"", problem->dimensions,
                         keys[a]);
        } else {
            read_axis(names, &member, a, problem);
        }
    }
}
