#include "solver/typed/audit.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "solver/data/states.h"
#include "solver/equation/query.h"
#include "solver/formula/graph.h"
#include "solver/try.h"

enum { SQUARINGS = 24, MOST_JACOBIANS = 1024, MOST_PRODUCTS = 1 << 22 };

/* A speed is clearly too low if the fastest wave is this many times as fast. */
static const double CLEARLY = 1.05;

/* Rounding can move the eigenvalues of a defective matrix by this part of the spectral radius that
 * its entries' magnitudes have. */
static const double DEFECT = 0.02;

/* A wave this much slower than the greatest speed does not matter. */
static const double NEGLIGIBLE = 1e-6;

/* Of the variable's size. */
static const double LEAST_JUMP = 0.01;

/* The part of its size by which a variable may change on its way to the primitive ones and back. */
static const double ROUND_TRIP = 1e-6;

typedef struct {
    char text[LWFR_MESSAGE_SIZE / 2];
} Description;

/* "x = 0.5, t = 0, where h = 1, hu = 0", with as many variables as fit. */
static Description describe(const LwfrProblem *problem, const LwfrDatum *datum) {
    Description description;
    size_t used = (size_t)snprintf(description.text, sizeof description.text, "%s",
                                   lwfr_place_name(problem, datum->place, datum->time).text);
    for (int v = 0; v < problem->equation.variable_count; v++) {
        size_t room = sizeof description.text - used;
        size_t size =
            (size_t)snprintf(description.text + used, room, ", %s%s = %.6g", v == 0 ? "where " : "",
                             problem->equation.conserved[v], datum->u[v]);
        if (size >= room) {
            description.text[used] = '\0';
            break;
        }
        used += size;
    }
    return description;
}

LwfrStatus lwfr_audit_flux(const LwfrProblem *problem, const LwfrSurvey *survey, int axis,
                           int *variable, LwfrError *error) {
    const LwfrEquation *equation = &problem->equation;
    for (const LwfrDatum *datum = survey->data; datum < survey->data + survey->count; datum++) {
        double flux[LWFR_MAX_VARIABLES];
        equation->flux(equation, datum->u, datum->place, datum->time, axis, flux);
        for (int v = 0; v < equation->variable_count; v++) {
            if (!isfinite(flux[v]) && lwfr_state_is_admissible(equation, datum->u)) {
                *variable = v;
                return lwfr_fail(error, LWFR_INVALID_INPUT, "the flux of %s is not finite at %s",
                                 equation->conserved[v], describe(problem, datum).text);
            }
        }
    }
    return LWFR_OK;
}

/* The spectral radius of matrix[n][n], as the limit of |A^k|^(1/k), which holds for defective
 * matrices and complex eigenvalues too. Each term is an upper bound, so it stops at one that is no
 * more than `enough`. It is NaN if an entry is not finite. */
static double spectral_radius(const double *matrix, int n, double enough) {
    double power[LWFR_MAX_QUERY];
    double scaled[LWFR_MAX_QUERY];
    memset(scaled, 0, (size_t)(n * n) * sizeof *scaled);
    double logarithm = 0;
    memcpy(power, matrix, (size_t)(n * n) * sizeof *power);
    for (int squarings = 0; squarings < SQUARINGS; squarings++) {
        double norm = 0;
        for (int i = 0; i < n * n; i++) {
            norm += fabs(power[i]);
        }
        if (!isnormal(norm)) {
            return isfinite(norm) ? 0 : NAN;
        }
        logarithm += ldexp(log(norm), -squarings);
        if (exp(logarithm) <= enough) {
            break;
        }
        for (int i = 0; i < n * n; i++) {
            scaled[i] = power[i] / norm;
            power[i] = 0;
        }
        for (int i = 0; i < n; i++) {
            for (int k = 0; k < n; k++) {
                for (int j = 0; j < n; j++) {
                    power[i * n + j] += scaled[i * n + k] * scaled[k * n + j];
                }
            }
        }
    }
    return exp(logarithm);
}

