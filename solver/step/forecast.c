/* A quick look at a problem, before it is queued. */
#include <math.h>

#include "solver/data/boundary.h"
#include "solver/data/lattice.h"
#include "solver/data/source.h"
#include "solver/data/states.h"
#include "solver/diffusion/law.h"
#include "solver/mesh/operators.h"
#include "solver/parallel/tiling.h"
#include "solver/step/parallel.h"

/* By dimension. */
static const size_t SAMPLES[] = {1024, 1600, 4096};

/* The kernel's work space: a fixed part for every six variables and 32 points, and a few blocks'
 * worth for each block of a row. In 3-D it keeps several faces for each block in a strip of rows.
 */
static const double WORK_BYTES = 1e6;
static const double WORK_ROWS = 3;
static const double STRIP_FACES = 8;
static const double STRIP_BYTES = 12e6;
static const double LEAST_STRIP_ROWS = 8;

/* Diffusion's work space, in blocks with their quantities, by dimension. */
static const double DIFFUSION_BLOCKS[] = {80, 100, 330};

/* What MPI takes in each process. */
static const double RANK_BYTES = 16e6;

enum { BATCH = 64 };

static LwfrStatus sample_initial(const LwfrProblem *problem, double *rate, LwfrError *error) {
    size_t variables = (size_t)problem->equation.variable_count;
    LwfrLattice lattice = lwfr_lattice_make(problem, SAMPLES[problem->dimensions - 1]);
    size_t total = lattice.count;
    LwfrSampler *sampler = NULL;
    LwfrStatus status = lwfr_sampler_create(problem->formulas, problem->initial, variables,
                                            lwfr_simd_widest(), &sampler, error);
    for (size_t first = 0; status == LWFR_OK && first < total; first += BATCH) {
        size_t count = total - first < BATCH ? total - first : BATCH;
        double places[BATCH][LWFR_AXES];
        double columns[LWFR_AXES][BATCH];
        double u[BATCH * LWFR_MAX_VARIABLES];
        for (size_t i = 0; i < count; i++) {
            lwfr_lattice_fluid_place(&lattice, first + i, places[i]);
            for (int axis = 0; axis < LWFR_AXES; axis++) {
                columns[axis][i] = places[i][axis];
            }
        }
        status = lwfr_states_sample(problem, sampler, "the initial data", problem->time.start,
                                    (const double *[]){columns[0], columns[1], columns[2]}, count,
                                    u, error);
        for (size_t i = 0; status == LWFR_OK && i < count; i++) {
            /* Speeds may depend on the time too. */
            double t = lwfr_time_at(&problem->time, fmod((double)(first + i) * M_SQRT2, 1));
            *rate = fmax(*rate, lwfr_state_rate(problem, u + i * variables, places[i], t));
        }
    }
    lwfr_sampler_destroy(sampler);
    return status;
}

static LwfrStatus sample_side(const LwfrProblem *problem, LwfrSide side, double *rate,
                              LwfrError *error) {
    LwfrBoundaryData boundary;
    LwfrStatus status =
        lwfr_boundary_create(problem, side, 256, lwfr_simd_widest(), &boundary, error);
    if (status == LWFR_OK && boundary.has_state) {
        status = lwfr_boundary_update(&boundary, problem->time.start, 0, error);
        *rate = fmax(*rate, boundary.rate);
    }
    lwfr_boundary_destroy(&boundary);
    return status;
}

static double work_bytes(const LwfrProblem *problem, const LwfrLayout *layout) {
    double row = (double)layout->blocks * layout->vectors * layout->lanes * sizeof(double);
    double fixed = WORK_BYTES * fmax(1, problem->equation.variable_count / 6.0) *
                   fmax(1, lwfr_problem_element_points(problem) / 32.0);
    if (problem->dimensions < 3) {
        return fixed + (problem->dimensions == 2 ? WORK_ROWS * row : 0);
    }
    row *= STRIP_FACES / (problem->scheme.degree + 1);
    return fixed + row * (2 + fmin(layout->plane_rows, fmax(LEAST_STRIP_ROWS, STRIP_BYTES / row)));
}

