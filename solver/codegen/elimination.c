/* Gaussian elimination, planned once for all points. Unknowns that depend on each other form a
 * block, and the blocks are solved one after the other, so nothing fills in between them.
 *
 * The numbers lie in one array of slots: the right side, the diagonal, the other entries, and then
 * those that fill in. Pivots are on the diagonal, since lanes must all do the same. That suits
 * I - h J where the source damps or rotates, and Newton's next round repairs any digits lost. */
#include "solver/codegen/elimination.h"

#include <limits.h>

/* A larger function is not inlined, and a longer plan stays a loop. */
enum { MAX_INLINED_SIZE = 200, MAX_UNROLLED_OPERATIONS = 1000 };

/* NOLINTNEXTLINE(bugprone-macro-parentheses): `i` is being declared. */
#define MEMBERS(i, set) for (int i = next_member(set, 0); i >= 0; i = next_member(set, i + 1))

typedef uint64_t Set;

typedef struct {
    LwfrCode *code;
    int count, slot_count, operation_count;
    Set rows[LWFR_MAX_VARIABLES];
    int slots[LWFR_MAX_VARIABLES][LWFR_MAX_VARIABLES];
} Plan;

static Set only(int member) {
    return (Set)1 << member;
}

static int next_member(Set set, int from) {
    return from < LWFR_MAX_VARIABLES && set >> from != 0 ? from + __builtin_ctzll(set >> from) : -1;
}

static int slot(Plan *plan, int i, int j) {
    if (!(plan->rows[i] & only(j))) {
        plan->rows[i] |= only(j);
        plan->slots[i][j] = plan->slot_count++;
    }
    return plan->slots[i][j];
}

static void emit(Plan *plan, const char *kind, int to, int x, int y) {
    lwfr_code_print(plan->code, "{%s, %d, %d, %d},\n", kind, to, x, y);
    plan->operation_count++;
}

/* The rows among `left` that have an entry in column j. */
static Set column(const Plan *plan, Set left, int j) {
    Set found = 0;
    MEMBERS(i, left) {
        found |= (plan->rows[i] >> j & 1) << i;
    }
    return found;
}

/* Markowitz's rule: the one that can fill in least. */
static int choose_pivot(const Plan *plan, Set left) {
    int pivot = 0;
    int least = INT_MAX;
    MEMBERS(k, left) {
        int fill = (__builtin_popcountll(plan->rows[k] & left) - 1) *
                   (__builtin_popcountll(column(plan, left, k)) - 1);
        pivot = fill < least ? k : pivot;
        least = fill < least ? fill : least;
    }
    return pivot;
}

/* Divides row k by its pivot, and takes it out of the rows that are left. */
static void eliminate(Plan *plan, int k, Set left) {
    int pivot = slot(plan, k, k);
    emit(plan, "INVERT", pivot, 0, 0);
    emit(plan, "SCALE", k, pivot, 0);
    MEMBERS(j, plan->rows[k] & left) {
        emit(plan, "SCALE", slot(plan, k, j), pivot, 0);
    }
    MEMBERS(i, column(plan, left, k)) {
        emit(plan, "SUBTRACT", i, slot(plan, i, k), k);
        MEMBERS(j, plan->rows[k] & left) {
            emit(plan, "SUBTRACT", slot(plan, i, j), slot(plan, i, k), slot(plan, k, j));
        }
    }
}

/* Takes the unknowns that have been found to the right side of row i. */
static void substitute(Plan *plan, int i, Set found) {
    MEMBERS(j, plan->rows[i] & found) {
        emit(plan, "SUBTRACT", i, slot(plan, i, j), j);
    }
}

static void solve_block(Plan *plan, Set block) {
    int order[LWFR_MAX_VARIABLES];
    int size = 0;
    MEMBERS(i, block) {
        substitute(plan, i, ~block);
    }
    for (Set left = block; left != 0; size++) {
        order[size] = choose_pivot(plan, left);
        left &= ~only(order[size]);
        eliminate(plan, order[size], left);
    }
    for (Set found = 0; size > 0; size--) {
        substitute(plan, order[size - 1], found);
        found |= only(order[size - 1]);
    }
}

/* An unknown needs more others than any that it needs does, unless both are in one block. */
static void solve_blocks(Plan *plan) {
    Set needs[LWFR_MAX_VARIABLES] = {0};
    Set solved = 0;
    for (int i = 0; i < plan->count; i++) {
        needs[i] = plan->rows[i];
    }
    for (int k = 0; k < plan->count; k++) {
        for (int i = 0; i < plan->count; i++) {
            needs[i] |= needs[i] & only(k) ? needs[k] : 0;
        }
    }
    for (int size = 1; size <= plan->count; size++) {
        for (int i = 0; i < plan->count; i++) {
            if (__builtin_popcountll(needs[i]) == size && !(solved & only(i))) {
                solve_block(plan, needs[i] & ~solved);
                solved |= needs[i];
            }
        }
    }
}

static void write_function(LwfrCode *code, const LwfrJacobian *jacobian, const char *name,
                           const LwfrFormula *roots, size_t count) {
    lwfr_code_print(code,
                    "%s void %s(const LwfrBindings *bindings, const Vec *u, const Vec *at, "
                    "double t, const Vec *parts, Vec *restrict out) {\n",
                    lwfr_code_size(code, roots, count) <= MAX_INLINED_SIZE ? "INLINE" : "SHARED",
                    name);
    lwfr_code_statements_with(code, roots, count, jacobian->coefficients.formulas,
                              (size_t)jacobian->coefficients.count);
    lwfr_code_print(code, "}\n");
}

void lwfr_elimination_write(LwfrCode *code, const LwfrJacobian *jacobian) {
    int count = jacobian->count;
    Plan plan = {.code = code, .count = count, .slot_count = count};
    LwfrFormula roots[LWFR_MAX_VARIABLES * (LWFR_MAX_VARIABLES + 1)] = {0};
    lwfr_code_print(code, "static const int UNKNOWN[] = {");
    for (int i = 0; i < count; i++) {
        lwfr_code_print(code, "%d, ", jacobian->variables[i]);
        roots[i] = jacobian->terms[i];
        roots[slot(&plan, i, i)] = jacobian->slopes[i][i];
    }
    for (int i = 0; i < count; i++) {
        MEMBERS(j, jacobian->pattern[i]) {
            roots[slot(&plan, i, j)] = jacobian->slopes[i][j];
        }
    }
    size_t computed = (size_t)plan.slot_count;
    lwfr_code_print(code, "0};\nenum { INVERT, SCALE, SUBTRACT };\n"
                          "static const struct { short kind, to, x, y; } ELIMINATION[] = {\n");
    solve_blocks(&plan);
    lwfr_code_print(code,
                    "{0}};\nenum { UNKNOWNS = %d, COMPUTED = %zu, SLOTS = %d, OPERATIONS = %d };\n",
                    count, computed, plan.slot_count, plan.operation_count);
    lwfr_code_print(code, "#define PLANNED(i, count) %s EACH (i, count)\n",
                    plan.operation_count <= MAX_UNROLLED_OPERATIONS ? "UNROLL_FULLY" : "");
    lwfr_code_share_divisors(code, roots, computed);
    write_function(code, jacobian, "source_alone", roots, (size_t)count);
    write_function(code, jacobian, "source_and_slopes", roots, computed);
}
