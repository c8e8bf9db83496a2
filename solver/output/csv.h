/* Tables of numbers. */
#ifndef LWFR_SOLVER_OUTPUT_CSV_H
#define LWFR_SOLVER_OUTPUT_CSV_H

#include "solver/output/folder.h"

enum { LWFR_MAX_COLUMNS = 7424 };

/* The names must need no quoting. */
LwfrStatus lwfr_csv_header(LwfrFile *file, const char *const *names, int count, LwfrError *error);

LwfrStatus lwfr_csv_row(LwfrFile *file, const double *values, int count, LwfrError *error);

#endif
