/* An equation from the library. Its file is read like a custom equation, but with names of its own:
 * only its settings come from the job. */
#ifndef LWFR_API_JOB_LIBRARY_H
#define LWFR_API_JOB_LIBRARY_H

#include "api/job/custom.h"

/* Both take the field `equation`, and stand for the functions of custom.h. */
void library_read_variables(Field *field, size_t index, LwfrJob *job, Custom *custom);
void library_read_formulas(Names *names, Field *field, LwfrJob *job, Custom *custom);

/* Refuses open sides where the settings rule them out. */
void library_check_sides(const Field *root, const LwfrProblem *problem);

#endif
