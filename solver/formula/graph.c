#include "solver/formula/graph.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 256 };
static_assert(FIRST_CAPACITY > 1 + LWFR_INPUT_COUNT, "a new pool has room for the inputs");

uint64_t lwfr_graph_mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
    return hash ^ (hash >> 32);
}

/* The bucket that holds this node, or the empty one where it belongs. */
static LwfrFormula *find_bucket(const LwfrFormulas *formulas, const LwfrNode *node) {
    uint64_t hash = lwfr_graph_mix(lwfr_graph_mix(node->op, node->data), node->origin);
    for (int i = 0; i < LWFR_MAX_OPERANDS; i++) {
        hash = lwfr_graph_mix(hash, (uint64_t)node->operands[i]);
    }
    for (;; hash++) {
        LwfrFormula *bucket = &formulas->buckets[hash & (2 * (uint64_t)formulas->capacity - 1)];
        const LwfrNode *held = &formulas->nodes[*bucket];
        if (*bucket == LWFR_NO_FORMULA ||
            (held->op == node->op && held->data == node->data && held->origin == node->origin &&
             memcmp(held->operands, node->operands, sizeof node->operands) == 0)) {
            return bucket;
        }
    }
}

static bool reserve(LwfrFormulas *formulas, LwfrFormula capacity) {
    LwfrNode *nodes = realloc(formulas->nodes, (size_t)capacity * sizeof *nodes);
    if (nodes == NULL) {
        return false;
    }
    formulas->nodes = nodes;
    LwfrFormula *buckets = calloc(2 * (size_t)capacity, sizeof *buckets);
    if (buckets == NULL) {
        return false;
    }
    free(formulas->buckets);
    formulas->buckets = buckets;
    formulas->capacity = capacity;
    for (LwfrFormula formula = 1; formula < formulas->count; formula++) {
        *find_bucket(formulas, &nodes[formula]) = formula;
    }
    return true;
}

static LwfrFormula intern(LwfrFormulas *formulas, LwfrNode node) {
    if (formulas->count == formulas->capacity && !reserve(formulas, 2 * formulas->capacity)) {
        return LWFR_NO_FORMULA;
    }
    LwfrFormula *bucket = find_bucket(formulas, &node);
    if (*bucket == LWFR_NO_FORMULA && formulas->count < LWFR_MAX_FORMULA_NODES) {
        *bucket = formulas->count++;
        formulas->nodes[*bucket] = node;
    }
    return *bucket;
}

LwfrFormula lwfr_graph_constant(LwfrFormulas *formulas, double value) {
    return intern(formulas, (LwfrNode){.op = OP_CONSTANT, .value = value});
}

LwfrFormula lwfr_graph_parameter(LwfrFormulas *formulas, double value) {
    return intern(
        formulas,
        (LwfrNode){.op = OP_CONSTANT, .value = value, .origin = (uint64_t)formulas->count});
}

LwfrFormula lwfr_graph_fold(LwfrFormulas *formulas, double value, LwfrOp op, LwfrFormula a,
                            LwfrFormula b) {
    LwfrNode folded = {.op = OP_CONSTANT, .value = value};
    if (formulas->nodes[a].origin != 0 || formulas->nodes[b].origin != 0) {
        folded.origin = lwfr_graph_mix(lwfr_graph_mix(op, (uint64_t)a), (uint64_t)b) | 1;
    }
    return intern(formulas, folded);
}

bool lwfr_graph_is_literal(const LwfrFormulas *formulas, LwfrFormula formula, double *value) {
    return formulas->nodes[formula].origin == 0 &&
           lwfr_formula_is_constant(formulas, formula, value);
}

static LwfrFormula intern_operation(LwfrFormulas *formulas, LwfrNode node) {
    int arity = lwfr_operation_arity(node.op);
    node.cost = lwfr_operation_cost(node.op);
    node.inputs = lwfr_operation_is_gradient(node.op) ? LWFR_USES_GRADIENT : 0;
    for (int i = 0; i < LWFR_MAX_OPERANDS; i++) {
        if (i < arity && node.operands[i] == LWFR_NO_FORMULA) {
            return LWFR_NO_FORMULA;
        }
        node.inputs |= formulas->nodes[node.operands[i]].inputs;
        node.cost += formulas->nodes[node.operands[i]].cost;
    }
    return intern(formulas, node);
}

LwfrFormula lwfr_graph_intern(LwfrFormulas *formulas, LwfrOp op, LwfrFormula a, LwfrFormula b,
                              LwfrFormula c) {
    assert(!lwfr_operation_has_table(op));
    return intern_operation(formulas, (LwfrNode){.op = op, .operands = {a, b, c}});
}

LwfrFormula lwfr_graph_table(LwfrFormulas *formulas, LwfrOp op, uint64_t number, LwfrFormula a,
                             LwfrFormula b) {
    double first = 0;
    double second = 0;
    if (lwfr_formula_is_constant(formulas, a, &first) &&
        (lwfr_operation_arity(op) == 1 || lwfr_formula_is_constant(formulas, b, &second))) {
        lwfr_table_read(formulas->tables[number], op, &first, &second, 1);
        return lwfr_graph_fold(formulas, first, op, a, b);
    }
    return intern_operation(formulas, (LwfrNode){.op = op, .operands = {a, b}, .data = number});
}

