/* The equation that a job types in. Each function takes the field `equation`, and does nothing
 * unless it is typed. They are listed in the order of their use. */
#ifndef LWFR_API_JOB_CUSTOM_H
#define LWFR_API_JOB_CUSTOM_H

#include "api/job.h"
#include "api/job/names.h"
#include "solver/equation/law.h"
#include "solver/equation/outputs.h"

/* What has been read of it. */
typedef struct {
    LwfrLawSpec spec;
    LwfrFormula terms[LWFR_MAX_VARIABLES]; /* of the source, that come with a library equation */
    int output_count;
    const char *output_names[LWFR_MAX_OUTPUTS];
    LwfrFormula outputs[LWFR_MAX_OUTPUTS], exact[LWFR_MAX_OUTPUTS];
} Custom;

extern const char *const custom_flux_keys[LWFR_AXES], *const custom_speed_keys[LWFR_AXES];

/* Whether it is typed into the job itself. */
bool custom_is(const LwfrEquation *equation);

/* Whether it can name a column or an array in every format of the results. If not, says why. */
bool custom_check_name(const Field *field, const char *name, const char *kind);

/* The index of a name, or -1. */
int custom_find_name(const char *const *names, int count, const char *name);

/* If the variables are at fault, the equation has none. */
void custom_read_variables(Field *field, LwfrEquation *equation, Custom *custom);

/* This needs the domain. */
void custom_read_formulas(Names *names, const Field *field, LwfrJob *job, Custom *custom);

/* The steps of those two that concern `primitive` and `conserved`. The first returns whether the
 * names are valid. */
bool custom_read_primitive_names(const Field *field, LwfrEquation *equation, int count);
void custom_read_conversions(Names *names, const Field *field, const LwfrProblem *problem,
                             LwfrLawSpec *spec);

/* Rewrites all formulas of the state in terms of the conserved variables. */
LwfrStatus custom_eliminate_primitives(LwfrProblem *problem, Custom *custom, LwfrError *error);

/* Refuses a wall across an axis whose odd variables are not listed. */
void custom_check_walls(const Field *field, const LwfrProblem *problem);

/* Gives a job without mistakes its law, and tries that on the data. `work` is what a point of the
 * data costs. */
void custom_build(const Field *field, Custom *custom, double work, LwfrJob *job);

#endif
