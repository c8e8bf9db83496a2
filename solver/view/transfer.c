/* The new polynomials are the L2 projection of the old conserved ones, which conserves. Two
 * scalings about a mean, which conserve too, make it admissible:
 *
 * 1. An old element is scaled until its mean over each new cell that it overlaps is admissible.
 *    A new mean is a convex combination of those, so it is admissible too.
 * 2. A new element is scaled until its solution points are.
 *
 * Where the old run was capturing a shock, both also keep each variable within its old range, or
 * a finer mesh would resolve the old polynomial's overshoots and carry them on as waves.
 *
 * A few pieces of rows of the frame are held at a time. */
#include "solver/view/transfer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "solver/data/states.h"
#include "solver/output/state_program.h"
#include "solver/try.h"
#include "solver/view/envelope.h"
#include "solver/view/frame_file.h"
#include "solver/view/overlap.h"

enum { MAX_NODES = LWFR_MAX_DEGREE + 1, MAX_POINTS = MAX_NODES * MAX_NODES };

/* A piece's place among those held follows from its row and column. */
enum { PIECE_CELLS = 64, HELD_ROWS = 16, HELD_COLUMNS = 2, HELD = HELD_ROWS * HELD_COLUMNS };

/* The blending factor from which an element counts as holding a shock. */
static const double SHOCK_ALPHA = 0.05;

typedef struct {
    int row, first; /* cells of the old mesh */
    double *u;      /* [cell][node in y][node in x][variable], after the first scaling; or NULL */
    LwfrEnvelope *envelopes; /* [cell] */
} Piece;

struct LwfrTransfer {
    const LwfrProblem *problem;
    const LwfrEquation *equation;
    LwfrFrameFile file;
    LwfrAxisPair pairs[2];
    int old_points;                     /* of an element */
    int fields[LWFR_MAX_VARIABLES + 1]; /* the primitive variables, then alpha or -1 */
    LwfrStateProgram *changes;          /* or NULL */
    double *stored;                     /* [field][node in y][point in x] of one piece */
    Piece pieces[HELD];
};

static LwfrStatus out_of_memory(LwfrError *error) {
    return lwfr_fail(error, LWFR_OUT_OF_MEMORY,
                     "no memory to read the frame that the run starts from");
}

static LwfrStatus set_up(LwfrTransfer *transfer, LwfrError *error) {
    const LwfrProblem *problem = transfer->problem;
    const LwfrFrameFile *file = &transfer->file;
    int variables = problem->equation.variable_count;
    LWFR_TRY(lwfr_frame_file_open(problem->from->path, &transfer->file, error));
    for (int a = 0; a < 2; a++) {
        const LwfrAxis *axis = &problem->axes[a];
        transfer->file.axes[a] =
            a < file->dimensions
                ? file->axes[a]
                : (LwfrAxis){.lower = axis->lower, .upper = axis->upper, .cells = 1};
        transfer->pairs[a] = (LwfrAxisPair){lwfr_points_make(&file->axes[a], file->nodes[a]),
                                            lwfr_points_along(problem, a)};
    }
    bool is_changed = false;
    for (int v = 0; v < variables; v++) {
        LWFR_TRY(lwfr_frame_file_find(file, problem->equation.primitive[v], &transfer->fields[v],
                                      error));
        is_changed |= problem->from->changes[v] != LWFR_NO_FORMULA;
    }
    if (lwfr_frame_file_find(file, "alpha", &transfer->fields[variables], &(LwfrError){0}) !=
        LWFR_OK) {
        transfer->fields[variables] = -1;
    }
    if (is_changed) {
        LWFR_TRY(lwfr_state_program_create(problem->formulas, &problem->equation,
                                           problem->from->changes, variables, &transfer->changes,
                                           error));
    }
    transfer->old_points = file->nodes[0] * file->nodes[1];
    transfer->stored =
        calloc((size_t)PIECE_CELLS * transfer->old_points * (variables + 1), sizeof(double));
    return transfer->stored != NULL ? LWFR_OK : out_of_memory(error);
}

LwfrStatus lwfr_transfer_create(const LwfrProblem *problem, LwfrTransfer **transfer,
                                LwfrError *error) {
    *transfer = malloc(sizeof **transfer);
    if (*transfer == NULL) {
        return out_of_memory(error);
    }
    **transfer = (LwfrTransfer){.problem = problem, .equation = &problem->equation};
    return set_up(*transfer, error);
}