LwfrFormula lwfr_graph_rebuild(LwfrFormulas *formulas, LwfrFormula formula,
                               const LwfrFormula *operands) {
    LwfrNode node = {.op = formulas->nodes[formula].op, .data = formulas->nodes[formula].data};
    memcpy(node.operands, operands, sizeof node.operands);
    return intern_operation(formulas, node);
}

LwfrStatus lwfr_graph_out_of_memory(LwfrError *error) {
    return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "there is not enough memory for the formulas");
}

LwfrStatus lwfr_graph_check(const LwfrFormulas *formulas, LwfrFormula built, LwfrError *error) {
    if (built != LWFR_NO_FORMULA) {
        return LWFR_OK;
    }
    if (formulas->count < LWFR_MAX_FORMULA_NODES) {
        return lwfr_graph_out_of_memory(error);
    }
    return lwfr_fail(error, LWFR_INVALID_INPUT,
                     "the formulas are too large: with their parameters and derivatives they hold "
                     "more than %d numbers and operations",
                     LWFR_MAX_FORMULA_NODES);
}

LwfrStatus lwfr_formulas_create(LwfrFormulas **formulas, LwfrError *error) {
    LwfrFormulas *pool = calloc(1, sizeof *pool);
    *formulas = NULL;
    if (pool == NULL) {
        return lwfr_graph_out_of_memory(error);
    }
    pool->c_locale = newlocale(LC_ALL_MASK, "C", NULL);
    if (pool->c_locale == NULL || !reserve(pool, FIRST_CAPACITY)) {
        lwfr_formulas_destroy(pool);
        return lwfr_graph_out_of_memory(error);
    }
    pool->nodes[pool->count++] = (LwfrNode){.op = OP_CONSTANT};
    for (int input = 0; input < LWFR_INPUT_COUNT; input++) {
        intern(pool, (LwfrNode){.op = OP_INPUT, .data = input, .inputs = LWFR_USES(input)});
    }
    *formulas = pool;
    return LWFR_OK;
}

void lwfr_formulas_destroy(LwfrFormulas *formulas) {
    if (formulas == NULL) {
        return;
    }
    if (formulas->c_locale != NULL) {
        freelocale(formulas->c_locale);
    }
    for (int i = 0; i < formulas->table_count; i++) {
        lwfr_table_release(formulas->tables[i]);
        free(formulas->table_names[i]);
    }
    free(formulas->nodes);
    free(formulas->buckets);
    free(formulas);
}

LwfrStatus lwfr_formula_constant(LwfrFormulas *formulas, double value, LwfrFormula *formula,
                                 LwfrError *error) {
    *formula = lwfr_graph_constant(formulas, value);
    return lwfr_graph_check(formulas, *formula, error);
}

LwfrStatus lwfr_formula_parameter(LwfrFormulas *formulas, double value, LwfrFormula *formula,
                                  LwfrError *error) {
    *formula = lwfr_graph_parameter(formulas, value);
    return lwfr_graph_check(formulas, *formula, error);
}

LwfrFormula lwfr_formula_input(int input) {
    return 1 + input;
}

LwfrInputs lwfr_formula_inputs(const LwfrFormulas *formulas, LwfrFormula formula) {
    return formula == LWFR_NO_FORMULA ? 0 : formulas->nodes[formula].inputs;
}

bool lwfr_formula_is_constant(const LwfrFormulas *formulas, LwfrFormula formula, double *value) {
    if (formula == LWFR_NO_FORMULA || formulas->nodes[formula].op != OP_CONSTANT) {
        return false;
    }
    *value = formulas->nodes[formula].value;
    return true;
}

bool lwfr_formula_is_zero(const LwfrFormulas *formulas, LwfrFormula formula) {
    double value = 0;
    return formula == LWFR_NO_FORMULA ||
           (lwfr_formula_is_constant(formulas, formula, &value) && value == 0);
}

bool *lwfr_graph_reach(const LwfrFormulas *formulas, const LwfrFormula *roots, size_t root_count,
                       const LwfrFormula *parts, size_t part_count) {
    bool *reached = calloc((size_t)formulas->count, sizeof *reached);
    if (reached == NULL) {
        return NULL;
    }
    for (size_t i = 0; i < root_count; i++) {
        reached[roots[i]] = true;
    }
    for (LwfrFormula formula = formulas->count - 1; formula > LWFR_NO_FORMULA; formula--) {
        for (size_t i = 0; i < part_count; i++) {
            reached[formula] &= formula != parts[i];
        }
        for (int i = 0; reached[formula] && i < LWFR_MAX_OPERANDS; i++) {
            reached[formulas->nodes[formula].operands[i]] = true;
        }
    }
    return reached;
}
