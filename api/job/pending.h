/* Options whose names are settled but which are not built. They are refused, never ignored. */
#ifndef LWFR_API_JOB_PENDING_H
#define LWFR_API_JOB_PENDING_H

#include "api/job/field.h"

/* Refuses a count of ranks above 1. */
void pending_refuse_parallel(const Field *field, int count);

#endif
