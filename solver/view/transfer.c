/* The new polynomials are the L2 projection of the old conserved ones, which conserves. Two
 * scalings about a mean, which conserve too, make it admissible:
 *
 * 1. An old element is scaled until its mean over each new cell that it overlaps is admissible.
 *    A new mean is a convex combination of those, so it is admissible too.
 * 2. A new element is scaled until its solution points are.
 *
 * Where the old run was capturing a shock, both also keep each variable within its old range, or
 * a finer mesh would resolve the old polynomial's overshoots and carry them on as waves. */
#include "solver/view/transfer.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "solver/data/states.h"
#include "solver/mesh/box.h"
#include "solver/mesh/operators.h"
#include "solver/output/state_program.h"
#include "solver/try.h"
#include "solver/view/old_mesh.h"

struct LwfrTransfer {
    const LwfrProblem *problem;
    LwfrOldMesh *old;
    const LwfrAxisPair *pairs;
    LwfrStateProgram *changes; /* or NULL */
    double stages[2][LWFR_MAX_POINTS * LWFR_MAX_VARIABLES];
};

LwfrStatus lwfr_transfer_create(const LwfrProblem *problem, LwfrTransfer **transfer,
                                LwfrError *error) {
    LwfrTransfer *made = *transfer = calloc(1, sizeof **transfer);
    if (made == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to start from the frame");
    }
    made->problem = problem;
    LWFR_TRY(lwfr_old_mesh_create(problem, &made->old, error));
    made->pairs = lwfr_old_mesh_pairs(made->old);
    int variables = problem->equation.variable_count;
    bool is_changed = false;
    for (int v = 0; v < variables; v++) {
        is_changed |= problem->from->changes[v] != LWFR_NO_FORMULA;
    }
    return is_changed
               ? lwfr_state_program_create(problem->formulas, &problem->equation,
                                           problem->from->changes, variables, &made->changes, error)
               : LWFR_OK;
}

void lwfr_transfer_destroy(LwfrTransfer *transfer) {
    if (transfer != NULL) {
        lwfr_state_program_destroy(transfer->changes);
        lwfr_old_mesh_destroy(transfer->old);
    }
    free(transfer);
}

/* Adds the projection of from[outer][old node][inner] to to[outer][new node][inner]. */
static void project_along(const LwfrAxisPair *pair, const LwfrOverlap *overlap, int outer,
                          ptrdiff_t inner, const double *from, double *to) {
    for (int o = 0; o < outer; o++, from += pair->old.nodes * inner) {
        for (int m = 0; m < pair->new.nodes; m++, to += inner) {
            for (int n = 0; n < pair->old.nodes; n++) {
                for (ptrdiff_t i = 0; i < inner; i++) {
                    to[i] += overlap->projection[m].of[n] * from[n * inner + i];
                }
            }
        }
    }
}

/* Adds what one old element gives to a new one, an axis at a time. */
static void add_overlap(LwfrTransfer *transfer, const int *old_cell, const int *cell,
                        const double *from, double *u) {
    const LwfrAxisPair *pairs = transfer->pairs;
    int dimensions = MIN(transfer->problem->dimensions, LWFR_AXES);
    int outer = pairs[0].old.nodes * pairs[1].old.nodes * pairs[2].old.nodes;
    ptrdiff_t inner = transfer->problem->equation.variable_count;
    for (int a = 0; a < dimensions; inner *= pairs[a++].new.nodes) {
        LwfrOverlap overlap;
        lwfr_overlap_find(&pairs[a], old_cell[a], cell[a], &overlap);
        outer /= pairs[a].old.nodes;
        size_t size = (size_t)(inner * outer * pairs[a].new.nodes) * sizeof *u;
        double *to = a + 1 < dimensions ? memset(transfer->stages[a], 0, size) : u;
        project_along(&pairs[a], &overlap, outer, inner, from, to);
        from = to;
    }
}

/* Fills place[axis] with that of an element's point. */
static void locate(const LwfrTransfer *transfer, const int *cell, int point, double *place) {
    for (int a = 0; a < LWFR_AXES; point /= transfer->pairs[a++].new.nodes) {
        const LwfrPoints *points = &transfer->pairs[a].new;
        place[a] = lwfr_axis_position(points->axis, cell[a], points->node[point % points->nodes]);
    }
}

