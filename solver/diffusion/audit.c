#include "solver/diffusion/audit.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "solver/data/lattice.h"
#include "solver/data/states.h"
#include "solver/equation/query.h"
#include "solver/formula/graph.h"
#include "solver/try.h"

enum { SAMPLES = 512, SQUARINGS = 30, PAIRS = LWFR_AXES * LWFR_AXES };

/* The multiplications that all the matrices' powers may take. */
static const double AFFORDABLE = 4e6;

/* Along the axes, and the diagonals between two. */
static const double DIRECTIONS[PAIRS][LWFR_AXES] = {
    {1, 0, 0}, {0, 1, 0},  {1, 1, 0}, {1, -1, 0}, {0, 0, 1},
    {1, 0, 1}, {1, 0, -1}, {0, 1, 1}, {0, 1, -1},
};

static const char *const FLUX_KEYS[LWFR_AXES] = {"flux_x", "flux_y", "flux_z"};

typedef struct {
    const LwfrProblem *problem;
    LwfrDiffusionAudit *audit;
    LwfrSampler *sampler;
    LwfrQuery coefficients, bounds, typed[LWFR_AXES], matrices[PAIRS]; /* without slopes */
    double place[LWFR_AXES], u[LWFR_MAX_VARIABLES];
    LwfrFormula formulas[LWFR_MAX_QUERY];
    double part[LWFR_MAX_QUERY], matrix[LWFR_MAX_QUERY];
    double complex power[LWFR_MAX_QUERY], square[LWFR_MAX_QUERY];
} Trial;

static LwfrStatus compile(Trial *trial, const LwfrFormula *list, int count, LwfrQuery *query,
                          LwfrError *error) {
    const LwfrProblem *problem = trial->problem;
    memmove(trial->formulas, list, (size_t)count * sizeof *list);
    LWFR_TRY(lwfr_diffusion_flatten(problem->formulas, trial->formulas, (size_t)count, error));
    return lwfr_query_compile(problem->formulas, trial->formulas, count,
                              problem->equation.variable_count, query, error);
}

static LwfrStatus prepare(Trial *trial, LwfrError *error) {
    const LwfrProblem *problem = trial->problem;
    const LwfrDiffusion *law = problem->diffusion;
    int axes = problem->dimensions;
    LWFR_TRY(compile(trial, (LwfrFormula[]){law->viscosity, law->conductivity}, 2,
                     &trial->coefficients, error));
    LWFR_TRY(compile(trial, law->bounds, axes * axes, &trial->bounds, error));
    for (int d = 0; d < axes; d++) {
        LWFR_TRY(compile(trial, law->typed[d], law->row_count, &trial->typed[d], error));
        for (int e = 0; e < axes; e++) {
            LWFR_TRY(lwfr_diffusion_matrix(problem, law, d, e, trial->formulas, error));
            LWFR_TRY(compile(trial, trial->formulas, law->row_count * law->row_count,
                             &trial->matrices[d * axes + e], error));
        }
    }
    return lwfr_sampler_create(problem->formulas, problem->initial,
                               (size_t)problem->equation.variable_count, LWFR_SIMD_BASELINE,
                               &trial->sampler, error);
}

static void ask(const Trial *trial, const LwfrQuery *query, double *values) {
    lwfr_query_run(query, trial->u, trial->place, trial->problem->time.start, values);
}

static LwfrPlace where(const Trial *trial) {
    return lwfr_place_name(trial->problem, trial->place, trial->problem->time.start);
}

static LwfrStatus check_values(Trial *trial, LwfrError *error) {
    static const char *const keys[] = {"viscosity", "conductivity"};
    const LwfrProblem *problem = trial->problem;
    double *values = trial->part;
    ask(trial, &trial->coefficients, values);
    for (int n = 0; n < 2; n++) {
        if (!(values[n] >= 0 && isfinite(values[n]))) {
            trial->audit->key = keys[n];
            return lwfr_fail(error, LWFR_INVALID_INPUT,
                             "the %s must be finite and not negative, but is %g at %s", keys[n],
                             values[n], where(trial).text);
        }
    }
    for (int axis = 0; axis < problem->dimensions; axis++) {
        ask(trial, &trial->typed[axis], values);
        for (int row = 0; row < problem->diffusion->row_count; row++) {
            if (values[row] != 0) {
                trial->audit->key = FLUX_KEYS[axis];
                trial->audit->variable =
                    problem->equation.conserved[problem->diffusion->variables[row]];
                return lwfr_fail(error, LWFR_INVALID_INPUT,
                                 "a diffusive flux must vanish with the gradients, but without "
                                 "them this is %g at %s; %s",
                                 values[row], where(trial).text,
                                 isfinite(values[row])
                                     ? "move that part to the equation's flux or to the source"
                                     : "keep it finite there");
            }
        }
    }
    return LWFR_OK;
}

/* The logarithm of the spectral radius of 1 + factor * matrix, from the size of a high power. */
static double growth(Trial *trial, double complex factor) {
    int rows = trial->problem->diffusion->row_count;
    double logarithm = 0;
    for (int n = 0; n < rows * rows; n++) {
        trial->power[n] = (n % (rows + 1) == 0) + factor * trial->matrix[n];
    }
    for (int round = 1; round <= SQUARINGS; round++) {
        double norm = 0x1p-1000;
        for (int n = 0; n < rows * rows; n++) {
            trial->square[n] = 0;
            for (int k = 0; k < rows; k++) {
                trial->square[n] +=
                    trial->power[n - n % rows + k] * trial->power[k * rows + n % rows];
            }
            norm = fmax(norm, fabs(creal(trial->square[n])) + fabs(cimag(trial->square[n])));
        }
        for (int n = 0; n < rows * rows; n++) {
            trial->power[n] = trial->square[n] / norm;
        }
        logarithm += ldexp(log(norm), -round);
    }
    return logarithm;
}

