#include "solver/formula/interval.h"

#include <math.h>
#include <stdlib.h>

#include "solver/formula/graph.h"

/* A function without a rule is tried at this many points along each operand. */
enum { SAMPLES = 9 };

/* A remainder with more periods than this in the box is noise, such as seeds an instability. */
enum { NOISE_PERIODS = 4 };

typedef struct {
    LwfrNode node; /* with its operands' places in the list */
    const LwfrTable *table;
    LwfrInterval value;
} Item;

struct LwfrEnclosure {
    size_t length, root_count;
    LwfrFormula *roots;
    Item items[];
};

static const LwfrInterval ANY = {-INFINITY, INFINITY, false};

static LwfrInterval between(double a, double b) {
    return isnan(a) || isnan(b) ? ANY
           : a < b              ? (LwfrInterval){a, b, false}
                                : (LwfrInterval){b, a, false};
}

static LwfrInterval hull(LwfrInterval a, LwfrInterval b) {
    return (LwfrInterval){a.least < b.least ? a.least : b.least,
                          a.greatest > b.greatest ? a.greatest : b.greatest, false};
}

static bool holds(LwfrInterval a, double value) {
    return a.least <= value && value <= a.greatest;
}

static LwfrInterval magnitude(LwfrInterval a) {
    LwfrInterval ends = between(fabs(a.least), fabs(a.greatest));
    return holds(a, 0) ? between(0, ends.greatest) : ends;
}

static LwfrInterval at_ends(double (*f)(double), LwfrInterval a) {
    return between(f(a.least), f(a.greatest));
}

static LwfrInterval at_corners(double (*f)(double, double), LwfrInterval a, LwfrInterval b) {
    return hull(between(f(a.least, b.least), f(a.least, b.greatest)),
                between(f(a.greatest, b.least), f(a.greatest, b.greatest)));
}

static LwfrInterval from(double least, LwfrInterval a) {
    return between(fmax(a.least, least), fmax(a.greatest, least));
}

/* Of a function that is constant between its jumps. */
static LwfrInterval steps(LwfrInterval value) {
    value.jumps = value.least != value.greatest;
    return value;
}

static LwfrInterval cosine(LwfrInterval a, double shift) {
    double first = ceil((a.least + shift) / M_PI);
    double last = floor((a.greatest + shift) / M_PI);
    if (!(last <= first)) {
        return between(-1, 1);
    }
    LwfrInterval ends = between(cos(a.least + shift), cos(a.greatest + shift));
    double peak = fmod(first, 2) == 0 ? 1 : -1;
    return first == last ? hull(ends, between(peak, peak)) : ends;
}

static LwfrInterval power(LwfrInterval a, LwfrInterval b) {
    if (a.least >= 0 || b.least != b.greatest || b.least != rint(b.least)) {
        return at_corners(pow, from(0, a), b);
    }
    if (fmod(b.least, 2) == 0) {
        return at_corners(pow, magnitude(a), b);
    }
    return b.least < 0 && holds(a, 0) ? ANY : at_corners(pow, a, b);
}

static LwfrInterval remainder_of(LwfrOp op, LwfrInterval a, LwfrInterval b) {
    double (*whole)(double) = op == OP_MOD ? floor : op == OP_FMOD ? trunc : rint;
    LwfrInterval periods =
        holds(b, 0) ? ANY : at_ends(whole, at_corners(lwfr_operations[OP_DIVIDE].binary, a, b));
    if (periods.least == periods.greatest) {
        return at_corners(lwfr_operations[op].binary, a, b);
    }
    double most = magnitude(b).greatest;
    return (LwfrInterval){op == OP_MOD && b.least > 0 ? 0 : -most, most,
                          periods.greatest - periods.least <= NOISE_PERIODS};
}

static LwfrInterval sampled(const Item *item, LwfrInterval a, LwfrInterval b) {
    const LwfrOperation *operation = &lwfr_operations[item->node.op];
    LwfrInterval range = {INFINITY, -INFINITY, false};
    for (int i = 0; i < SAMPLES; i++) {
        double x = a.least + (a.greatest - a.least) * i / (SAMPLES - 1);
        double y = b.least + (b.greatest - b.least) * (i * 4 % SAMPLES) / (SAMPLES - 1);
        double value = operation->unary != NULL ? operation->unary(x) : operation->binary(x, y);
        range = hull(range, between(value, value));
    }
    return range;
}

