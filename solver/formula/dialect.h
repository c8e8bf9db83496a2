/* What people write who come from Fortran, Python, NumPy, MATLAB or a paper. None of these names is
 * reserved: the parser turns to them only when the job has no such name of its own. */
#ifndef LWFR_SOLVER_FORMULA_DIALECT_H
#define LWFR_SOLVER_FORMULA_DIALECT_H

#include <stdbool.h>
#include <stddef.h>

enum { LWFR_MAX_DEFINED_ARITY = 3 };

/* A function that is a formula of its arguments a, b and c. */
typedef struct {
    const char *name;
    const char *formulas[LWFR_MAX_DEFINED_ARITY + 1]; /* by the number of arguments, or NULL */
} LwfrDefinition;

/* NULL past the last. */
const LwfrDefinition *lwfr_definition_at(size_t index);
const LwfrDefinition *lwfr_definition_find(const char *name);

/* What to write for a name that means something elsewhere, or NULL. */
const char *lwfr_dialect_advice(const char *name, bool called);

/* The length of a module's prefix, such as "np.", at the start of the text; or 0. */
size_t lwfr_dialect_prefix(const char *text);

/* Whether the first `length` bytes spell a physical unit, such as "ns". */
bool lwfr_dialect_is_unit(const char *text, size_t length);

#endif
