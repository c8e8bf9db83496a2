#include "server/daemon/studies/convergence.h"

#include <math.h>

/* Errors e > e' on two meshes and the norm d of the difference are taken to obey d^q = e^q - e'^q.
 * Richardson's q = 1 holds for errors of the same shape, and Pythagoras' q = 2 where the coarse
 * solution is a projection of the fine one. Those of this scheme lie between. */
#define SHAPE 1.35

/* Of the variable's size. Differences below the first are rounding, and so are those below the
 * second that do not shrink. */
#define ROUNDING 1e-13
#define PILED_UP_ROUNDING 1e-10

#define MIN_ORDER 0.4 /* in l1 and of a single number; half of it in l2 */
#define MAX_ORDER 20.0

/* (e^q - e'^q)^(1/q) for errors exp(-order * level) at levels[2]. */
static double expected_difference(const double *levels, double order, double q) {
    return exp(-order * levels[0]) * pow(-expm1(-q * order * (levels[1] - levels[0])), 1 / q);
}

/* The order at which the differences over levels[3] would shrink by that ratio; NaN under `least`.
 */
static double observed_order(const double *levels, double ratio, double q, double least) {
    double low = 0;
    double high = MAX_ORDER;
    for (int halving = 0; halving < 50; halving++) {
        double order = (low + high) / 2;
        if (expected_difference(levels, order, q) <
            ratio * expected_difference(levels + 1, order, q)) {
            low = order;
        } else {
            high = order;
        }
    }
    return low >= least ? low : NAN;
}

/* The two meshes differ by much of all that there is to see. That is no fault in a variable that
 * ought to be uniform, where what there is to see shrinks too. */
static bool is_unresolved(const Difference *difference) {
    return difference->norms[1] > 0.3 * difference->deviations[1] &&
           difference->deviations[1] > 0.75 * difference->deviations[0];
}

/* The greatest difference hardly shrinks at a jump. */
static bool has_jump(const double *levels, const Difference *pair) {
    return pair[1].greatest >= pair[0].greatest * exp(levels[0] - levels[1]);
}

/* Of the differences pair[2] over levels[3]; NaN if they are not converging. What a jump adds to l2
 * depends so much on its place in its cell that l1 may vouch for l2 there. */
static double order_of_norm(const double *levels, const Difference *pair, int norm) {
    if (is_unresolved(&pair[1])) {
        return NAN;
    }
    bool is_vouched_for =
        norm == 1 && has_jump(levels, pair) && !isnan(order_of_norm(levels, pair, 0));
    double ratio = pair[0].norms[norm] / pair[1].norms[norm];
    return observed_order(levels, ratio, SHAPE, is_vouched_for ? 0 : MIN_ORDER / (1 + norm));
}

/* The order to expect of still finer meshes. The error at a jump falls at a little under 1 in l1
 * and 1/2 in l2. The order that is observed there scatters widely, and so counts for a third only.
 */
static double lasting_order(const Meshes *meshes, const Difference *pair, int norm, double order) {
    if (!has_jump(&meshes->levels[meshes->count - 3], pair)) {
        return fmin(order, meshes->degree + 1);
    }
    double at_jump = 1.0 / (1 + norm);
    return (fmin(order, 2 * at_jump) + 2 * 0.9 * at_jump) / 3;
}

