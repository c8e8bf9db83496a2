/* Measured profiles, which formulas call like functions: linear between their rows, and constant
 * beyond them. A table never changes once it is made, so the pool and its programs share it. */
#ifndef LWFR_SOLVER_FORMULA_TABLE_H
#define LWFR_SOLVER_FORMULA_TABLE_H

#include "solver/formula/formula.h"

enum { LWFR_MAX_TABLES = 64 };

typedef struct LwfrTable LwfrTable;

/* Gives the pool one more table, numbered from 0, whose name no function or other table has. A
 * formula that calls it before it is filled is refused. */
LwfrStatus lwfr_table_declare(LwfrFormulas *formulas, const char *name, int *number,
                              LwfrError *error);

/* Copies x[rows], which strictly rises or strictly falls, and values[rows]. There is at least one
 * row. */
LwfrStatus lwfr_table_fill(LwfrFormulas *formulas, int number, const double *x,
                           const double *values, size_t rows, LwfrError *error);

/* The number of the table with that name, or -1. */
int lwfr_table_find(const LwfrFormulas *formulas, const char *name);

LwfrTable *lwfr_table_retain(LwfrTable *table);
void lwfr_table_release(LwfrTable *table);

/* Replaces each of points[count] by the value there, or by the slope. Exactly on a row the slope is
 * the mean of the two sides. NaN stays NaN. */
void lwfr_table_values(const LwfrTable *table, double *points, size_t count);
void lwfr_table_slopes(const LwfrTable *table, double *points, size_t count);

#endif
