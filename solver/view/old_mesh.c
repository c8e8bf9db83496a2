#include "solver/view/old_mesh.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "solver/mesh/box.h"
#include "solver/mesh/operators.h"
#include "solver/try.h"
#include "solver/view/frame_file.h"
#include "solver/view/transfer.h"

/* A piece's place among those held follows from its place in the mesh. */
enum { PIECE_POINTS = 1024, HELD_ALONG = 4, HELD = HELD_ALONG * HELD_ALONG * HELD_ALONG };

/* The blending factor from which an element counts as holding a shock. */
static const double SHOCK_ALPHA = 0.05;

typedef struct {
    int first[LWFR_AXES];
    LwfrOldElement *elements; /* or NULL */
    double *values;           /* of them all */
} Piece;

struct LwfrOldMesh {
    const LwfrEquation *equation;
    LwfrFrameFile file;
    LwfrAxisPair pairs[LWFR_AXES];
    int points, piece_cells;            /* of an element, and of a piece */
    int fields[LWFR_MAX_VARIABLES + 1]; /* the primitive variables, then alpha; -1 for zeros */
    double *stored;                     /* [field][line of points][point in x] of one piece */
    Piece pieces[HELD];
    LwfrOldElement stand_in; /* for a solid element */
    double stand_in_values[LWFR_MAX_POINTS * LWFR_MAX_VARIABLES];
};

static LwfrStatus out_of_memory(LwfrError *error) {
    return lwfr_fail(error, LWFR_OUT_OF_MEMORY,
                     "no memory to read the frame that the run starts from");
}

static LwfrStatus set_up(const LwfrProblem *problem, LwfrOldMesh *mesh, LwfrError *error) {
    LwfrFrameFile *file = &mesh->file;
    int variables = problem->equation.variable_count;
    LWFR_TRY(lwfr_frame_file_open(problem->from->path, file, error));
    for (int a = 0; a < LWFR_AXES; a++) {
        LwfrPoints new = lwfr_points_along(problem, a);
        if (a >= file->dimensions) {
            file->axes[a] =
                (LwfrAxis){.lower = new.axis->lower, .upper = new.axis->upper, .cells = 1};
        }
        mesh->pairs[a] =
            lwfr_overlap_pair(lwfr_points_make(&file->axes[a], new.geometry, file->nodes[a]), new);
    }
    for (int v = 0; v < variables; v++) {
        mesh->fields[v] = -1;
        if (!problem->from->is_absent[v]) {
            LWFR_TRY(lwfr_frame_file_find(file, problem->equation.primitive[v], &mesh->fields[v],
                                          error));
        }
    }
    if (lwfr_frame_file_find(file, "alpha", &mesh->fields[variables], &(LwfrError){0}) != LWFR_OK) {
        mesh->fields[variables] = -1;
    }
    mesh->points = file->nodes[0] * file->nodes[1] * file->nodes[2];
    mesh->piece_cells = PIECE_POINTS / mesh->points;
    mesh->stored = calloc((size_t)PIECE_POINTS * (variables + 1), sizeof(double));
    return mesh->stored != NULL ? LWFR_OK : out_of_memory(error);
}

LwfrStatus lwfr_old_mesh_create(const LwfrProblem *problem, LwfrOldMesh **mesh, LwfrError *error) {
    *mesh = calloc(1, sizeof **mesh);
    if (*mesh == NULL) {
        return out_of_memory(error);
    }
    (*mesh)->equation = &problem->equation;
    return set_up(problem, *mesh, error);
}

void lwfr_old_mesh_destroy(LwfrOldMesh *mesh) {
    if (mesh == NULL) {
        return;
    }
    for (int i = 0; i < HELD; i++) {
        free(mesh->pieces[i].elements);
        free(mesh->pieces[i].values);
    }
    free(mesh->stored);
    lwfr_frame_file_close(&mesh->file);
    free(mesh);
}

const LwfrAxisPair *lwfr_old_mesh_pairs(const LwfrOldMesh *mesh) {
    return mesh->pairs;
}