/* The diffusivities of a wave in that direction must be real, and not negative. */
static LwfrStatus check_direction(Trial *trial, const double *direction, const double *bounds,
                                  LwfrError *error) {
    int axes = trial->problem->dimensions;
    int entries = trial->problem->diffusion->row_count * trial->problem->diffusion->row_count;
    double scale = 0;
    double largest = 0;
    memset(trial->matrix, 0, (size_t)entries * sizeof *trial->matrix);
    for (int pair = 0; pair < axes * axes; pair++) {
        double weight = direction[pair / axes] * direction[pair % axes];
        if (weight == 0) {
            continue;
        }
        ask(trial, &trial->matrices[pair], trial->part);
        scale += bounds[pair];
        for (int n = 0; n < entries; n++) {
            trial->matrix[n] += weight * trial->part[n];
            largest = fmax(largest, fabs(trial->part[n]));
        }
    }
    for (int n = 0; n < entries; n += trial->problem->diffusion->row_count + 1) {
        scale = fmax(scale, fabs(trial->matrix[n]));
    }
    scale = scale > 0 ? scale : largest;
    if (!(scale > 0x1p-900)) {
        return LWFR_OK;
    }
    bool turns = growth(trial, 1e-3 * I / scale) > 1e-5;
    const char *fault = growth(trial, -0.1 / scale) > (turns ? 1e-2 : 1e-6)
                            ? "a diffusivity is negative, so ripples would grow without bound; "
                              "the flux's divergence is added, as in \"nu*grad_x(u)\""
                        : turns ? "it turns the variables into each other, as a Hall term or "
                                  "dispersion does, which super steps cannot follow"
                                : NULL;
    if (fault == NULL) {
        return LWFR_OK;
    }
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        bool is_along =
            fabs(direction[0]) + fabs(direction[1]) + fabs(direction[2]) == direction[axis];
        trial->audit->key = is_along ? FLUX_KEYS[axis] : trial->audit->key;
    }
    return lwfr_fail(error, LWFR_INVALID_INPUT, "this flux is not dissipative at %s: %s",
                     where(trial).text, fault);
}

static LwfrStatus try_point(Trial *trial, bool with_matrices, LwfrError *error) {
    const LwfrProblem *problem = trial->problem;
    const double *place = trial->place;
    int axes = problem->dimensions;
    double bounds[PAIRS] = {0};
    double widths[LWFR_AXES] = {0};
    double rate = 0;
    LWFR_TRY(lwfr_states_sample(problem, trial->sampler, "the initial data", problem->time.start,
                                (const double *[]){&place[0], &place[1], &place[2]}, 1, trial->u,
                                error));
    LWFR_TRY(check_values(trial, error));
    ask(trial, &trial->bounds, bounds);
    for (int d = 0; d < axes; d++) {
        widths[d] = lwfr_axis_width(&problem->axes[d], lwfr_axis_cell(&problem->axes[d], place[d]));
    }
    for (int pair = 0; pair < axes * axes; pair++) {
        rate += bounds[pair] / (widths[pair / axes] * widths[pair % axes]);
    }
    if (isinf(rate)) {
        return lwfr_fail(error, LWFR_INVALID_INPUT, "a diffusivity is infinite at %s",
                         where(trial).text);
    }
    trial->audit->rate = fmax(trial->audit->rate, rate);
    for (int n = 0; with_matrices && n < axes * axes; n++) {
        LWFR_TRY(check_direction(trial, DIRECTIONS[n], bounds, error));
    }
    return LWFR_OK;
}

LwfrStatus lwfr_diffusion_audit(const LwfrProblem *problem, LwfrDiffusionAudit *audit,
                                LwfrError *error) {
    *audit = (LwfrDiffusionAudit){0};
    Trial *trial = calloc(1, sizeof *trial);
    if (trial == NULL) {
        return lwfr_graph_out_of_memory(error);
    }
    trial->problem = problem;
    trial->audit = audit;
    LwfrLattice lattice = lwfr_lattice_make(problem, SAMPLES);
    double cost =
        2.0 * SQUARINGS * pow(problem->diffusion->row_count, 3) * pow(problem->dimensions, 2);
    size_t stride = 1 + (size_t)((double)lattice.count * cost / AFFORDABLE);
    LwfrStatus status = prepare(trial, error);
    for (size_t i = 0; status == LWFR_OK && i < lattice.count; i++) {
        lwfr_lattice_fluid_place(&lattice, i, trial->place);
        status = try_point(trial, i % stride == 0, error);
    }
    lwfr_sampler_destroy(trial->sampler);
    lwfr_query_clear(&trial->coefficients);
    lwfr_query_clear(&trial->bounds);
    for (int n = 0; n < PAIRS; n++) {
        lwfr_query_clear(&trial->matrices[n]);
    }
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        lwfr_query_clear(&trial->typed[axis]);
    }
    free(trial);
    return status;
}
