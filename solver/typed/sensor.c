/* The indicator compares a sensor's roughness with its value. That suits one that stays positive,
 * such as density times pressure, however small it gets. Any other needs a scale to stand in for
 * its value near zero, or every zero crossing and every tail would be taken for a shock. */
#include "solver/typed/sensor.h"

#include "solver/formula/graph.h"

enum { PROBED_STATES = 64 };

/* What follows from the data enters as a parameter, and so leaves the generated code alone. */
static LwfrFormula scaled(LwfrFormulas *formulas, LwfrFormula formula, double factor) {
    return lwfr_graph_binary(formulas, OP_MULTIPLY, formula,
                             lwfr_graph_parameter(formulas, factor));
}

/* A sum, of order 1, of the variables outside `watched`. The weights differ so that the jumps in a
 * wave do not cancel. */
static LwfrFormula mix_variables(LwfrFormulas *formulas, const LwfrSensorClues *clues,
                                 int variables, LwfrInputs watched) {
    LwfrFormula sum = lwfr_graph_constant(formulas, 0);
    for (int v = 0, place = 0; v < variables; v++) {
        if (!(watched & LWFR_USES(LWFR_INPUT_CONSERVED + v))) {
            double weight = 1 - 0.7 * fmod(0.82 * place++, 1);
            LwfrFormula offset = lwfr_graph_binary(
                formulas, OP_SUBTRACT, lwfr_formula_input(LWFR_INPUT_CONSERVED + v),
                lwfr_graph_parameter(formulas, clues->swings[v].middle));
            sum = lwfr_graph_binary(formulas, OP_ADD, sum,
                                    scaled(formulas, offset, weight / clues->swings[v].radius));
        }
    }
    return sum;
}

/* z + sqrt(1 + z^2), for a quarter of the formula. */
static LwfrFormula make_positive(LwfrFormulas *formulas, LwfrFormula formula) {
    LwfrFormula z =
        lwfr_graph_binary(formulas, OP_MULTIPLY, lwfr_graph_constant(formulas, 0.25), formula);
    LwfrFormula square = lwfr_graph_binary(formulas, OP_MULTIPLY, z, z);
    LwfrFormula sum = lwfr_graph_binary(formulas, OP_ADD, lwfr_graph_constant(formulas, 1), square);
    return lwfr_graph_binary(formulas, OP_ADD, z, lwfr_graph_unary(formulas, OP_SQRT, sum));
}

/* A system's sensor is the product of the constraints that stay positive, times a positive function
 * of the variables that they do not watch. Without such constraints it is a sum of variables. */
LwfrStatus lwfr_sensor_choose(LwfrFormulas *formulas, const LwfrSensorClues *clues,
                              LwfrLawSpec *spec, LwfrScales *scales, LwfrError *error) {
    LwfrFormula product = lwfr_graph_constant(formulas, 1);
    LwfrInputs watched = 0;
    for (int k = 0; spec->variable_count > 1 && k < spec->constraint_count; k++) {
        if (scales->bound[k] <= LWFR_VACUUM_BOUND) {
            /* A power of two guards against overflow, and changes no digit. */
            LwfrFormula factor =
                scaled(formulas, spec->constraints[k], ldexp(1, -ilogb(clues->typical[k])));
            product = lwfr_graph_binary(formulas, OP_MULTIPLY, product, factor);
            watched |= lwfr_formula_inputs(formulas, spec->constraints[k]);
        }
    }
    spec->sensor = mix_variables(formulas, clues, spec->variable_count, watched);
    if (watched == 0) {
        scales->sensor = spec->variable_count == 1 ? 1 : 0.75;
    } else {
        spec->sensor = lwfr_graph_binary(formulas, OP_MULTIPLY, product,
                                         make_positive(formulas, spec->sensor));
    }
    return lwfr_graph_check(formulas, spec->sensor, error);
}

static bool is_admissible(const LwfrSensorClues *clues, const LwfrScales *scales,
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
static void explore(const LwfrSensorClues *clues, const LwfrScales *scales, const LwfrQuery *sensor,
                    const LwfrDatum *datum, LwfrSpan *span) {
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
                             const LwfrLawSpec *spec, LwfrScales *scales, LwfrError *error) {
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
