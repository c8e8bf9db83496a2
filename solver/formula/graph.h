/* The inside of a pool.
 *
 * A node's operands have lower handles than it has. So a sweep down the handles visits users before
 * what they use, a sweep up does the reverse, and no pass needs to recurse.
 *
 * The builders return LWFR_NO_FORMULA when the pool cannot grow or an operand is LWFR_NO_FORMULA,
 * so a caller checks only its final result, with lwfr_graph_check. */
#ifndef LWFR_SOLVER_FORMULA_GRAPH_H
#define LWFR_SOLVER_FORMULA_GRAPH_H

#include <locale.h>

#include "solver/formula/formula.h"
#include "solver/formula/operation.h"
#include "solver/formula/table.h"

typedef struct {
    LwfrOp op;
    /* LWFR_NO_FORMULA beyond its arity. */
    LwfrFormula operands[LWFR_MAX_OPERANDS];
    /* What tells apart nodes with the same operation and operands. */
    union {
        double value;
        uint64_t data;
    };
    /* Of a constant: 0 for a literal, or else what tells apart parameters of equal value. */
    uint64_t origin;
    LwfrInputs inputs;
    /* Of it and all below it, as if nothing were shared. */
    double cost;
} LwfrNode;

struct LwfrFormulas {
    /* Building moves these. Node 0 is a blank that stands for LWFR_NO_FORMULA. */
    LwfrNode *nodes;
    LwfrFormula count;
    LwfrFormula capacity;
    /* A hash table of 2 * capacity handles. */
    LwfrFormula *buckets;
    /* A table is NULL until it is filled. */
    LwfrTable *tables[LWFR_MAX_TABLES];
    char *table_names[LWFR_MAX_TABLES];
    int table_count;
    locale_t c_locale;
    int gradient_count; /* the calls of grad_x and its kin so far */
    /* Shared by the parses that nest through a scope, so that the limits hold for them together. */
    int nesting;
    int tokens;
};

LwfrFormula lwfr_graph_constant(LwfrFormulas *formulas, double value);
LwfrFormula lwfr_graph_parameter(LwfrFormulas *formulas, double value);

/* The constant that an operation on constants gives: a literal only if they all are. */
LwfrFormula lwfr_graph_fold(LwfrFormulas *formulas, double value, LwfrOp op, LwfrFormula a,
                            LwfrFormula b);

/* Whether it is a literal, and if so its value. */
bool lwfr_graph_is_literal(const LwfrFormulas *formulas, LwfrFormula formula, double *value);

/* The operation of a node on other operands. */
LwfrFormula lwfr_graph_rebuild(LwfrFormulas *formulas, LwfrFormula formula,
                               const LwfrFormula *operands);

/* The node exactly as described, for any operation without a table. */
LwfrFormula lwfr_graph_intern(LwfrFormulas *formulas, LwfrOp op, LwfrFormula a, LwfrFormula b,
                              LwfrFormula c);

/* These fold and simplify. */
LwfrFormula lwfr_graph_unary(LwfrFormulas *formulas, LwfrOp op, LwfrFormula a);
LwfrFormula lwfr_graph_binary(LwfrFormulas *formulas, LwfrOp op, LwfrFormula a, LwfrFormula b);
LwfrFormula lwfr_graph_select(LwfrFormulas *formulas, LwfrFormula condition, LwfrFormula yes,
                              LwfrFormula no);
LwfrFormula lwfr_graph_table(LwfrFormulas *formulas, LwfrOp op, uint64_t number, LwfrFormula a,
                             LwfrFormula b);

/* A new array that says, by handle, which nodes the roots need when the `parts` are given. NULL
 * when out of memory. */
bool *lwfr_graph_reach(const LwfrFormulas *formulas, const LwfrFormula *roots, size_t root_count,
                       const LwfrFormula *parts, size_t part_count);

uint64_t lwfr_graph_mix(uint64_t hash, uint64_t word);

/* Says why, if a builder's result is LWFR_NO_FORMULA. */
LwfrStatus lwfr_graph_check(const LwfrFormulas *formulas, LwfrFormula built, LwfrError *error);

LwfrStatus lwfr_graph_out_of_memory(LwfrError *error);

#endif