void lwfr_transfer_destroy(LwfrTransfer *transfer) {
    if (transfer == NULL) {
        return;
    }
    for (int i = 0; i < HELD; i++) {
        free(transfer->pieces[i].u);
        free(transfer->pieces[i].envelopes);
    }
    free(transfer->stored);
    lwfr_state_program_destroy(transfer->changes);
    lwfr_frame_file_close(&transfer->file);
    free(transfer);
}

/* sum[variable] += the sum of u[node in y][node in x][variable], weighted along each axis. */
static void add_weighted(const LwfrTransfer *transfer, const int *nodes, const double *along_x,
                         const double *along_y, const double *u, double *sum) {
    for (int q = 0; q < nodes[1]; q++) {
        for (int p = 0; p < nodes[0]; p++) {
            double weight = along_y[q] * along_x[p];
            for (int v = 0; v < transfer->equation->variable_count; v++) {
                sum[v] += weight * *u++;
            }
        }
    }
}

static void scale_old(const LwfrTransfer *transfer, int i, int j, const LwfrEnvelope *envelope,
                      double *u) {
    const LwfrAxisPair *pairs = transfer->pairs;
    const int *nodes = transfer->file.nodes;
    double mean[LWFR_MAX_VARIABLES] = {0};
    add_weighted(transfer, nodes, pairs[0].old.weight, pairs[1].old.weight, u, mean);
    LwfrCells columns = lwfr_overlap_new_cells(&pairs[0], i);
    LwfrCells rows = lwfr_overlap_new_cells(&pairs[1], j);
    double share = 1;
    for (int row = rows.first; row < rows.end; row++) {
        LwfrOverlap x, y;
        bool is_in_row = lwfr_overlap_find(&pairs[1], j, row, &y);
        for (int column = columns.first; is_in_row && column < columns.end; column++) {
            if (lwfr_overlap_find(&pairs[0], i, column, &x)) {
                double part[LWFR_MAX_VARIABLES] = {0};
                add_weighted(transfer, nodes, x.mean, y.mean, u, part);
                share = lwfr_envelope_share(transfer->equation, envelope, mean, part, share);
            }
        }
    }
    lwfr_envelope_scale(transfer->equation, mean, share, transfer->old_points, u);
}

/* Converts one cell of what was last read, which is `width` points wide. */
static void convert_cell(const LwfrTransfer *transfer, size_t cell, size_t width, double *u,
                         LwfrEnvelope *envelope) {
    const LwfrEquation *equation = transfer->equation;
    size_t variables = (size_t)equation->variable_count;
    size_t columns = (size_t)transfer->file.nodes[0];
    size_t field_size = width * (size_t)transfer->file.nodes[1];
    const double *corner = transfer->stored + cell * columns;
    lwfr_envelope_clear(equation, envelope);
    envelope->has_shock = corner[variables * field_size] >= SHOCK_ALPHA;
    for (size_t point = 0; point < (size_t)transfer->old_points; point++, u += variables) {
        double primitive[LWFR_MAX_VARIABLES];
        for (size_t v = 0; v < variables; v++) {
            primitive[v] = corner[v * field_size + point / columns * width + point % columns];
        }
        equation->to_conserved(equation, primitive, u);
        lwfr_envelope_add(equation, u, envelope);
    }
}

static LwfrStatus read_piece(const LwfrTransfer *transfer, Piece *piece, LwfrError *error) {
    const LwfrFrameFile *file = &transfer->file;
    size_t variables = (size_t)transfer->equation->variable_count;
    size_t cells = (size_t)MIN(PIECE_CELLS, file->axes[0].cells - piece->first);
    size_t start[] = {(size_t)piece->first * file->nodes[0], (size_t)piece->row * file->nodes[1]};
    size_t count[] = {cells * file->nodes[0], (size_t)file->nodes[1]};
    for (size_t f = 0; f <= variables; f++) {
        double *values = transfer->stored + f * count[0] * count[1];
        if (transfer->fields[f] < 0) {
            memset(values, 0, count[0] * count[1] * sizeof *values);
        } else {
            LWFR_TRY(lwfr_frame_file_read(file, transfer->fields[f], start, count, values, error));
        }
    }
    for (size_t cell = 0; cell < cells; cell++) {
        double *u = piece->u + cell * transfer->old_points * variables;
        convert_cell(transfer, cell, count[0], u, &piece->envelopes[cell]);
        scale_old(transfer, piece->first + (int)cell, piece->row, &piece->envelopes[cell], u);
    }
    return LWFR_OK;
}

