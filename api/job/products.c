/* Takes the products that are not conservative out of the source's terms. */
#include "api/job/sections.h"
#include "solver/data/source.h"
#include "solver/formula/gradient.h"
#include "solver/formula/graph.h"
#include "solver/try.h"

static LwfrStatus add_product(LwfrProblem *problem, LwfrGradient gradient, int variable,
                              LwfrFormula factor, LwfrError *error) {
    LwfrProducts *products = &problem->products;
    int j = 0;
    while (j < products->count &&
           (products->axes[j] != gradient.axis || products->quantities[j] != gradient.of)) {
        j++;
    }
    if (j == LWFR_MAX_PRODUCTS) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "the terms may take at most %d different gradients of the solution",
                         LWFR_MAX_PRODUCTS);
    }
    products->count += j == products->count;
    products->axes[j] = gradient.axis;
    products->quantities[j] = gradient.of;
    products->factors[j][variable] = factor;
    return LWFR_OK;
}

/* A gradient of the place alone stays a product only where the derivative would miss a step. */
static LwfrStatus derive_smooth(const Field *field, const LwfrProblem *problem, LwfrFormula *term,
                                LwfrError *error) {
    for (LwfrGradient gradient = {0};;) {
        LWFR_TRY(lwfr_gradient_next(problem->formulas, *term, &gradient, error));
        if (gradient.node == LWFR_NO_FORMULA) {
            return LWFR_OK;
        }
        if (!(lwfr_formula_inputs(problem->formulas, gradient.of) & LWFR_USES_STATE) &&
            !jumps_in_domain(field, problem, gradient.of, problem->time.start)) {
            LWFR_TRY(lwfr_gradient_derive(problem->formulas, gradient, term, error));
        }
    }
}

static LwfrStatus split_term(const Field *field, LwfrProblem *problem, int variable,
                             LwfrError *error) {
    LwfrFormulas *formulas = problem->formulas;
    LwfrFormula *term = &problem->source.terms[variable];
    LWFR_TRY(derive_smooth(field, problem, term, error));
    while (lwfr_formula_inputs(formulas, *term) & LWFR_USES_GRADIENT) {
        LwfrGradient gradient = {0};
        LwfrFormula factor = LWFR_NO_FORMULA;
        double value = 1;
        LWFR_TRY(lwfr_gradient_next(formulas, *term, &gradient, error));
        LWFR_TRY(lwfr_gradient_split(formulas, gradient, *term, term, &factor, error));
        if (factor == LWFR_NO_FORMULA) {
            return lwfr_fail(
                error, LWFR_INVALID_INPUT,
                "a term must be linear in the gradients of the solution, and in those of a step: "
                "write it as a sum of products like a*grad_%c(q), where a holds no such gradient",
                'x' + gradient.axis);
        }
        if (gradient.axis < problem->dimensions) {
            LWFR_TRY(add_product(problem, gradient, variable, factor, error));
        }
        *term =
            lwfr_graph_is_literal(formulas, *term, &value) && value == 0 ? LWFR_NO_FORMULA : *term;
    }
    return LWFR_OK;
}

static LwfrStatus add_term(LwfrFormulas *formulas, LwfrFormula term, LwfrFormula *sum,
                           LwfrError *error) {
    if (lwfr_formula_is_zero(formulas, term)) {
        return LWFR_OK;
    }
    *sum = *sum == LWFR_NO_FORMULA ? term : lwfr_graph_binary(formulas, OP_ADD, *sum, term);
    return lwfr_graph_check(formulas, *sum, error);
}

/* An implicit solve needs the term's slopes. */
static LwfrStatus check_slopes(const LwfrProblem *problem, LwfrFormula term, LwfrError *error) {
    LwfrFormula slope = LWFR_NO_FORMULA;
    for (int v = 0; problem->source.implicit && v < problem->equation.variable_count; v++) {
        LWFR_TRY(
            lwfr_formula_derive(problem->formulas, term, LWFR_INPUT_CONSERVED + v, &slope, error));
        LWFR_TRY(
            lwfr_formula_derive(problem->formulas, term, LWFR_INPUT_PRIMITIVE + v, &slope, error));
    }
    return LWFR_OK;
}

void section_products(const Field *field, const Custom *custom, LwfrProblem *problem) {
    Field terms = field_member(field, "terms");
    for (int v = 0; v < problem->equation.variable_count; v++) {
        Field term = field_member(&terms, problem->equation.conserved[v]);
        LwfrError error;
        if (add_term(problem->formulas, custom->terms[v], &problem->source.terms[v], &error) !=
                LWFR_OK ||
            split_term(&term, problem, v, &error) != LWFR_OK ||
            check_slopes(problem, problem->source.terms[v], &error) != LWFR_OK) {
            field_report(&term, &error);
        }
    }
    problem->source.implicit &= lwfr_problem_has_source(problem);
}