void lwfr_weighted_mean(const int *nodes, const LwfrShares *shares, int variables, const double *u,
                        double *mean) {
    memset(mean, 0, (size_t)variables * sizeof *mean);
    for (int r = 0; r < nodes[2]; r++) {
        for (int q = 0; q < nodes[1]; q++) {
            for (int p = 0; p < nodes[0]; p++) {
                double weight = shares[2].of[r] * shares[1].of[q] * shares[0].of[p];
                for (int v = 0; v < variables; v++) {
                    mean[v] += weight * *u++;
                }
            }
        }
    }
}

static void scale(const LwfrOldMesh *mesh, const int *cell, LwfrOldElement *element) {
    const LwfrEquation *equation = mesh->equation;
    LwfrShares shares[LWFR_AXES];
    LwfrCells new;
    for (int a = 0; a < LWFR_AXES; a++) {
        LwfrCellRange range = lwfr_overlap_new_cells(&mesh->pairs[a], cell[a]);
        new.first[a] = range.first;
        new.end[a] = range.end;
        shares[a] = lwfr_overlap_mean(&mesh->pairs[a].old, cell[a]);
    }
    lwfr_weighted_mean(mesh->file.nodes, shares, equation->variable_count, element->u,
                       element->mean);
    double share = 1;
    bool overlaps[LWFR_AXES] = {false};
    for (size_t n = 0; n < lwfr_cells_count(&new); n++) {
        int at[LWFR_AXES];
        lwfr_cells_at(&new, n, at);
        /* An axis moves on only when those before it start anew. */
        for (int a = 0; a < LWFR_AXES && (a == 0 || at[a - 1] == new.first[a - 1]); a++) {
            LwfrOverlap overlap;
            overlaps[a] = lwfr_overlap_find(&mesh->pairs[a], cell[a], at[a], &overlap);
            shares[a] = overlap.mean;
        }
        if (overlaps[0] && overlaps[1] && overlaps[2]) {
            double part[LWFR_MAX_VARIABLES];
            lwfr_weighted_mean(mesh->file.nodes, shares, equation->variable_count, element->u,
                               part);
            share = lwfr_envelope_share(equation, &element->envelope, element->mean, part, share);
        }
    }
    lwfr_envelope_scale(equation, element->mean, share, mesh->points, element->u);
}

/* Converts the `i`th cell of what was last read, which is `width` points wide. */
static void convert(const LwfrOldMesh *mesh, size_t i, size_t width, LwfrOldElement *element) {
    const LwfrEquation *equation = mesh->equation;
    size_t variables = (size_t)equation->variable_count;
    size_t columns = (size_t)mesh->file.nodes[0];
    size_t field_size = width * (size_t)mesh->points / columns;
    const double *corner = mesh->stored + i * columns;
    lwfr_envelope_clear(equation, &element->envelope);
    element->envelope.has_shock = corner[variables * field_size] >= SHOCK_ALPHA;
    element->is_solid = true;
    for (size_t point = 0; point < (size_t)mesh->points; point++) {
        double primitive[LWFR_MAX_VARIABLES];
        for (size_t v = 0; v < variables; v++) {
            primitive[v] = corner[v * field_size + point / columns * width + point % columns];
            element->is_solid &= mesh->fields[v] < 0 || isnan(primitive[v]);
        }
        equation->to_conserved(equation, primitive, element->u + point * variables);
        lwfr_envelope_add(equation, element->u + point * variables, &element->envelope);
    }
}

