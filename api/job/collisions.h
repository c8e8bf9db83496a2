/* `source.collisions`: the pressure tensor of Ten Moment relaxes to its isotropic part. */
#ifndef LWFR_API_JOB_COLLISIONS_H
#define LWFR_API_JOB_COLLISIONS_H

#include "api/job/names.h"

/* Reads the rate, and adds what it does to the source's terms. */
void collisions_read(Names *names, const Field *field, LwfrProblem *problem);

#endif
