/* The lines, cells and numbers of a CSV text. Nothing here copies or allocates. */
#ifndef LWFR_API_JOB_CSV_TEXT_H
#define LWFR_API_JOB_CSV_TEXT_H

#include <stdbool.h>
#include <stddef.h>

enum { CSV_MAX_CELLS = 256 };

typedef struct {
    const char *start, *end;
} CsvSpan;

static inline size_t csv_length(CsvSpan span) {
    return (size_t)(span.end - span.start);
}

typedef struct {
    const char *rest; /* of the text */
    char separator;   /* a space stands for any run of blanks */
    size_t number;    /* of the line, from 1 */
    bool is_comment;
    int count;                    /* up to the last cell that is not empty */
    CsvSpan cells[CSV_MAX_CELLS]; /* without their quotes and surrounding blanks */
} CsvRow;

/* The place before the first row. */
CsvRow csv_begin(const char *text, char separator);

/* Moves to the next row that is not empty, and is false at the end. A comment is split too, after
 * its mark, as it may be the header. */
bool csv_next_line(CsvRow *row);

/* The same, passing over comments. */
bool csv_next_row(CsvRow *row);

typedef struct {
    double value;
    char mark;             /* the decimal point or comma, or 0 */
    bool may_be_thousands; /* as in 1.234 */
} CsvNumber;

/* `number` may be NULL. */
bool csv_number(CsvSpan cell, CsvNumber *number);

/* The separator by which the text is rows of numbers. */
char csv_find_separator(const char *text);

/* How many of its cells are numbers. */
int csv_count_numbers(const CsvRow *row);

#endif