static LwfrInterval apply(const Item *item, LwfrInterval a, LwfrInterval b) {
    LwfrOp op = item->node.op;
    const LwfrOperation *operation = &lwfr_operations[op];
    if (item->table != NULL) {
        return lwfr_table_bounds(item->table, op, a, b);
    }
    /* clang-format off */
    switch (op) {
    case OP_ADD: return between(a.least + b.least, a.greatest + b.greatest);
    case OP_SUBTRACT: return between(a.least - b.greatest, a.greatest - b.least);
    case OP_MULTIPLY: case OP_CHAIN:
        if (item->node.operands[0] == item->node.operands[1]) {
            a = magnitude(a);
            return between(a.least * a.least, a.greatest * a.greatest);
        }
        return at_corners(lwfr_operations[OP_CHAIN].binary, a, b);
    case OP_DIVIDE: return holds(b, 0) ? ANY : at_corners(operation->binary, a, b);
    case OP_MIN: case OP_MAX: case OP_FDIM: return at_corners(operation->binary, a, b);
    case OP_LESS: case OP_LESS_EQUAL: return steps(at_corners(operation->binary, a, b));
    case OP_EQUAL: case OP_NOT_EQUAL: {
        double value = operation->binary(a.least, b.least);
        bool fixed = (a.least == a.greatest && b.least == b.greatest) || a.greatest < b.least || b.greatest < a.least;
        return fixed ? between(value, value) : steps(between(0, 1));
    }
    case OP_SIGN: case OP_FLOOR: case OP_CEIL: case OP_TRUNC: case OP_ROUND: case OP_RINT:
        return steps(at_ends(operation->unary, a));
    case OP_ABS: case OP_COSH: return at_ends(operation->unary, magnitude(a));
    case OP_HYPOT: return at_corners(hypot, magnitude(a), magnitude(b));
    case OP_SQRT: case OP_LOG: case OP_LOG2: case OP_LOG10: return at_ends(operation->unary, from(0, a));
    case OP_NEGATE: case OP_EXP: case OP_EXP2: case OP_EXP10: case OP_EXPM1: case OP_LOG1P: case OP_CBRT:
    case OP_ASIN: case OP_ACOS: case OP_ATAN: case OP_SINH: case OP_TANH: case OP_ASINH: case OP_ACOSH:
    case OP_ATANH: case OP_ERF: case OP_ERFC:
        return at_ends(operation->unary, a);
    case OP_POW: case OP_RAISE: return power(a, b);
    case OP_SIN: return cosine(a, -M_PI / 2);
    case OP_COS: return cosine(a, 0);
    case OP_ATAN2: return holds(a, 0) && b.least <= 0 ? between(-M_PI, M_PI) : at_corners(atan2, a, b);
    case OP_MOD: case OP_FMOD: case OP_REMAINDER: return remainder_of(op, a, b);
    case OP_COPYSIGN: {
        LwfrInterval value = at_corners(copysign, magnitude(a), b);
        value.jumps = b.least < 0 && b.greatest >= 0;
        return value;
    }
    default: return sampled(item, a, b);
    }
    /* clang-format on */
}

static LwfrInterval choose(LwfrInterval condition, LwfrInterval yes, LwfrInterval no) {
    if (!holds(condition, 0) || condition.least == condition.greatest) {
        return holds(condition, 0) ? no : yes;
    }
    LwfrInterval either = hull(yes, no);
    either.jumps = condition.jumps || yes.jumps || no.jumps;
    return either;
}

void lwfr_enclosure_run(LwfrEnclosure *enclosure, const LwfrInterval *box, LwfrInterval *values) {
    Item *items = enclosure->items;
    for (Item *item = items; item < items + enclosure->length; item++) {
        const LwfrNode *node = &item->node;
        LwfrInterval a = items[node->operands[0]].value;
        LwfrInterval b = items[node->operands[1]].value;
        if (node->op == OP_INPUT) {
            item->value = box[node->data];
        } else if (node->op == OP_SELECT) {
            item->value = choose(a, b, items[node->operands[2]].value);
        } else if (node->op != OP_CONSTANT) {
            item->value = apply(item, a, b);
            item->value.jumps |= (a.jumps || b.jumps) && item->value.least != item->value.greatest;
        }
    }
    for (size_t i = 0; i < enclosure->root_count; i++) {
        values[i] = items[enclosure->roots[i]].value;
    }
}

static void list_items(const LwfrFormulas *formulas, const bool *reached, LwfrFormula *places,
                       LwfrEnclosure *enclosure) {
    for (LwfrFormula formula = LWFR_NO_FORMULA; formula < formulas->count; formula++) {
        if (formula != LWFR_NO_FORMULA && !reached[formula]) {
            continue;
        }
        LwfrNode node = formulas->nodes[formula];
        for (int i = 0; i < LWFR_MAX_OPERANDS; i++) {
            node.operands[i] = places[node.operands[i]];
        }
        places[formula] = (LwfrFormula)enclosure->length;
        enclosure->items[enclosure->length++] = (Item){
            .node = node,
            .table = lwfr_operation_has_table(node.op) ? formulas->tables[node.data] : NULL,
            .value = between(node.value, node.value),
        };
    }
}

LwfrStatus lwfr_enclosure_create(const LwfrFormulas *formulas, const LwfrFormula *roots,
                                 size_t count, LwfrEnclosure **enclosure, LwfrError *error) {
    bool *reached = lwfr_graph_reach(formulas, roots, count, NULL, 0);
    LwfrFormula *places = calloc((size_t)formulas->count, sizeof *places);
    size_t length = 1;
    for (LwfrFormula formula = 0; reached != NULL && formula < formulas->count; formula++) {
        length += reached[formula];
    }
    LwfrEnclosure *made = *enclosure =
        reached && places ? malloc(sizeof *made + length * sizeof(Item) + count * sizeof *roots)
                          : NULL;
    if (made != NULL) {
        *made =
            (LwfrEnclosure){.root_count = count, .roots = (LwfrFormula *)(made->items + length)};
        list_items(formulas, reached, places, made);
        for (size_t i = 0; i < count; i++) {
            made->roots[i] = places[roots[i]];
        }
    }
    free(reached);
    free(places);
    return made != NULL ? LWFR_OK : lwfr_graph_out_of_memory(error);
}

void lwfr_enclosure_destroy(LwfrEnclosure *enclosure) {
    free(enclosure);
}

size_t lwfr_enclosure_length(const LwfrEnclosure *enclosure) {
    return enclosure->length;
}