/* The speed of the fastest wave, if it is certainly above `least`; or else 0. */
static double faster_wave(const LwfrQuery *jacobian, const LwfrDatum *datum, double least) {
    double matrix[LWFR_MAX_QUERY];
    lwfr_query_run(jacobian, datum->u, datum->place, datum->time, matrix);
    double radius = spectral_radius(matrix, jacobian->variable_count, least);
    if (!(radius > least)) {
        return 0;
    }
    for (int i = 0; i < jacobian->count; i++) {
        matrix[i] = fabs(matrix[i]);
    }
    return radius > DEFECT * spectral_radius(matrix, jacobian->variable_count, 0) ? radius : 0;
}

/* That of the flux, with what the products add to it. */
static LwfrStatus derive_entry(const LwfrProblem *problem, const LwfrLawSpec *spec, int axis, int v,
                               int input, LwfrFormula *entry, LwfrError *error) {
    LwfrFormulas *formulas = problem->formulas;
    const LwfrProducts *products = &problem->products;
    LWFR_TRY(lwfr_formula_derive(formulas, spec->flux[axis][v], input, entry, error));
    for (int j = 0; j < products->count; j++) {
        LwfrFormula slope = LWFR_NO_FORMULA;
        if (products->axes[j] == axis && products->factors[j][v] != LWFR_NO_FORMULA) {
            LWFR_TRY(lwfr_formula_derive(formulas, products->quantities[j], input, &slope, error));
            *entry = lwfr_graph_binary(
                formulas, OP_SUBTRACT, *entry,
                lwfr_graph_binary(formulas, OP_CHAIN, products->factors[j][v], slope));
        }
    }
    return lwfr_graph_check(formulas, *entry, error);
}

static LwfrStatus compile_jacobian(const LwfrProblem *problem, const LwfrLawSpec *spec, int axis,
                                   LwfrQuery *jacobian, LwfrError *error) {
    const LwfrFormulas *formulas = problem->formulas;
    int n = spec->variable_count;
    LwfrFormula entries[LWFR_MAX_QUERY];
    LwfrStatus status = LWFR_OK;
    for (int i = 0; status == LWFR_OK && i < n * n; i++) {
        status = derive_entry(problem, spec, axis, i / n, LWFR_INPUT_CONSERVED + i % n, &entries[i],
                              error);
    }
    return status == LWFR_OK ? lwfr_query_compile(formulas, entries, n * n, n, jacobian, error)
                             : status;
}

/* Reports the place where the speed falls short by most. */
static LwfrStatus compare(const LwfrProblem *problem, const LwfrSurvey *survey, int axis,
                          const LwfrQuery *jacobian, double greatest, LwfrError *error) {
    const LwfrEquation *equation = &problem->equation;
    const LwfrDatum *worst = NULL;
    double worst_speed = 0;
    double worst_wave = 0;
    size_t n = (size_t)equation->variable_count;
    size_t wanted = MIN(MOST_JACOBIANS, MOST_PRODUCTS / (n * n * n));
    /* An odd stride does not keep to a few columns of the sample. */
    for (size_t i = 0; i < survey->count; i += (survey->count / wanted) | 1) {
        const LwfrDatum *datum = &survey->data[i];
        double speed = equation->wave_speed(equation, datum->u, datum->place, datum->time, axis);
        double wave = faster_wave(jacobian, datum, fmax(CLEARLY * speed, NEGLIGIBLE * greatest));
        if (wave - speed > worst_wave - worst_speed &&
            lwfr_state_is_admissible(equation, datum->u)) {
            worst = datum;
            worst_speed = speed;
            worst_wave = wave;
        }
    }
    if (worst == NULL) {
        return LWFR_OK;
    }
    return lwfr_fail(error, LWFR_INVALID_INPUT,
                     "the speed is %.4g, but the flux has a wave of speed %.4g at %s; it must be "
                     "at least the magnitude of every eigenvalue of the flux Jacobian",
                     worst_speed, worst_wave, describe(problem, worst).text);
}

/* Where a scalar flux is not convex, the states within a jump can be faster than those beside it.
 * If they are faster than all the data, even the first step is too long. */