int convergence_estimate(const Meshes *meshes, const Difference *differences, int norm,
                         double *errors) {
    const double *levels = meshes->levels;
    int first_rounded = meshes->count;
    int known = meshes->count - 2;
    for (int k = known; k >= 0; k--) {
        const Difference *own = &differences[k];
        bool shrinks = k > 0 && !isnan(order_of_norm(&levels[k - 1], own - 1, norm));
        if (!(own->norms[norm] <= (shrinks ? ROUNDING : PILED_UP_ROUNDING) * own->size)) {
            break;
        }
        errors[k] = own->norms[norm];
        errors[k + 1] = k == meshes->count - 2 ? errors[k] : errors[k + 1];
        known = first_rounded = k;
    }
    if (first_rounded == meshes->count) {
        const Difference *pair = &differences[known - 1];
        double order = order_of_norm(&levels[known - 1], pair, norm);
        order = isnan(order) ? order : lasting_order(meshes, pair, norm, order);
        double scale = pair[1].norms[norm] / expected_difference(&levels[known], order, SHAPE);
        errors[known] = scale * exp(-order * levels[known]);
        errors[known + 1] = scale * exp(-order * levels[known + 1]);
    }
    for (int k = known - 1; k >= 0; k--) {
        bool shrinks =
            k + 1 == first_rounded || !isnan(order_of_norm(&levels[k], &differences[k], norm));
        double step = differences[k].norms[norm];
        errors[k] = shrinks ? step * pow(1 + pow(errors[k + 1] / step, SHAPE), 1 / SHAPE) : NAN;
    }
    return first_rounded;
}

double convergence_interpolate(const Meshes *meshes, const double *errors, double level) {
    int k = meshes->count - 1;
    while (k > 1 && meshes->levels[k - 1] >= level) {
        k--;
    }
    double part = (meshes->levels[k] - level) / (meshes->levels[k] - meshes->levels[k - 1]);
    return errors[k] == errors[k - 1] ? errors[k]
                                      : pow(errors[k - 1], part) * pow(errors[k], 1 - part);
}

/* Of the three meshes from `first` on. NaN unless the values move one way. */
static double order_of_values(const Meshes *meshes, const double *values, int first) {
    double ratio = (values[first] - values[first + 1]) / (values[first + 1] - values[first + 2]);
    return observed_order(&meshes->levels[first], ratio, 1, MIN_ORDER);
}

/* Any three values have an order. It means something once it is also that of the meshes before, or
 * the scheme's own. */
static int count_confirmations(const Meshes *meshes, const double *values, double order) {
    double tolerance = 0.1 * order;
    int count = meshes->is_smooth && fabs(meshes->degree + 1 - order) <= tolerance;
    for (int first = meshes->count - 4;
         first >= 0 && fabs(order_of_values(meshes, values, first) - order) <= tolerance; first--) {
        count++;
    }
    return count;
}

Limit convergence_extrapolate(const Meshes *meshes, const double *values, bool is_probe) {
    int last = meshes->count - 1;
    const double *levels = meshes->levels;
    double step = values[last] - values[last - 1];
    double earlier_step = values[last - 1] - values[last - 2];
    double earlier_ratio = exp(levels[last - 1] - levels[last - 2]);
    double order = order_of_values(meshes, values, last - 2);
    bool settles =
        step * earlier_step <= 0 && fabs(step) < fabs(earlier_step) / pow(earlier_ratio, MIN_ORDER);
    bool shrinks = settles || !isnan(order);
    /* Two meshes may agree by chance, so the step before counts too, as it ought to shrink. Shocks
     * leave ripples at a probe, which an integral averages out. */
    double due_order = is_probe && !meshes->is_smooth ? 1 : meshes->degree + 1;
    double uncertainty = fmax(fabs(step), fabs(earlier_step) / pow(earlier_ratio, due_order));
    if (isfinite(step + earlier_step) &&
        uncertainty <= (shrinks ? ROUNDING : PILED_UP_ROUNDING) * fabs(values[last])) {
        return (Limit){.value = values[last], .uncertainty = uncertainty, .order = NAN};
    }
    if (!shrinks) {
        return (Limit){NAN, NAN, NAN, NAN};
    }
    double rest = settles ? 0 : step / expm1(order * (levels[last] - levels[last - 1]));
    uncertainty = fmax(uncertainty, fabs(rest));
    bool is_confirmed =
        !settles && count_confirmations(meshes, values, order) >= (is_probe ? 2 : 1);
    /* The margin on an integral leaves out the mesh whose distance is the uncertainty itself. */
    double margin = is_probe ? 2 : 1.001;
    return (Limit){.value = values[last] + rest,
                   .uncertainty = uncertainty,
                   .order = order,
                   .least_error = is_confirmed ? 0 : margin * uncertainty};
}
