/* An equation as everything outside the kernels sees it: names, and conversions of one state. */
#ifndef LWFR_SOLVER_EQUATION_EQUATION_H
#define LWFR_SOLVER_EQUATION_EQUATION_H

#include <stdbool.h>
#include <stddef.h>

#include "solver/formula/formula.h"

enum { LWFR_MAX_CONSTRAINTS = 16, LWFR_MAX_CONSTANTS = 4 };

/* A number that a job may set, such as gamma. */
typedef struct {
    const char *name, *meaning;
    double value;
    double above; /* it must be greater than this */
} LwfrConstant;

/* A flux, as a multiple of a conserved variable or of a nonlinear part. The parts are numbered on
 * from the variables. */
typedef struct {
    int term;
    double factor;
} LwfrFluxTerm;

/* What a typed equation's formulas cannot say about magnitudes. It comes from the job's data. */
typedef struct {
    /* Positive. A variable's size is the larger of this and its own magnitude. */
    double size[LWFR_MAX_VARIABLES];
    /* What the data and their fluxes could make of a variable; 0 if they do not tell. */
    double reach[LWFR_MAX_VARIABLES];
    /* Variations of the sensor that are small beside this are no shock, even where it is zero. */
    double sensor;
    /* For a bound that the solution may touch, the magnitude of the terms in its constraint, to
     * which rounding errors are relative. It is 0 for a constraint that stays positive. */
    double bound[LWFR_MAX_CONSTRAINTS];
    /* The range of the data under a scalar flux that is not convex there, or else 0. */
    double nonconvex_range;
} LwfrScales;

/* Limiters let a constraint fall this part of its `bound` below zero, and a step is accepted down
 * to the second. Between the two is room for the rounding errors of millions of steps. */
#define LWFR_BOUND_SLACK 0x1p-46
#define LWFR_BOUND_TOLERANCE 0x1p-33

/* The `bound` of a depth, which may be zero but no less. */
#define LWFR_VACUUM_BOUND 0x1p-700

typedef struct LwfrEquation LwfrEquation;
typedef struct LwfrLaw LwfrLaw;

/* A problem holds its own copy, with the job's values in `constants`. */
struct LwfrEquation {
    const char *name, *title;
    bool typed;     /* given by formulas, in the job or in the library */
    int components; /* of a built-in equation's velocity */
    int variable_count;
    const char *conserved[LWFR_MAX_VARIABLES];
    const char *primitive[LWFR_MAX_VARIABLES];
    bool defaults_to_zero[LWFR_MAX_VARIABLES]; /* per primitive variable */
    bool odd[LWFR_AXES]
            [LWFR_MAX_VARIABLES]; /* per axis, the conserved variables that a wall negates */
    int constraint_count;
    const char *constraint[LWFR_MAX_CONSTRAINTS];         /* as keys in results: "det_p" */
    const char *constraint_meaning[LWFR_MAX_CONSTRAINTS]; /* in messages */
    int constant_count;
    LwfrConstant constants[LWFR_MAX_CONSTANTS];

    /* A built-in equation has none of these. */
    const LwfrLaw *law;
    LwfrScales scales;
    const char *needs_walls; /* the condition on its settings that rules out open sides, or NULL */
    const struct LwfrBindings *bindings; /* of its generated code, in a kernel's copy */

    void (*to_primitive)(const LwfrEquation *equation, const double *conserved, double *primitive);
    void (*to_conserved)(const LwfrEquation *equation, const double *primitive, double *conserved);
    /* A state is admissible where all these values are positive. */
    void (*constraints)(const LwfrEquation *equation, const double *conserved, double *values);

    void (*flux)(const LwfrEquation *equation, const double *conserved, const double *place,
                 double t, int axis, double *flux);
    double (*wave_speed)(const LwfrEquation *equation, const double *conserved, const double *place,
                         double t, int axis);
    /* Of a built-in equation: adds the source due to a potential's slope along an axis. */
    void (*add_force)(const LwfrEquation *equation, const double *conserved, int axis, double slope,
                      double *source);
};

/* The built-in equations with their default constants, or NULL past the last. */
const LwfrEquation *lwfr_equation_at(size_t index);

/* The same with 2 or 3 components of velocity. */
const LwfrEquation *lwfr_equation_with(size_t index, int components);

#endif
