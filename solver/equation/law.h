/* An equation that is typed into a job or comes from the library, as formulas. The kernel is
 * generated from them, and all else asks the interpreter. */
#ifndef LWFR_SOLVER_EQUATION_LAW_H
#define LWFR_SOLVER_EQUATION_LAW_H

#include "solver/equation/outputs.h"

#define LWFR_LAW_NAME "custom"

/* Formulas of the conserved variables. Fluxes and speeds may also use the place and the time. */
typedef struct {
    int dimensions, variable_count, constraint_count;
    LwfrFormula flux[LWFR_AXES][LWFR_MAX_VARIABLES];
    LwfrFormula speed[LWFR_AXES];
    LwfrFormula hoop[LWFR_MAX_VARIABLES]; /* in radial geometry */
    LwfrFormula constraints[LWFR_MAX_CONSTRAINTS];
    LwfrFormula sensor;
    /* The variables' natural magnitudes, where the data cannot tell them. */
    bool has_sizes;
    LwfrFormula sizes[LWFR_MAX_VARIABLES];
    /* In `conserved`, the inputs that are otherwise the conserved variables stand for the primitive
     * ones. Without primitive variables, both lists are just the inputs. */
    bool has_primitives;
    LwfrFormula primitive[LWFR_MAX_VARIABLES], conserved[LWFR_MAX_VARIABLES];
    /* The variable `depth` may be zero, and there are no waves then. With a bed, the quantity of
     * every product is that variable plus a formula of the place. */
    bool has_vacuum, has_bed;
    int depth;
} LwfrLawSpec;

struct LwfrLaw {
    LwfrLawSpec spec;
    LwfrInputs inputs; /* of the fluxes and speeds */
    LwfrQuery flux[LWFR_AXES], speed[LWFR_AXES], constraints, primitive, conserved;
    LwfrOutputs outputs;
};

LwfrStatus lwfr_law_create(const LwfrFormulas *formulas, const LwfrLawSpec *spec, LwfrLaw **law,
                           LwfrError *error);
void lwfr_law_destroy(LwfrLaw *law);

/* Makes `equation` stand for the law, but for its names, its scales and `odd`. */
void lwfr_law_describe(const LwfrLaw *law, LwfrEquation *equation);

#endif