static LwfrStatus check_jumps(const LwfrProblem *problem, const LwfrSurvey *survey, int axis,
                              double greatest, LwfrError *error) {
    const LwfrEquation *equation = &problem->equation;
    for (size_t i = 1; i < survey->count; i++) {
        const LwfrDatum *sides[2] = {&survey->data[i - 1], &survey->data[i]};
        double jump = fabs(sides[1]->u[0] - sides[0]->u[0]);
        if (jump < LEAST_JUMP * equation->scales.size[0]) {
            continue;
        }
        double flux[2];
        double speed = greatest;
        bool admissible = true;
        for (int s = 0; s < 2; s++) {
            equation->flux(equation, sides[s]->u, sides[1]->place, sides[1]->time, axis, &flux[s]);
            speed = fmax(speed, equation->wave_speed(equation, sides[s]->u, sides[1]->place,
                                                     sides[1]->time, axis));
            admissible &= lwfr_state_is_admissible(equation, sides[s]->u);
        }
        double wave = (fabs(flux[1] - flux[0]) - 1e-14 * fabs(flux[0])) / jump;
        if (admissible && wave > CLEARLY * speed) {
            return lwfr_fail(error, LWFR_INVALID_INPUT,
                             "the speed is at most %.4g on the data, but a jump from %.6g moves at "
                             "%.4g at %s; the speed must also bound the states between the two, as "
                             "the largest slope of the flux does",
                             speed, sides[0]->u[0], wave, describe(problem, sides[1]).text);
        }
    }
    return LWFR_OK;
}

LwfrStatus lwfr_audit_speed(const LwfrProblem *problem, const LwfrSurvey *survey,
                            const LwfrLawSpec *spec, int axis, LwfrError *error) {
    const LwfrEquation *equation = &problem->equation;
    double greatest = 0;
    for (const LwfrDatum *datum = survey->data; datum < survey->data + survey->count; datum++) {
        double speed = equation->wave_speed(equation, datum->u, datum->place, datum->time, axis);
        if (isfinite(speed)) {
            greatest = fmax(greatest, speed);
        } else if (lwfr_state_is_admissible(equation, datum->u)) {
            return lwfr_fail(error, LWFR_INVALID_INPUT, "the speed is not finite at %s",
                             describe(problem, datum).text);
        }
    }
    LwfrQuery jacobian = {0};
    LwfrStatus status = compile_jacobian(problem, spec, axis, &jacobian, error);
    if (status == LWFR_OK) {
        status = compare(problem, survey, axis, &jacobian, greatest, error);
    } else if (status == LWFR_INVALID_INPUT) {
        /* The scheme needs no Jacobian, so a flux that has none is taken on trust. */
        status = LWFR_OK;
    }
    lwfr_query_clear(&jacobian);
    return status == LWFR_OK && spec->variable_count == 1 && problem->products.count == 0
               ? check_jumps(problem, survey, axis, greatest, error)
               : status;
}

LwfrStatus lwfr_audit_conversion(const LwfrProblem *problem, const LwfrSurvey *survey,
                                 int *variable, LwfrError *error) {
    const LwfrEquation *equation = &problem->equation;
    for (const LwfrDatum *datum = survey->data; datum < survey->data + survey->count; datum++) {
        double w[LWFR_MAX_VARIABLES];
        double u[LWFR_MAX_VARIABLES];
        equation->to_primitive(equation, datum->u, w);
        equation->to_conserved(equation, w, u);
        for (int v = 0; v < equation->variable_count; v++) {
            double size = fmax(fabs(datum->u[v]), equation->scales.size[v]);
            if (!(fabs(u[v] - datum->u[v]) <= ROUND_TRIP * size) &&
                lwfr_state_is_admissible(equation, datum->u)) {
                *variable = v;
                return lwfr_fail(
                    error, LWFR_INVALID_INPUT,
                    "\"conserved\" must undo \"primitive\", but together they make %s %.6g at %s",
                    equation->conserved[v], u[v], describe(problem, datum).text);
            }
        }
    }
    return LWFR_OK;
}
