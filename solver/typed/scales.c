#include "solver/typed/scales.h"

#include <math.h>

#include "solver/equation/query.h"
#include "solver/try.h"
#include "solver/typed/sensor.h"

/* A constraint this small beside its terms is zero but for rounding. */
static const double ROUNDING = 0x1p-50;

/* One this small beside its largest value is a tail that is about to underflow. */
static const double VANISHING = 1e-100;

/* Differences below this part of a variable's size are not features of the solution. */
static const double LEAST_SWING = 1e-4;

/* With a scale of this many times its swing, a sensor is about as strict as a density that varies
 * by half. Degree 1 gets twice that: its highest mode is the slope, which peaks at a crossing. */
static const double SENSOR_MARGIN = 1.5;

typedef struct {
    const LwfrProblem *problem;
    const LwfrLawSpec *spec;
    const LwfrSurvey *survey;
} Subject;

/* Gives spans[count] of the formulas on the data. A source is taken at times that are spread over
 * the run. */
static LwfrStatus measure(const Subject *subject, const LwfrFormula *list, int count,
                          LwfrSpan *spans, LwfrError *error) {
    LwfrQuery query;
    LwfrStatus status = lwfr_query_compile(subject->problem->formulas, list, count,
                                           subject->spec->variable_count, &query, error);
    for (int k = 0; k < count; k++) {
        spans[k] = LWFR_EMPTY_SPAN;
    }
    for (size_t i = 0; status == LWFR_OK && i < subject->survey->count; i++) {
        const LwfrDatum *datum = &subject->survey->data[i];
        double t = lwfr_time_at(&subject->problem->time, fmod((double)i * M_SQRT2, 1));
        double values[LWFR_MAX_VARIABLES] = {0};
        lwfr_query_run(&query, datum->u, datum->place, t, values);
        for (int k = 0; k < count; k++) {
            lwfr_span_widen(&spans[k], values[k]);
        }
    }
    lwfr_query_clear(&query);
    return status;
}

/* The first of these that is neither zero nor out of range, or else 1. */
static double first_usable(double first, double second, double third) {
    return lwfr_scale_round(isnormal(first)    ? first
                            : isnormal(second) ? second
                            : isnormal(third)  ? third
                                               : 1);
}

/* Gives carried[variable]: the magnitude of a flux that would do what the products do. */
static LwfrStatus measure_products(const Subject *subject, double *carried, LwfrError *error) {
    const LwfrProducts *products = &subject->problem->products;
    const LwfrLawSpec *spec = subject->spec;
    for (int j = 0; j < products->count; j++) {
        LwfrSpan quantity = {0};
        LwfrSpan factors[LWFR_MAX_VARIABLES] = {0};
        /* A surface may lie at any height. */
        LwfrFormula measured = spec->has_bed
                                   ? lwfr_formula_input(LWFR_INPUT_CONSERVED + spec->depth)
                                   : products->quantities[j];
        LWFR_TRY(measure(subject, &measured, 1, &quantity, error));
        LWFR_TRY(measure(subject, products->factors[j], spec->variable_count, factors, error));
        for (int v = 0; v < spec->variable_count; v++) {
            carried[v] =
                fmax(carried[v], lwfr_span_magnitude(factors[v]) * lwfr_span_magnitude(quantity));
        }
    }
    return LWFR_OK;
}

