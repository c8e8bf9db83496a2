/* The formula language: parsing, and symbolic work on the result.
 *
 * A problem's formulas live in one pool, as a graph in which equal subexpressions are one node and
 * constant ones are folded. Building adds to the pool, so it is not thread-safe. */
#ifndef LWFR_SOLVER_FORMULA_FORMULA_H
#define LWFR_SOLVER_FORMULA_FORMULA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "solver/status.h"

enum { LWFR_AXES = 3, LWFR_MAX_VARIABLES = 64 };

/* The nodes in a pool, and the depth and tokens of a parse together with those nested in it. */
enum {
    LWFR_MAX_FORMULA_NODES = 200000,
    LWFR_MAX_FORMULA_NESTING = 256,
    LWFR_MAX_FORMULA_TOKENS = 500000,
};

typedef struct LwfrFormulas LwfrFormulas;

/* A node of a pool. Equal handles are equal expressions. */
typedef int32_t LwfrFormula;
enum { LWFR_NO_FORMULA = 0 };

/* What a formula can depend on. Variable v is LWFR_INPUT_CONSERVED + v or
 * LWFR_INPUT_PRIMITIVE + v. */
enum {
    LWFR_INPUT_X,
    LWFR_INPUT_Y,
    LWFR_INPUT_Z,
    LWFR_INPUT_T,
    LWFR_INPUT_CONSERVED,
    LWFR_INPUT_PRIMITIVE = LWFR_INPUT_CONSERVED + LWFR_MAX_VARIABLES,
    LWFR_INPUT_COUNT = LWFR_INPUT_PRIMITIVE + LWFR_MAX_VARIABLES,
};

/* A set of inputs. There are more inputs than bits, so the last primitive variables share theirs
 * with the first. Numbers from LWFR_INPUT_COUNT on have bits too, for inputs of the caller's own.
 */
__extension__ typedef unsigned __int128 LwfrInputs;
enum { LWFR_PRIMITIVE_BITS = 48 };

static inline int lwfr_input_bit(int input) {
    if (input >= LWFR_INPUT_COUNT) {
        return input - (LWFR_MAX_VARIABLES - LWFR_PRIMITIVE_BITS);
    }
    return input < LWFR_INPUT_PRIMITIVE + LWFR_PRIMITIVE_BITS ? input : input - LWFR_PRIMITIVE_BITS;
}

#define LWFR_USES(input) ((LwfrInputs)1 << lwfr_input_bit(input))
#define LWFR_USES_SPACE (LWFR_USES(LWFR_INPUT_T) - LWFR_USES(LWFR_INPUT_X))
#define LWFR_USES_TIME LWFR_USES(LWFR_INPUT_T)
#define LWFR_USES_CONSERVED (LWFR_USES(LWFR_INPUT_PRIMITIVE) - LWFR_USES(LWFR_INPUT_CONSERVED))
#define LWFR_USES_PRIMITIVE (LWFR_USES(LWFR_INPUT_COUNT) - LWFR_USES(LWFR_INPUT_PRIMITIVE))
#define LWFR_USES_STATE (LWFR_USES_CONSERVED | LWFR_USES_PRIMITIVE)

/* A gradient that has been kept: see gradient.h. */
#define LWFR_USES_GRADIENT ((LwfrInputs)1 << 127)

/* The names that a formula may use besides `pi` and the functions. */
typedef struct {
    /* Gives the formula that `name` stands for, and may call lwfr_formula_parse to make it. Returns
     * LWFR_OK with LWFR_NO_FORMULA for an unknown name; any other status ends the parse with it. */
    LwfrStatus (*resolve)(void *context, const char *name, LwfrFormula *formula, LwfrError *error);
    void *context;
    /* The names worth suggesting in place of an unknown one. */
    const char *const *names;
    size_t name_count;
    /* Is told the number of each table that is called. It may be NULL. */
    void (*note_table)(void *context, int number);
    /* Whether gradients of the state, and of what may jump, are allowed and kept. */
    bool keeps_gradients;
} LwfrScope;

LwfrStatus lwfr_formulas_create(LwfrFormulas **formulas, LwfrError *error);
void lwfr_formulas_destroy(LwfrFormulas *formulas);

/* Parses UTF-8 text. A message names the cause and the column, counted in characters from 1.
 * `scope` may be NULL. */
LwfrStatus lwfr_formula_parse(LwfrFormulas *formulas, const char *text, const LwfrScope *scope,
                              LwfrFormula *formula, LwfrError *error);

LwfrStatus lwfr_formula_constant(LwfrFormulas *formulas, double value, LwfrFormula *formula,
                                 LwfrError *error);

/* A constant whose value does not shape the formulas around it: 1*x and x^2 are simplified only if
 * the 1 and the 2 are literals. So code that is generated from them serves every value. */
LwfrStatus lwfr_formula_parameter(LwfrFormulas *formulas, double value, LwfrFormula *formula,
                                  LwfrError *error);

/* The formula that is just that input. Every pool holds these from the start. */
LwfrFormula lwfr_formula_input(int input);

/* The exact partial derivative by an input. A step counts as flat, and a kink of abs, min or max
 * takes the mean of its two slopes. */
LwfrStatus lwfr_formula_derive(LwfrFormulas *formulas, LwfrFormula formula, int input,
                               LwfrFormula *derivative, LwfrError *error);

/* The inputs that it depends on: none for a constant, and for LWFR_NO_FORMULA. */
LwfrInputs lwfr_formula_inputs(const LwfrFormulas *formulas, LwfrFormula formula);

/* Whether it is a constant, and if so its value. */
bool lwfr_formula_is_constant(const LwfrFormulas *formulas, LwfrFormula formula, double *value);

/* Whether it is LWFR_NO_FORMULA, or a constant whose value is 0. */
bool lwfr_formula_is_zero(const LwfrFormulas *formulas, LwfrFormula formula);

/* Finds the work that can be done ahead: the largest subexpressions of `roots` (a root may be one)
 * that depend on space and on no input outside `known`, leaving out the bare inputs. Writes at most
 * `capacity` distinct ones to `parts`, the costliest first, and their number to `count`. */
LwfrStatus lwfr_formula_hoist(const LwfrFormulas *formulas, const LwfrFormula *roots,
                              size_t root_count, LwfrInputs known, LwfrFormula *parts,
                              size_t capacity, size_t *count, LwfrError *error);

/* Whether a user's name would hide `pi` or a function. */
bool lwfr_formula_is_reserved(const char *name);

#endif
