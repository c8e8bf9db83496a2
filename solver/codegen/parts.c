/* Formulas are compared by their values at one random point of a large finite field, where nothing
 * rounds. By the Schwartz-Zippel lemma, rational functions that agree there are the same but for a
 * chance of their degree in 2^61. Parameters get random values too, and any other function a value
 * that depends only on its operands'. */
#include "solver/codegen/parts.h"

#include <math.h>
#include <stdlib.h>

#include "solver/formula/graph.h"

enum { BITS = 61 };
static const uint64_t PRIME = ((uint64_t)1 << BITS) - 1;

static const uint64_t SEED = 0x243f6a8885a308d3U;
static const double FACTORS[] = {1, -1, 2, -2, 0.5, -0.5, 0};

static uint64_t times(uint64_t a, uint64_t b) {
    return (uint64_t)(__extension__(unsigned __int128) a * b % PRIME);
}

static uint64_t negative(uint64_t a) {
    return (PRIME - a) % PRIME;
}

static uint64_t inverse(uint64_t a) {
    uint64_t power = 1;
    for (uint64_t bits = PRIME - 2; bits > 0; bits /= 2) {
        power = bits % 2 ? times(power, a) : power;
        a = times(a, a);
    }
    return power;
}

/* A double is a whole number times a power of two, and 2^61 is 1. */
static uint64_t from_double(double value) {
    int exponent = 0;
    uint64_t whole = (uint64_t)ldexp(frexp(fabs(value), &exponent), 53);
    uint64_t magnitude = times(whole, (uint64_t)1 << ((exponent - 53) % BITS + BITS) % BITS);
    return value < 0 ? negative(magnitude) : magnitude;
}

static uint64_t evaluate(const LwfrNode *node, const uint64_t *values) {
    uint64_t a = values[node->operands[0]];
    uint64_t b = values[node->operands[1]];
    if (node->op == OP_CONSTANT && node->origin == 0 && isfinite(node->value)) {
        return from_double(node->value);
    }
    if (node->op == OP_ADD || node->op == OP_SUBTRACT) {
        return (a + (node->op == OP_ADD ? b : negative(b))) % PRIME;
    }
    if (node->op == OP_MULTIPLY || (node->op == OP_DIVIDE && b != 0)) {
        return times(a, node->op == OP_MULTIPLY ? b : inverse(b));
    }
    if (node->op == OP_NEGATE) {
        return negative(a);
    }
    uint64_t words[] = {node->data, node->origin, a, b, values[node->operands[2]]};
    uint64_t hash = lwfr_graph_mix(SEED, node->op);
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        hash = lwfr_graph_mix(hash, words[i]);
    }
    return hash % PRIME;
}

static LwfrFluxTerm find_term(const uint64_t *values, LwfrFormula flux, int variables,
                              LwfrParts *parts) {
    for (int term = 0; term < variables + parts->count; term++) {
        LwfrFormula known = term < variables ? lwfr_formula_input(LWFR_INPUT_CONSERVED + term)
                                             : parts->parts[term - variables];
        for (size_t i = 0; i < sizeof FACTORS / sizeof *FACTORS; i++) {
            if (values[flux] == times(from_double(FACTORS[i]), values[known])) {
                return (LwfrFluxTerm){term, FACTORS[i]};
            }
        }
    }
    parts->parts[parts->count] = flux;
    return (LwfrFluxTerm){variables + parts->count++, 1};
}

LwfrStatus lwfr_parts_find(const LwfrFormulas *formulas, const LwfrLawSpec *spec, LwfrParts *parts,
                           LwfrError *error) {
    uint64_t *values = calloc((size_t)formulas->count, sizeof *values);
    if (values == NULL) {
        return lwfr_graph_out_of_memory(error);
    }
    for (LwfrFormula formula = LWFR_NO_FORMULA + 1; formula < formulas->count; formula++) {
        values[formula] = evaluate(&formulas->nodes[formula], values);
    }
    *parts = (LwfrParts){0};
    for (int axis = 0; axis < spec->dimensions; axis++) {
        for (int v = 0; v < spec->variable_count; v++) {
            parts->flux[axis][v] =
                find_term(values, spec->flux[axis][v], spec->variable_count, parts);
        }
    }
    for (int v = 0; v < spec->variable_count; v++) {
        if (spec->hoop[v] != LWFR_NO_FORMULA) {
            parts->hoop[v] = find_term(values, spec->hoop[v], spec->variable_count, parts);
        }
    }
    free(values);
    return LWFR_OK;
}