static LwfrStatus find_piece(LwfrTransfer *transfer, int i, int j, const Piece **found,
                             LwfrError *error) {
    Piece *piece = &transfer->pieces[j % HELD_ROWS * HELD_COLUMNS + i / PIECE_CELLS % HELD_COLUMNS];
    int first = i - i % PIECE_CELLS;
    *found = piece;
    if (piece->u != NULL && piece->row == j && piece->first == first) {
        return LWFR_OK;
    }
    if (piece->u == NULL) {
        size_t values = (size_t)transfer->old_points * transfer->equation->variable_count;
        piece->u = calloc(PIECE_CELLS, values * sizeof *piece->u);
        piece->envelopes = calloc(PIECE_CELLS, sizeof *piece->envelopes);
    }
    piece->row = j;
    piece->first = first;
    return piece->u != NULL && piece->envelopes != NULL ? read_piece(transfer, piece, error)
                                                        : out_of_memory(error);
}

/* Adds what one old element gives to a new one. */
static void add_overlap(const LwfrTransfer *transfer, const LwfrOverlap *x, const LwfrOverlap *y,
                        const double *old, double *u) {
    for (int q = 0; q < transfer->pairs[1].new.nodes; q++) {
        for (int p = 0; p < transfer->pairs[0].new.nodes;
             p++, u += transfer->equation->variable_count) {
            add_weighted(transfer, transfer->file.nodes, x->matrix[p], y->matrix[q], old, u);
        }
    }
}

static LwfrStatus project(LwfrTransfer *transfer, int i, int j, double *u, LwfrEnvelope *envelope,
                          LwfrError *error) {
    size_t variables = (size_t)transfer->equation->variable_count;
    LwfrCells columns = lwfr_overlap_old_cells(&transfer->pairs[0], i);
    LwfrCells rows = lwfr_overlap_old_cells(&transfer->pairs[1], j);
    memset(u, 0, lwfr_problem_element_points(transfer->problem) * variables * sizeof *u);
    lwfr_envelope_clear(transfer->equation, envelope);
    for (int row = rows.first; row < rows.end; row++) {
        LwfrOverlap x, y;
        lwfr_overlap_find(&transfer->pairs[1], row, j, &y);
        for (int column = columns.first; column < columns.end; column++) {
            const Piece *piece = NULL;
            LWFR_TRY(find_piece(transfer, column, row, &piece, error));
            size_t cell = (size_t)(column - piece->first);
            lwfr_overlap_find(&transfer->pairs[0], column, i, &x);
            add_overlap(transfer, &x, &y, piece->u + cell * transfer->old_points * variables, u);
            lwfr_envelope_join(transfer->equation, &piece->envelopes[cell], envelope);
        }
    }
    return LWFR_OK;
}

static void scale_new(const LwfrTransfer *transfer, const LwfrEnvelope *envelope, double *u) {
    const LwfrPoints *x = &transfer->pairs[0].new;
    const LwfrPoints *y = &transfer->pairs[1].new;
    ptrdiff_t variables = transfer->equation->variable_count;
    double mean[LWFR_MAX_VARIABLES] = {0};
    add_weighted(transfer, (int[]){x->nodes, y->nodes}, x->weight, y->weight, u, mean);
    double share = 1;
    for (int point = 0; point < x->nodes * y->nodes; point++) {
        share =
            lwfr_envelope_share(transfer->equation, envelope, mean, u + point * variables, share);
    }
    lwfr_envelope_scale(transfer->equation, mean, share, x->nodes * y->nodes, u);
}

/* Makes the job's changes, if there are any, and refuses a point that is not admissible. */
static LwfrStatus finish(const LwfrTransfer *transfer, int i, int j, double *u, LwfrError *error) {
    const LwfrProblem *problem = transfer->problem;
    const LwfrEquation *equation = transfer->equation;
    const LwfrPoints *x = &transfer->pairs[0].new;
    const LwfrPoints *y = &transfer->pairs[1].new;
    double t = problem->time.start;
    for (int point = 0; point < x->nodes * y->nodes; point++, u += equation->variable_count) {
        double place[] = {lwfr_axis_position(x->axis, i, x->node[point % x->nodes]),
                          lwfr_axis_position(y->axis, j, y->node[point / x->nodes])};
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

LwfrStatus lwfr_transfer_element(LwfrTransfer *transfer, int i, int j, double *u,
                                 LwfrError *error) {
    LwfrEnvelope envelope;
    LWFR_TRY(project(transfer, i, j, u, &envelope, error));
    scale_new(transfer, &envelope, u);
    return finish(transfer, i, j, u, error);
}