static LwfrStatus refuse_solid(const LwfrTransfer *transfer, const int *cell, LwfrError *error) {
    const LwfrProblem *problem = transfer->problem;
    double place[LWFR_AXES];
    locate(transfer, cell, 0, place);
    return lwfr_fail(error, LWFR_INVALID_INPUT,
                     "the frame is solid near %s, where this job has fluid; give the job the same "
                     "body, to within one of the frame's cells",
                     lwfr_place_name(problem, place, problem->time.start).text);
}

static LwfrStatus project(LwfrTransfer *transfer, const int *cell, double *u,
                          LwfrEnvelope *envelope, LwfrError *error) {
    const LwfrEquation *equation = &transfer->problem->equation;
    LwfrCells old;
    for (int a = 0; a < LWFR_AXES; a++) {
        LwfrCellRange range = lwfr_overlap_old_cells(&transfer->pairs[a], cell[a]);
        old.first[a] = range.first;
        old.end[a] = range.end;
    }
    memset(u, 0,
           (size_t)lwfr_problem_element_points(transfer->problem) * equation->variable_count *
               sizeof *u);
    lwfr_envelope_clear(equation, envelope);
    for (size_t n = 0; n < lwfr_cells_count(&old); n++) {
        int old_cell[LWFR_AXES];
        const LwfrOldElement *element = NULL;
        lwfr_cells_at(&old, n, old_cell);
        LWFR_TRY(lwfr_old_mesh_element(transfer->old, old_cell, &element, error));
        if (element->is_solid) {
            return refuse_solid(transfer, cell, error);
        }
        add_overlap(transfer, old_cell, cell, element->u, u);
        lwfr_envelope_join(equation, &element->envelope, envelope);
    }
    return LWFR_OK;
}

static void scale(const LwfrTransfer *transfer, const int *cell, const LwfrEnvelope *envelope,
                  double *u) {
    const LwfrEquation *equation = &transfer->problem->equation;
    int points = lwfr_problem_element_points(transfer->problem);
    int nodes[LWFR_AXES];
    LwfrShares shares[LWFR_AXES];
    for (int a = 0; a < LWFR_AXES; a++) {
        nodes[a] = transfer->pairs[a].new.nodes;
        shares[a] = lwfr_overlap_mean(&transfer->pairs[a].new, cell[a]);
    }
    double mean[LWFR_MAX_VARIABLES];
    lwfr_weighted_mean(nodes, shares, equation->variable_count, u, mean);
    double share = 1;
    for (ptrdiff_t point = 0; point < points; point++) {
        share = lwfr_envelope_share(equation, envelope, mean, u + point * equation->variable_count,
                                    share);
    }
    lwfr_envelope_scale(equation, mean, share, points, u);
}

/* Makes the job's changes, if there are any, and refuses a point that is not admissible. */
static LwfrStatus finish(const LwfrTransfer *transfer, const int *cell, double *u,
                         LwfrError *error) {
    const LwfrProblem *problem = transfer->problem;
    const LwfrEquation *equation = &problem->equation;
    double t = problem->time.start;
    for (int point = 0; point < lwfr_problem_element_points(problem);
         point++, u += equation->variable_count) {
        double place[LWFR_AXES];
        locate(transfer, cell, point, place);
        LWFR_TRY(lwfr_state_check(problem, "the frame's data", t, place, u, error));
        if (transfer->changes != NULL) {
            double changed[LWFR_MAX_VARIABLES];
            double primitive[LWFR_MAX_VARIABLES];
            lwfr_state_program_run(transfer->changes, u, place, t, 1, changed);
            equation->to_primitive(equation, u, primitive);
            for (int v = 0; v < equation->variable_count; v++) {
                primitive[v] =
                    problem->from->changes[v] != LWFR_NO_FORMULA ? changed[v] : primitive[v];
            }
            equation->to_conserved(equation, primitive, u);
            LWFR_TRY(lwfr_state_check(problem, "the initial data", t, place, u, error));
        }
    }
    return LWFR_OK;
}

LwfrStatus lwfr_transfer_element(LwfrTransfer *transfer, int i, int row, double *u,
                                 LwfrError *error) {
    int rows = transfer->problem->axes[1].cells;
    int cell[] = {i, row % rows, row / rows};
    LwfrEnvelope envelope;
    LWFR_TRY(project(transfer, cell, u, &envelope, error));
    scale(transfer, cell, &envelope, u);
    return finish(transfer, cell, u, error);
}