static LwfrStatus choose_sizes(const Subject *subject, LwfrScales *scales, LwfrSwing *swings,
                               LwfrError *error) {
    const LwfrLawSpec *spec = subject->spec;
    int count = spec->variable_count;
    LwfrSpan speeds[LWFR_AXES] = {0};
    LwfrSpan fluxes[LWFR_AXES][LWFR_MAX_VARIABLES] = {0};
    LwfrSpan sources[LWFR_MAX_VARIABLES] = {0};
    double products[LWFR_MAX_VARIABLES] = {0};
    LWFR_TRY(measure_products(subject, products, error));
    LWFR_TRY(measure(subject, spec->speed, spec->dimensions, speeds, error));
    LWFR_TRY(measure(subject, subject->problem->source.terms, count, sources, error));
    for (int axis = 0; axis < spec->dimensions; axis++) {
        LWFR_TRY(measure(subject, spec->flux[axis], count, fluxes[axis], error));
    }
    for (int v = 0; v < count; v++) {
        LwfrSpan own = LWFR_EMPTY_SPAN;
        for (size_t i = 0; i < subject->survey->count; i++) {
            lwfr_span_widen(&own, subject->survey->data[i].u[v]);
        }
        double carried = 0;
        double swing = lwfr_span_radius(own);
        for (int axis = 0; axis < spec->dimensions; axis++) {
            double speed = lwfr_span_magnitude(speeds[axis]);
            if (speed > 0) {
                carried =
                    fmax(carried, fmax(lwfr_span_magnitude(fluxes[axis][v]), products[v]) / speed);
                swing = fmax(swing, lwfr_span_radius(fluxes[axis][v]) / speed);
            }
        }
        double added = lwfr_span_magnitude(sources[v]) * lwfr_time_span(&subject->problem->time);
        double size = first_usable(lwfr_span_magnitude(own), carried, added);
        scales->size[v] = size;
        scales->reach[v] = fmax(lwfr_span_magnitude(own), carried);
        swing = first_usable(swing > 0 ? fmax(swing, LEAST_SWING * size) : 0, size, 0);
        /* In eighths of the swing, a middle that is nearly zero is zero on every machine. */
        double middle = own.least <= own.greatest ? own.least / 2 + own.greatest / 2 : 0;
        swings[v] = (LwfrSwing){round(8 * middle / swing) / 8 * swing, swing};
    }
    return LWFR_OK;
}

/* Gives the constraints, and for each the larger of |P| and the sum of |u_v dP/du_v|. */
static void weigh_terms(const LwfrQuery *constraints, const double *u, double *values,
                        double *terms) {
    const double nudge = 0x1p-20;
    const double nowhere[LWFR_AXES] = {0};
    lwfr_query_run(constraints, u, nowhere, 0, values);
    for (int k = 0; k < constraints->count; k++) {
        terms[k] = 0;
    }
    for (int v = 0; v < constraints->variable_count; v++) {
        double nudged[LWFR_MAX_VARIABLES];
        double changed[LWFR_MAX_CONSTRAINTS];
        for (int w = 0; w < constraints->variable_count; w++) {
            nudged[w] = w == v ? u[w] * (1 - nudge) : u[w];
        }
        lwfr_query_run(constraints, nudged, nowhere, 0, changed);
        for (int k = 0; k < constraints->count; k++) {
            double term = fabs(changed[k] - values[k]) / nudge;
            terms[k] += isfinite(term) ? term : 0;
        }
    }
    for (int k = 0; k < constraints->count; k++) {
        terms[k] = fmax(terms[k], isfinite(values[k]) ? fabs(values[k]) : 0);
    }
}

static void choose_bounds(const Subject *subject, const LwfrQuery *constraints, LwfrScales *scales,
                          double *typical) {
    const LwfrLawSpec *spec = subject->spec;
    double values[LWFR_MAX_CONSTRAINTS] = {0};
    double terms[LWFR_MAX_CONSTRAINTS] = {0};
    double largest[LWFR_MAX_CONSTRAINTS] = {0};
    bool touched[LWFR_MAX_CONSTRAINTS] = {0};
    LwfrSpan spans[LWFR_MAX_CONSTRAINTS] = {0};
    for (int k = 0; k < spec->constraint_count; k++) {
        spans[k] = LWFR_EMPTY_SPAN;
    }
    for (size_t i = 0; i < subject->survey->count; i++) {
        weigh_terms(constraints, subject->survey->data[i].u, values, terms);
        for (int k = 0; k < spec->constraint_count; k++) {
            largest[k] = fmax(largest[k], terms[k]);
            touched[k] |= values[k] <= ROUNDING * terms[k];
            lwfr_span_widen(&spans[k], values[k]);
        }
    }
    weigh_terms(constraints, scales->size, values, terms);
    for (int k = 0; k < spec->constraint_count; k++) {
        /* A scalar solution may come as near to a bound as it likes, and only a bare variable can
         * tell every such distance from zero. */
        bool is_bare = spec->constraints[k] == lwfr_formula_input(LWFR_INPUT_CONSERVED);
        bool may_touch = touched[k] || spans[k].least < VANISHING * spans[k].greatest ||
                         (spec->variable_count == 1 && !is_bare);
        bool is_depth =
            spec->has_vacuum &&
            spec->constraints[k] == lwfr_formula_input(LWFR_INPUT_CONSERVED + spec->depth);
        scales->bound[k] = is_depth    ? LWFR_VACUUM_BOUND
                           : may_touch ? first_usable(largest[k], terms[k], 0)
                                       : 0;
        typical[k] = first_usable(lwfr_span_magnitude(spans[k]), 0, 0);
    }
}

