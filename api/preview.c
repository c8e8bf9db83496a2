#include "api/preview.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solver/formula/program.h"
#include "solver/output/quantity.h"

/* Enough to judge a set-up by eye, and few enough to be asked for while typing. */
enum { ALONG_LINE = 1000, ACROSS_PLANE = 96 };

static double centre(const LwfrAxis *axis, size_t part, size_t parts) {
    return axis->lower + (axis->upper - axis->lower) * (((double)part + 0.5) / (double)parts);
}

/* Every `stride`th value, with null for one that is not finite. */
static json_t *list_of(const double *values, size_t count, size_t stride) {
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        double value = values[i * stride];
        if (json_array_append_new(list, isfinite(value) ? json_real(value) : json_null()) != 0) {
            json_decref(list);
            return NULL;
        }
    }
    return list;
}

/* Adds the values along one y to each quantity's list, and returns whether there was memory. */
static bool add_row(const LwfrProblem *problem, const double *values, size_t columns,
                    json_t *fields) {
    LwfrQuantities quantities = lwfr_quantities_list(problem);
    bool whole = true;
    for (int v = 0; whole && v < quantities.count; v++) {
        json_t *row = list_of(values + v, columns, (size_t)quantities.count);
        json_t *field = json_object_get(fields, quantities.names[v]);
        whole = (problem->dimensions == 2 ? json_array_append(field, row)
                                          : json_array_extend(field, row)) == 0;
        json_decref(row);
    }
    return whole;
}

/* Fills in the rest of values[column][quantity], which has the primitive variables. */
static void add_derived(const LwfrProblem *problem, const double *x, const double *y,
                        size_t columns, double *values) {
    const LwfrEquation *equation = &problem->equation;
    int count = lwfr_quantities_count(problem);
    for (size_t i = 0; i < columns && count > equation->variable_count; i++, values += count) {
        double u[LWFR_MAX_VARIABLES];
        double all[LWFR_MAX_QUANTITIES];
        equation->to_conserved(equation, values, u);
        lwfr_quantities_compute(problem, u, (double[]){x[i], y[i]}, problem->time.start, all);
        for (int q = equation->variable_count; q < count; q++) {
            values[q] = all[q];
        }
    }
}

static bool sample(const LwfrProblem *problem, LwfrSampler *sampler, double *values,
                   json_t *frame) {
    size_t columns = problem->dimensions == 2 ? ACROSS_PLANE : ALONG_LINE;
    size_t rows = problem->dimensions == 2 ? ACROSS_PLANE : 1;
    double x[ALONG_LINE];
    double y[ALONG_LINE];
    for (size_t i = 0; i < columns; i++) {
        x[i] = centre(&problem->axes[0], i, columns);
        y[i] = centre(&problem->axes[1], i, columns);
    }
    bool whole = json_object_set_new(frame, "x", list_of(x, columns, 1)) == 0;
    if (problem->dimensions == 2) {
        whole &= json_object_set_new(frame, "y", list_of(y, rows, 1)) == 0;
    }
    json_t *fields = json_object_get(frame, "fields");
    LwfrQuantities quantities = lwfr_quantities_list(problem);
    for (int v = 0; v < quantities.count; v++) {
        whole &= json_object_set_new(fields, quantities.names[v], json_array()) == 0;
    }
    for (size_t row = 0; whole && row < rows; row++) {
        for (size_t i = 0; i < columns; i++) {
            y[i] = centre(&problem->axes[1], row, rows);
        }
        lwfr_sampler_run(sampler, problem->time.start, x, y, columns, values);
        add_derived(problem, x, y, columns, values);
        whole = add_row(problem, values, columns, fields);
    }
    return whole;
}

json_t *lwfr_preview_to_json(const LwfrProblem *problem) {
    size_t count = (size_t)lwfr_quantities_count(problem);
    LwfrFormula initial[LWFR_MAX_QUANTITIES] = {0};
    memcpy(initial, problem->initial, sizeof problem->initial);
    json_t *frame =
        json_pack("{si sf s{} s{}}", "index", 0, "time", problem->time.start, "fields", "exact");
    double *values = calloc(ALONG_LINE * count, sizeof *values);
    LwfrSampler *sampler = NULL;
    LwfrError error;
    if (frame == NULL || values == NULL ||
        lwfr_sampler_create(problem->formulas, initial, count, lwfr_simd_widest(), &sampler,
                            &error) != LWFR_OK ||
        !sample(problem, sampler, values, frame)) {
        json_decref(frame);
        frame = NULL;
    }
    lwfr_sampler_destroy(sampler);
    free(values);
    return frame;
}