static LwfrStatus read_piece(const LwfrOldMesh *mesh, Piece *piece, LwfrError *error) {
    const LwfrFrameFile *file = &mesh->file;
    size_t variables = (size_t)mesh->equation->variable_count;
    size_t cells = (size_t)MIN(mesh->piece_cells, file->axes[0].cells - piece->first[0]);
    size_t start[LWFR_AXES];
    size_t count[LWFR_AXES];
    for (int a = 0; a < LWFR_AXES; a++) {
        start[a] = (size_t)piece->first[a] * file->nodes[a];
        count[a] = (a == 0 ? cells : 1) * file->nodes[a];
    }
    for (size_t f = 0; f <= variables; f++) {
        double *values = memset(mesh->stored + f * cells * mesh->points, 0,
                                cells * mesh->points * sizeof *values);
        if (mesh->fields[f] >= 0) {
            LWFR_TRY(lwfr_frame_file_read(file, mesh->fields[f], start, count, values, error));
        }
    }
    for (size_t i = 0; i < cells; i++) {
        LwfrOldElement *element = &piece->elements[i];
        element->u = piece->values + i * mesh->points * variables;
        convert(mesh, i, count[0], element);
        if (!element->is_solid) {
            scale(mesh, (int[]){piece->first[0] + (int)i, piece->first[1], piece->first[2]},
                  element);
        }
    }
    return LWFR_OK;
}

static LwfrStatus find_stored(LwfrOldMesh *mesh, const int *cell, const LwfrOldElement **element,
                              LwfrError *error) {
    int column = cell[0] / mesh->piece_cells;
    int first[] = {column * mesh->piece_cells, cell[1], cell[2]};
    /* With no third axis, its room goes to the second. */
    int plane = mesh->file.dimensions > 2 ? cell[2] : cell[1] / HELD_ALONG;
    Piece *piece =
        &mesh->pieces[(plane % HELD_ALONG * HELD_ALONG + cell[1] % HELD_ALONG) * HELD_ALONG +
                      column % HELD_ALONG];
    bool is_held = piece->elements != NULL && memcmp(piece->first, first, sizeof first) == 0;
    if (piece->elements == NULL) {
        piece->elements = calloc((size_t)mesh->piece_cells, sizeof *piece->elements);
        piece->values =
            calloc((size_t)PIECE_POINTS * mesh->equation->variable_count, sizeof *piece->values);
    }
    *element = &mesh->stand_in;
    if (piece->elements == NULL || piece->values == NULL) {
        return out_of_memory(error);
    }
    memcpy(piece->first, first, sizeof first);
    *element = &piece->elements[cell[0] - first[0]];
    return is_held ? LWFR_OK : read_piece(mesh, piece, error);
}

/* A curved body's staircase differs between meshes, which frees parts of the old one's cells. */
static LwfrStatus make_stand_in(LwfrOldMesh *mesh, const int *cell, LwfrError *error) {
    int variables = mesh->equation->variable_count;
    LwfrOldElement *stand_in = &mesh->stand_in;
    LwfrCells around;
    for (int a = 0; a < LWFR_AXES; a++) {
        around.first[a] = MAX(cell[a] - 1, 0);
        around.end[a] = MIN(cell[a] + 2, mesh->file.axes[a].cells);
    }
    *stand_in = (LwfrOldElement){.u = mesh->stand_in_values};
    lwfr_envelope_clear(mesh->equation, &stand_in->envelope);
    int count = 0;
    for (size_t n = 0; n < lwfr_cells_count(&around); n++) {
        int at[LWFR_AXES];
        const LwfrOldElement *neighbour = NULL;
        lwfr_cells_at(&around, n, at);
        LWFR_TRY(find_stored(mesh, at, &neighbour, error));
        if (!neighbour->is_solid) {
            count++;
            lwfr_envelope_join(mesh->equation, &neighbour->envelope, &stand_in->envelope);
            for (int v = 0; v < variables; v++) {
                stand_in->mean[v] += (neighbour->mean[v] - stand_in->mean[v]) / count;
            }
        }
    }
    stand_in->is_solid = count == 0;
    for (int n = 0; n < mesh->points * variables; n++) {
        stand_in->u[n] = stand_in->mean[n % variables];
    }
    return LWFR_OK;
}

LwfrStatus lwfr_old_mesh_element(LwfrOldMesh *mesh, const int *cell, const LwfrOldElement **element,
                                 LwfrError *error) {
    LWFR_TRY(find_stored(mesh, cell, element, error));
    if (!(*element)->is_solid) {
        return LWFR_OK;
    }
    *element = &mesh->stand_in;
    return make_stand_in(mesh, cell, error);
}
