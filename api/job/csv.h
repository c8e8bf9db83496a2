/* Columns of numbers from the text of a CSV file, as people save it. What could be read in two ways
 * is refused, with its row. */
#ifndef LWFR_API_JOB_CSV_H
#define LWFR_API_JOB_CSV_H

#include "solver/status.h"

#include <stddef.h>

enum { CSV_MAX_COLUMNS = 3 };

typedef struct {
    int count;                          /* 0 for all that the text has, if those are two or three */
    const char *names[CSV_MAX_COLUMNS]; /* in the header; or NULL, and then */
    int numbers[CSV_MAX_COLUMNS];       /* counted from 1 */
} CsvChoice;

typedef struct {
    size_t line; /* counted from 1 */
    double values[CSV_MAX_COLUMNS];
} CsvRecord;

typedef struct {
    int columns;
    size_t count;
    CsvRecord *records;
    char header[160]; /* its names, quoted, for messages; it may be empty */
} CsvTable;

/* The caller frees `records` either way. */
LwfrStatus csv_read(const char *text, const CsvChoice *choice, CsvTable *table, LwfrError *error);

#endif