/* What every rank holds whole: the solids, the widths, and the data on the sides. */
static double mesh_bytes(const LwfrProblem *problem) {
    double elements = (double)lwfr_problem_elements(problem);
    double points = elements * lwfr_problem_element_points(problem);
    double bytes = problem->solid != NULL ? 1.5 * elements : 0;
    for (int side = 0; side < 2 * problem->dimensions; side++) {
        const LwfrAxis *axis = &problem->axes[side / 2];
        const LwfrBoundary *boundary = &problem->boundary[side];
        bytes += axis->faces != NULL ? 2.0 * sizeof(double) * axis->cells : 0;
        if (boundary->piece_count > 1 || boundary->pieces[0].type == LWFR_BOUNDARY_STATE) {
            bytes += points / (double)lwfr_axis_point_count(problem, side / 2) * sizeof(double) *
                     (3 * problem->equation.variable_count + 6);
        }
    }
    return bytes;
}

static double rank_memory(const LwfrProblem *problem, LwfrGrid grid, int threads, int rank) {
    LwfrLayout layout = lwfr_layout_make(problem, LWFR_SIMD_AVX512);
    LwfrSubdomain own = lwfr_subdomain_make(&layout, grid, rank);
    lwfr_subdomain_narrow(&own, &layout);
    int fields = lwfr_problem_has_source(problem) ? lwfr_source_field_limit(problem) : 0;
    double vector = (double)layout.lanes * sizeof(double);
    double per_block = (2.0 + 2 * problem->has_steady + problem->source.implicit) * layout.vectors +
                       problem->has_jumps + fields * (lwfr_problem_element_points(problem) + 1);
    double work = work_bytes(problem, &layout);
    if (problem->diffusion != NULL) {
        double points = lwfr_problem_element_points(problem);
        per_block += (3 + problem->has_steady) * points * problem->diffusion->row_count;
        work += WORK_BYTES +
                DIFFUSION_BLOCKS[problem->dimensions - 1] * vector * points *
                    (problem->equation.variable_count + problem->diffusion->quantity_count);
    }
    int others = lwfr_tiling_make(problem, &layout, &own, threads).threads - 1;
    return vector * per_block * (double)lwfr_layout_block_count(&layout) + mesh_bytes(problem) +
           work + others * (work + LWFR_STACK_BYTES);
}

/* Of the ranks from `first` up to `end`. */
static double memory(const LwfrProblem *problem, int threads, int first, int end, int ranks) {
    LwfrLayout layout = lwfr_layout_make(problem, LWFR_SIMD_AVX512);
    LwfrGrid grid = lwfr_subdomain_grid(problem, &layout, ranks);
    double bytes = 0;
    for (int rank = first; rank < end; rank++) {
        bytes += rank_memory(problem, grid, threads, rank) + (ranks > 1 ? RANK_BYTES : 0);
    }
    return bytes;
}

double lwfr_problem_rank_memory(const LwfrProblem *problem, int threads, int rank, int ranks) {
    return memory(problem, threads, rank, rank + 1, ranks);
}

double lwfr_problem_memory(const LwfrProblem *problem, int threads, int ranks) {
    return memory(problem, threads, 0, ranks, ranks);
}

double lwfr_problem_steps(const LwfrProblem *problem, double rate) {
    double dt = lwfr_source_cfl(problem).chosen[0] / rate;
    if (problem->time.step > 0) {
        dt = problem->time.step;
    } else if (problem->time.max_step > 0) {
        dt = fmin(dt, problem->time.max_step);
    }
    return fmax(ceil(lwfr_time_span(&problem->time) / dt - 1e-9), problem->output.time_count - 1);
}

LwfrStatus lwfr_problem_forecast(const LwfrProblem *problem, LwfrForecast *forecast, LwfrSide *side,
                                 LwfrError *error) {
    double rate = 0;
    *side = LWFR_SIDE_COUNT;
    LwfrStatus status = sample_initial(problem, &rate, error);
    for (int s = 0; status == LWFR_OK && s < 2 * problem->dimensions; s++) {
        *side = (LwfrSide)s;
        status = sample_side(problem, *side, &rate, error);
    }
    forecast->steps = lwfr_problem_steps(problem, rate);
    forecast->rate = rate;
    return status;
}
