/* The indicator compares a sensor's roughness with its value. That suits one that stays positive,
 * such as density times pressure, however small it gets. Any other needs a scale to stand in for
 * its value near zero, or every zero crossing and every tail would be taken for a shock. */
#include "solver/typed/sensor.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TEXT_SIZE = 2048, PROBED_STATES = 64 };

/* In the default's text, u0 is the first variable and c0 the first constraint. */
static LwfrStatus resolve(void *context, const char *name, LwfrFormula *formula, LwfrError *error) {
    const LwfrLawSpec *spec = context;
    int index = (int)strtol(name + 1, NULL, 10);
    (void)error;
    *formula = name[0] == 'c' ? spec->constraints[index]
                              : lwfr_formula_input(LWFR_INPUT_CONSERVED + index);
    return LWFR_OK;
}

/* Writes a sum, of order 1, of the variables outside `watched`. The weights differ so that the
 * jumps in a wave do not cancel. */
static void write_mixture(const LwfrSensorClues *clues, int variables, LwfrInputs watched,
                          char *text) {
    size_t used = (size_t)snprintf(text, TEXT_SIZE, "0");
    for (int v = 0, place = 0; v < variables; v++) {
        if (!(watched & LWFR_USES(LWFR_INPUT_CONSERVED + v))) {
            double weight = 1 - 0.7 * fmod(0.82 * place++, 1);
            used += (size_t)snprintf(text + used, TEXT_SIZE - used, "+(u%d-(%.17g))*%.17g", v,
                                     clues->swings[v].middle, weight / clues->swings[v].radius);
        }
    }
}

/* A system's sensor is the product of the constraints that stay positive, times a positive function
 * of the variables that they do not watch. Without such constraints it is a sum of variables. */
LwfrStatus lwfr_sensor_choose(LwfrFormulas *formulas, const LwfrSensorClues *clues,
                              LwfrLawSpec *spec, LwfrLawScales *scales, LwfrError *error) {
    char product[TEXT_SIZE] = "";
    size_t used = 0;
    LwfrInputs watched = 0;
    for (int k = 0; spec->variable_count > 1 && k < spec->constraint_count; k++) {
        if (scales->bound[k] == 0) {
            /* A power of two guards against overflow, and changes no digit. */
            used += (size_t)snprintf(product + used, sizeof product - used, "(c%d*%.17g)*", k,
                                     ldexp(1, -ilogb(clues->typical[k])));
            watched |= lwfr_formula_inputs(formulas, spec->constraints[k]);
        }
    }
    char mixture[TEXT_SIZE];
    char text[4 * TEXT_SIZE];
    write_mixture(clues, spec->variable_count, watched, mixture);
    if (watched == 0) {
        snprintf(text, sizeof text, "%s", mixture);
        scales->sensor = spec->variable_count == 1 ? 1 : 0.75;
    } else {
        snprintf(text, sizeof text, "%s(0.25*(%s)+sqrt(1+(0.25*(%s))^2))", product, mixture,
                 mixture);
    }
    LwfrScope scope = {.resolve = resolve, .context = spec};
    return lwfr_formula_parse(formulas, text, &scope, &spec->sensor, error);
}

static bool is_admissible(const LwfrSensorClues *clues, const LwfrLawScales *scales,
                          const LwfrDatum *datum) {
    double values[LWFR_MAX_CONSTRAINTS];
    bool holds = true;
    lwfr_query_run(&clues->constraints, datum->u, datum->place, 0, values);
    for (int k = 0; k < clues->constraints.count; k++) {
        holds &= values[k] + LWFR_BOUND_TOLERANCE * scales->bound[k] > 0;
    }
    return holds;
}

/* Widens the span by admissible states that differ from a datum in one variable, or in all. */
static void explore(const LwfrSensorClues *clues, const LwfrLawScales *scales,
                    const LwfrQuery *sensor, const LwfrDatum *datum, LwfrSpan *span) {
    static const double multiples[] = {0, -1, 1};
    int count = sensor->variable_count;
    for (int changed = 0; changed <= count; changed++) {
        for (size_t m = 0; m < sizeof multiples / sizeof *multiples; m++) {
            LwfrDatum other = *datum;
            for (int v = 0; v < count; v++) {
                other.u[v] =
                    v == changed || changed == count ? multiples[m] * scales->size[v] : other.u[v];
            }
            double value = 0;
            if (is_admissible(clues, scales, &other)) {
                lwfr_query_run(sensor, other.u, other.place, 0, &value);
                lwfr_span_widen(span, value);
            }
        }
    }
}

LwfrStatus lwfr_sensor_scale(const LwfrFormulas *formulas, const LwfrSensorClues *clues,
                             const LwfrLawSpec *spec, LwfrLawScales *scales, LwfrError *error) {
    const LwfrSurvey *survey = clues->survey;
    LwfrSpan seen = LWFR_EMPTY_SPAN;
    LwfrSpan possible = LWFR_EMPTY_SPAN;
    LwfrQuery sensor;
    LwfrStatus status =
        lwfr_query_compile(formulas, &spec->sensor, 1, spec->variable_count, &sensor, error);
    for (size_t i = 0; status == LWFR_OK && i < survey->count; i++) {
        double value = 0;
        lwfr_query_run(&sensor, survey->data[i].u, survey->data[i].place, 0, &value);
        lwfr_span_widen(&seen, value);
        lwfr_span_widen(&possible, value);
        if (i % (1 + survey->count / PROBED_STATES) == 0) {
            explore(clues, scales, &sensor, &survey->data[i], &possible);
        }
    }
    lwfr_query_clear(&sensor);
    if (spec->variable_count == 1 || (possible.least <= 0 && possible.greatest >= 0)) {
        double scale = lwfr_span_radius(seen);
        scales->sensor = lwfr_scale_round(scale > 0 ? scale : lwfr_span_radius(possible));
    }
    return status;
}
