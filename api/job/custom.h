/* The equation that a job types in. Each function takes the field `equation`, and does nothing
 * unless its type is "custom". They are listed in the order of their use. */
#ifndef LWFR_API_JOB_CUSTOM_H
#define LWFR_API_JOB_CUSTOM_H

#include "api/job.h"
#include "api/job/names.h"
#include "solver/equation/law.h"
#include "solver/equation/outputs.h"

/* What has been read of it. */
typedef struct {
    LwfrLawSpec spec;
    int output_count;
    const char *output_names[LWFR_MAX_OUTPUTS];
    LwfrFormula outputs[LWFR_MAX_OUTPUTS], exact[LWFR_MAX_OUTPUTS];
} Custom;

bool custom_is(const LwfrEquation *equation);

/* If the variables are at fault, the equation has none. */
void custom_read_variables(Field *field, LwfrEquation *equation);

/* This needs the domain. */
void custom_read_formulas(Names *names, const Field *field, LwfrJob *job, Custom *custom);

/* Refuses a wall across an axis whose odd variables are not listed. */
void custom_check_walls(const Field *field, const LwfrProblem *problem);

/* Gives a job without mistakes its law, and tries that on the data. `work` is what a point of the
 * data costs. */
void custom_build(const Field *field, Custom *custom, double work, LwfrJob *job);

#endif
