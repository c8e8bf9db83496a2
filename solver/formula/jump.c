/* Boxes are halved again and again, keeping those with a possible jump whose range is widest. The
 * range of a continuous formula shrinks with them. */
#include "solver/formula/jump.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solver/formula/graph.h"
#include "solver/try.h"

enum { KEPT = 32, HALVINGS = 32 };

/* Of the formula's range on the whole box. */
static const double LEAST_JUMP = 1e-6;

typedef struct {
    LwfrInterval inputs[LWFR_INPUT_T + 1];
    double range;
} Box;

static bool is_stepped(LwfrOp op) {
    return (op >= OP_LESS && op <= OP_SELECT) || op == OP_SIGN || op == OP_ATAN2 ||
           (op >= OP_FLOOR && op <= OP_COPYSIGN);
}

bool lwfr_formula_may_jump(const LwfrFormulas *formulas, LwfrFormula formula) {
    bool *reached = lwfr_graph_reach(formulas, &formula, 1, NULL, 0);
    bool found = reached == NULL;
    for (LwfrFormula at = LWFR_NO_FORMULA + 1; !found && at <= formula; at++) {
        const LwfrNode *node = &formulas->nodes[at];
        found = reached[at] && is_stepped(node->op) && (node->inputs & LWFR_USES_SPACE);
    }
    free(reached);
    return found;
}

/* The range is 0 where it cannot jump. */
static void measure(LwfrEnclosure *enclosure, Box *box) {
    LwfrInterval value;
    lwfr_enclosure_run(enclosure, box->inputs, &value);
    box->range = value.jumps && value.greatest > value.least ? value.greatest - value.least : 0;
}

static int by_falling_range(const void *a, const void *b) {
    double ranges[] = {((const Box *)a)->range, ((const Box *)b)->range};
    return (ranges[0] < ranges[1]) - (ranges[0] > ranges[1]);
}

/* Returns how many are kept. */
static size_t halve(LwfrEnclosure *enclosure, int axis, Box *boxes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        LwfrInterval *along = &boxes[i].inputs[axis];
        boxes[count + i] = boxes[i];
        along->greatest = boxes[count + i].inputs[axis].least =
            0.5 * (along->least + along->greatest);
        measure(enclosure, &boxes[i]);
        measure(enclosure, &boxes[count + i]);
    }
    qsort(boxes, 2 * count, sizeof *boxes, by_falling_range);
    size_t kept = 0;
    while (kept < KEPT && kept < 2 * count && boxes[kept].range > 0) {
        kept++;
    }
    return kept;
}

LwfrStatus lwfr_formula_find_jump(const LwfrFormulas *formulas, LwfrFormula formula,
                                  const LwfrInterval *box, bool *jumps, LwfrError *error) {
    *jumps = false;
    if (!lwfr_formula_may_jump(formulas, formula)) {
        return LWFR_OK;
    }
    LwfrEnclosure *enclosure = NULL;
    LWFR_TRY(lwfr_enclosure_create(formulas, &formula, 1, &enclosure, error));
    Box boxes[2 * KEPT];
    size_t count = 1;
    double widest = 0;
    memcpy(boxes[0].inputs, box, sizeof boxes[0].inputs);
    for (int turn = 0; count > 0 && turn < HALVINGS * LWFR_AXES; turn++) {
        if (lwfr_formula_inputs(formulas, formula) & LWFR_USES(LWFR_INPUT_X + turn % LWFR_AXES)) {
            count = halve(enclosure, turn % LWFR_AXES, boxes, count);
            widest = widest == 0 && isfinite(boxes[0].range) ? boxes[0].range : widest;
        }
    }
    *jumps = count > 0 && boxes[0].range > LEAST_JUMP * widest;
    lwfr_enclosure_destroy(enclosure);
    return LWFR_OK;
}