/* Whether a scalar flux bends both ways between two values, at the place and time of a datum. */
static bool changes_curvature(const LwfrQuery *flux, LwfrDatum datum, LwfrSpan range) {
    enum { STEPS = 256 };
    double f[STEPS + 1];
    LwfrSpan values = LWFR_EMPTY_SPAN;
    LwfrSpan bends = {0};
    for (int i = 0; i <= STEPS; i++) {
        datum.u[0] = range.least + (range.greatest - range.least) * i / STEPS;
        lwfr_query_run(flux, datum.u, datum.place, datum.time, &f[i]);
        lwfr_span_widen(&values, f[i]);
    }
    for (int i = 1; i < STEPS; i++) {
        lwfr_span_widen(&bends, f[i - 1] - 2 * f[i] + f[i + 1]);
    }
    return fmin(-bends.least, bends.greatest) > 1e-12 * lwfr_span_magnitude(values);
}

/* A source can take the solution beyond the data, so it widens their range. */
static LwfrStatus find_nonconvexity(const Subject *subject, LwfrScales *scales, LwfrError *error) {
    enum { PLACES = 16 };
    const LwfrSurvey *survey = subject->survey;
    LwfrSpan range = LWFR_EMPTY_SPAN;
    LwfrSpan source = {0};
    for (size_t i = 0; i < survey->count; i++) {
        lwfr_span_widen(&range, survey->data[i].u[0]);
    }
    LWFR_TRY(measure(subject, subject->problem->source.terms, 1, &source, error));
    range.least +=
        fmax(fmin(source.least, 0) * lwfr_time_span(&subject->problem->time), -scales->size[0]);
    range.greatest +=
        fmin(fmax(source.greatest, 0) * lwfr_time_span(&subject->problem->time), scales->size[0]);
    LwfrStatus status = LWFR_OK;
    for (int axis = 0; status == LWFR_OK && axis < subject->spec->dimensions; axis++) {
        LwfrQuery flux;
        status = lwfr_query_compile(subject->problem->formulas, subject->spec->flux[axis], 1, 1,
                                    &flux, error);
        for (size_t i = 0; status == LWFR_OK && i < survey->count;
             i += 1 + survey->count / PLACES) {
            if (changes_curvature(&flux, survey->data[i], range)) {
                scales->nonconvex_range = lwfr_scale_round(2 * lwfr_span_radius(range));
            }
        }
        lwfr_query_clear(&flux);
    }
    return status;
}

LwfrStatus lwfr_scales_choose(const LwfrProblem *problem, const LwfrSurvey *survey,
                              LwfrLawSpec *spec, LwfrScales *scales, LwfrError *error) {
    Subject subject = {problem, spec, survey};
    LwfrSensorClues clues = {.survey = survey};
    *scales = (LwfrScales){0};
    LWFR_TRY(choose_sizes(&subject, scales, clues.swings, error));
    if (spec->variable_count == 1) {
        LWFR_TRY(find_nonconvexity(&subject, scales, error));
    }
    LwfrStatus status =
        lwfr_query_compile(problem->formulas, spec->constraints, spec->constraint_count,
                           spec->variable_count, &clues.constraints, error);
    if (status == LWFR_OK) {
        choose_bounds(&subject, &clues.constraints, scales, clues.typical);
        status = spec->sensor == LWFR_NO_FORMULA
                     ? lwfr_sensor_choose(problem->formulas, &clues, spec, scales, error)
                     : lwfr_sensor_scale(problem->formulas, &clues, spec, scales, error);
    }
    scales->sensor *= problem->scheme.degree == 1 ? 2 * SENSOR_MARGIN : SENSOR_MARGIN;
    /* Or the sensor would be blind in thin water. */
    scales->sensor = spec->has_vacuum ? 0 : scales->sensor;
    lwfr_query_clear(&clues.constraints);
    return status;
}
