/* The names that a job's formulas may use, and the fields that hold formulas. */
#ifndef LWFR_API_JOB_NAMES_H
#define LWFR_API_JOB_NAMES_H

#include "api/job/field.h"
#include "solver/problem.h"

typedef struct Names Names;

/* Takes in the job's `parameters`, once the problem has its pool and its equation's variables
 * (none, if the equation is at fault). The field must outlive the names. NULL without memory. */
Names *names_create(const LwfrProblem *problem, Field *parameters);
void names_destroy(Names *names);

/* A formula that uses a key of this object is told why it cannot. It may be NULL. */
void names_note_outputs(Names *names, const json_t *outputs);

bool names_is_identifier(const char *name);

/* Whether it is `pi`, a function, or a coordinate or spacing that every job has. */
bool names_is_built_in(const char *name);

/* Whether the field's key is free to name a `kind` of thing, such as "table". If not, says why. */
bool names_check_new(const Names *names, const Field *field, const char *kind);

/* Makes a parameter stand for a formula that has been read elsewhere. */
void names_define(Names *names, const char *name, LwfrFormula formula);

/* Lets formulas OF_RESULTS use an output or a field. The field only takes a lack of memory. */
void names_add_result(Names *names, const Field *field, const char *name, LwfrFormula formula);

/* What a parameter, a variable or a constraint of that name stands for, if there is one. */
LwfrFormula names_meaning(const Names *names, const char *name);

/* Gives dx, dy and dz their values, once the problem has its axes, and checks every parameter. */
void names_settle(Names *names);

/* What a formula may depend on. */
typedef enum {
    OF_NOTHING,
    OF_MESH,
    OF_PLACE,
    OF_PLACE_AND_TIME,
    OF_STATE_ALONE,
    OF_STATE,   /* and of place and time */
    OF_SLOPES,  /* and of its gradients, which are kept: see solver/formula/gradient.h */
    OF_RESULTS, /* and of the constraints, and of what names_add_result has named */
} Reach;

/* Reads a number or a formula. Gives LWFR_NO_FORMULA if it is absent or wrong. */
LwfrFormula names_formula(Names *names, const Field *field, Reach reach);

typedef struct {
    double least, most;
    bool exclusive; /* of `least` */
} Range;

/* Reads a number or a constant formula into `value`, which holds the default. That is kept if the
 * field is absent. Returns false, leaving `value` alone, after a mistake. */
bool names_real(Names *names, const Field *field, Range range, double *value);

typedef struct {
    const Field *field; /* NULL if there is none */
    bool used;          /* by a formula read so far */
    double value;       /* NaN unless it is a constant */
    LwfrFormula formula;
} Namesake;

/* The parameter with that name, or else with that name in any letter case. */
Namesake names_namesake(const Names *names, const char *name);

/* Sets a key in `unused` for each parameter, and each key of `tables`, that nothing uses but such
 * parameters. False without memory. */
bool names_list_unused(const Names *names, json_t *tables, json_t *unused);

#endif
