/* Measured data, which formulas call like functions of one or two arguments: linear along each
 * between the rows, and constant beyond them. A table never changes once it is made, so the pool
 * and its programs share it. */
#ifndef LWFR_SOLVER_FORMULA_TABLE_H
#define LWFR_SOLVER_FORMULA_TABLE_H

#include "solver/formula/interval.h"
#include "solver/formula/operation.h"

/* A job's own, and one for each axis and variable of the frame that it starts from. */
enum {
    LWFR_MAX_NAMED_TABLES = 64,
    LWFR_MAX_TABLES = LWFR_MAX_NAMED_TABLES + LWFR_AXES + LWFR_MAX_VARIABLES
};

typedef struct LwfrTable LwfrTable;

/* The places along an axis strictly rise or strictly fall, and there is at least one. */
typedef struct {
    size_t count[2];
    const double *places[2]; /* the second is NULL for a table of one argument */
    const double *values;    /* [count[1]][count[0]] */
} LwfrTableData;

/* Gives the pool one more table, numbered from 0, whose name no function or other table has. A
 * formula that calls it before it is filled is refused. */
LwfrStatus lwfr_table_declare(LwfrFormulas *formulas, const char *name, int *number,
                              LwfrError *error);

/* Copies the data. NULL gives a stand-in for a table at fault, which is 1 for any arguments. */
LwfrStatus lwfr_table_fill(LwfrFormulas *formulas, int number, const LwfrTableData *data,
                           LwfrError *error);

/* The number of the table with that name, or -1. */
int lwfr_table_find(const LwfrFormulas *formulas, const char *name);

/* 0 for a stand-in. */
int lwfr_table_arity(const LwfrTable *table);

LwfrTable *lwfr_table_retain(LwfrTable *table);
void lwfr_table_release(LwfrTable *table);

/* Replaces each of a[count] by what the operation gives there: the value, or a slope. Exactly on a
 * row the slope is the mean of the two sides. b[count] are the second arguments, if it has those.
 * NaN gives NaN. */
void lwfr_table_read(const LwfrTable *table, LwfrOp op, double *a, const double *b, size_t count);

/* What an operation on the table can give for operands within those intervals. */
LwfrInterval lwfr_table_bounds(const LwfrTable *table, LwfrOp op, LwfrInterval a, LwfrInterval b);

#endif
