#include "solver/typed/survey.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solver/data/lattice.h"
#include "solver/mesh/box.h"
#include "solver/try.h"

enum { MOST_POINTS = 128 * 128, LEAST_POINTS = 16 * 16, SIDE_POINTS = 32, SIDE_TIMES = 33 };

static const double AFFORDABLE_WORK = 2e8;

static void add(const LwfrProblem *problem, const double *place, double t, const double *w,
                LwfrSurvey *survey) {
    LwfrDatum *datum = &survey->data[survey->count++];
    *datum = (LwfrDatum){.place = {place[0], place[1], place[2]}, .time = t};
    memcpy(datum->u, w, (size_t)problem->equation.variable_count * sizeof *w);
}

static void sample(LwfrSampler *sampler, const double *place, double t, double *values) {
    lwfr_sampler_run_at(sampler, t, (const double *[]){&place[0], &place[1], &place[2]}, 1, values);
}

static bool is_unsteady(const LwfrFormulas *formulas, const LwfrLawSpec *spec) {
    LwfrInputs inputs = 0;
    for (int axis = 0; axis < spec->dimensions; axis++) {
        for (int v = 0; v < spec->variable_count; v++) {
            inputs |= lwfr_formula_inputs(formulas, spec->flux[axis][v]);
        }
    }
    return (inputs & LWFR_USES_TIME) != 0;
}

/* Converts the data to the conserved variables, and drops what is then not finite. */
static LwfrStatus convert(const LwfrProblem *problem, const LwfrLawSpec *spec, LwfrSurvey *survey,
                          LwfrError *error) {
    LwfrQuery query;
    LwfrStatus status = lwfr_query_compile(problem->formulas, spec->conserved, spec->variable_count,
                                           spec->variable_count, &query, error);
    size_t kept = 0;
    for (size_t i = 0; status == LWFR_OK && i < survey->count; i++) {
        LwfrDatum datum = survey->data[i];
        bool finite = true;
        lwfr_query_run(&query, survey->data[i].u, datum.place, datum.time, datum.u);
        for (int v = 0; v < spec->variable_count; v++) {
            finite &= isfinite(datum.u[v]) != 0;
        }
        survey->data[kept] = datum;
        kept += finite;
    }
    survey->count = kept;
    lwfr_query_clear(&query);
    return status;
}

static LwfrStatus add_initial(const LwfrProblem *problem, size_t wanted, LwfrSurvey *survey,
                              LwfrError *error) {
    LwfrLattice lattice = lwfr_lattice_make(problem, wanted);
    LwfrSampler *sampler = NULL;
    LwfrStatus status = lwfr_sampler_create(problem->formulas, problem->initial,
                                            (size_t)problem->equation.variable_count,
                                            LWFR_SIMD_BASELINE, &sampler, error);
    for (size_t i = 0; status == LWFR_OK && i < lattice.count; i++) {
        double place[LWFR_AXES];
        double u[LWFR_MAX_VARIABLES];
        lwfr_lattice_fluid_place(&lattice, i, place);
        sample(sampler, place, problem->time.start, u);
        add(problem, place, problem->time.start, u, survey);
    }
    lwfr_sampler_destroy(sampler);
    return status;
}

/* Adds the states of a piece, where it is the one that holds. */
static LwfrStatus add_piece(const LwfrProblem *problem, LwfrSide side, int piece, size_t wanted,
                            LwfrSurvey *survey, LwfrError *error) {
    const LwfrBoundaryPiece *pieces = problem->boundary[side].pieces;
    LwfrFormula list[LWFR_MAX_PIECES + LWFR_MAX_VARIABLES];
    for (int i = 0; i <= piece; i++) {
        list[i] = pieces[i].where;
    }
    memcpy(list + piece + 1, pieces[piece].state, sizeof pieces->state);
    LwfrSampler *sampler = NULL;
    LWFR_TRY(lwfr_sampler_create(problem->formulas, list,
                                 (size_t)piece + 1 + (size_t)problem->equation.variable_count,
                                 LWFR_SIMD_BASELINE, &sampler, error));
    LwfrLattice lattice = lwfr_lattice_on_side(problem, side, wanted);
    size_t count = lattice.count;
    for (size_t i = 0; i < count * SIDE_TIMES; i++) {
        /* Uneven times do not all fall on the zeros of a periodic inflow. */
        size_t moment = i / count;
        double t = lwfr_time_at(&problem->time, pow((double)moment / (SIDE_TIMES - 1), 1.5));
        double place[LWFR_AXES];
        double values[LWFR_MAX_PIECES + LWFR_MAX_VARIABLES];
        lwfr_lattice_place(&lattice, i % count, place);
        sample(sampler, place, t, values);
        int holder = 0;
        while (holder <= piece && list[holder] != LWFR_NO_FORMULA && values[holder] == 0) {
            holder++;
        }
        if (holder == piece && !lwfr_place_is_solid(problem, place)) {
            add(problem, place, t, values + piece + 1, survey);
        }
    }
    lwfr_sampler_destroy(sampler);
    return LWFR_OK;
}

LwfrStatus lwfr_survey_take(const LwfrProblem *problem, const LwfrLawSpec *spec, double work,
                            LwfrSurvey *survey, LwfrError *error) {
    size_t wanted = (size_t)fmax(LEAST_POINTS, fmin(MOST_POINTS, AFFORDABLE_WORK / (1 + work)));
    size_t along_side = 1 + (SIDE_POINTS - 1) * wanted / MOST_POINTS;
    /* A point of a side belongs to one piece. */
    size_t most = wanted + LWFR_SIDE_COUNT * along_side * SIDE_TIMES;
    *survey = (LwfrSurvey){.data = malloc(most * sizeof *survey->data)};
    if (survey->data == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to sample the data");
    }
    LWFR_TRY(add_initial(problem, wanted, survey, error));
    /* A flux that changes is tried on the initial data at times throughout the run. */
    for (size_t i = 0; is_unsteady(problem->formulas, spec) && i < survey->count; i++) {
        survey->data[i].time +=
            (problem->time.end - survey->data[i].time) * fmod((double)i * M_SQRT2, 1);
    }
    for (int side = 0; side < 2 * problem->dimensions; side++) {
        for (int piece = 0; piece < problem->boundary[side].piece_count; piece++) {
            if (problem->boundary[side].pieces[piece].type == LWFR_BOUNDARY_STATE) {
                LWFR_TRY(add_piece(problem, (LwfrSide)side, piece, along_side, survey, error));
            }
        }
    }
    return convert(problem, spec, survey, error);
}
