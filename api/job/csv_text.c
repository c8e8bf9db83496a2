#include "api/job/csv_text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_NUMBER_LENGTH = 100 };

/* The length of whichever of the words, which end with NULL, the span starts with; or 0. */
static size_t match(CsvSpan span, const char *const *words) {
    for (; *words != NULL; words++) {
        size_t length = strlen(*words);
        if (length <= csv_length(span) && memcmp(span.start, *words, length) == 0) {
            return length;
        }
    }
    return 0;
}

#define STARTS_WITH(span, ...) match(span, (const char *const[]){__VA_ARGS__, NULL})

/* Besides spaces and tabs: no-break spaces, a zero-width one, and the end mark of DOS. */
static size_t blank_length(CsvSpan span) {
    if (span.start < span.end && (unsigned char)*span.start < 0x80) {
        return strchr(" \t\f\x1a", *span.start) != NULL;
    }
    return STARTS_WITH(span, "\u00a0", "\u202f", "\u200b");
}

static CsvSpan skip_blanks(CsvSpan span, char separator) {
    for (size_t length = 0;
         (length = blank_length(span)) > 0 && (separator == ' ' || *span.start != separator);) {
        span.start += length;
    }
    return span;
}

static CsvSpan trim(CsvSpan span) {
    span = skip_blanks(span, ' ');
    CsvSpan trimmed = {span.start, span.start};
    for (; span.start < span.end; span = skip_blanks(span, ' ')) {
        trimmed.end = ++span.start;
    }
    return trimmed;
}

/* Where the cell at the start of the line ends. */
static const char *find_end(CsvSpan line, char separator) {
    bool quoted = line.start < line.end && *line.start == '"';
    bool open = false;
    for (; line.start < line.end; line.start++) {
        open ^= quoted && *line.start == '"';
        if (!open && (separator == ' ' ? blank_length(line) > 0 : *line.start == separator)) {
            break;
        }
    }
    return line.start;
}

static void split(CsvSpan line, CsvRow *row) {
    row->count = 0;
    for (int i = 0; i < CSV_MAX_CELLS && line.start < line.end; i++) {
        line = skip_blanks(line, row->separator);
        CsvSpan cell = {line.start, find_end(line, row->separator)};
        line.start = cell.end + (cell.end < line.end && row->separator != ' ');
        cell = trim(cell);
        if (csv_length(cell) >= 2 && *cell.start == '"' && cell.end[-1] == '"') {
            cell = trim((CsvSpan){cell.start + 1, cell.end - 1});
        }
        /* In "x (mm) n (1/cc)" a unit is no cell of its own. */
        if (row->separator == ' ' && i > 0 && STARTS_WITH(cell, "(", "[")) {
            row->cells[--i].end = cell.end;
        } else {
            row->cells[i] = cell;
        }
        row->count = csv_length(cell) > 0 ? i + 1 : row->count;
    }
}

/* Leaves what is to be split: the words of a comment, or a row without the note at its end. */
static CsvSpan strip_comment(CsvSpan line, bool *is_comment) {
    CsvSpan text = skip_blanks(line, ' ');
    text.start += STARTS_WITH(text, "\"");
    size_t mark = STARTS_WITH(text, "#", "%", "!", "//", "```");
    *is_comment = mark > 0 && !STARTS_WITH(text, "#N/A", "#DIV/0!", "#NUM!", "#REF!", "#VALUE!");
    if (*is_comment) {
        return (CsvSpan){text.start + mark, text.end};
    }
    bool is_data = text.start < text.end && strchr("0123456789+-.", *text.start) != NULL;
    for (const char *at = text.start; is_data && at + 1 < text.end; at++) {
        if (isblank((unsigned char)at[0]) && at[1] == '#') {
            return (CsvSpan){line.start, at};
        }
    }
    return line;
}

CsvRow csv_begin(const char *text, char separator) {
    /* A byte-order mark, also as it looks when the file was read as Latin-1. */
    for (size_t mark = 1; mark > 0; text += mark) {
        mark = STARTS_WITH(((CsvSpan){text, text + strnlen(text, 8)}), "\ufeff", "ï»¿");
    }
    return (CsvRow){.rest = text, .separator = separator};
}

bool csv_next_line(CsvRow *row) {
    for (row->count = 0; row->count == 0 && *row->rest != '\0'; row->number++) {
        CsvSpan line = {row->rest, row->rest + strcspn(row->rest, "\r\n")};
        /* Python on Windows can end a line with \r\r\n. */
        size_t returns = strspn(line.end, "\r");
        row->rest = line.end[returns] == '\n' ? line.end + returns + 1 : line.end + (returns > 0);
        split(strip_comment(line, &row->is_comment), row);
    }
    return row->count > 0;
}

bool csv_next_row(CsvRow *row) {
    while (csv_next_line(row) && row->is_comment) {
    }
    return row->count > 0;
}

/* A number while it is copied in the spelling of C. */
typedef struct {
    CsvSpan rest;
    size_t length;
    char text[MAX_NUMBER_LENGTH + 1];
} Copy;

static bool copy_one_of(Copy *copy, const char *characters, char as) {
    if (copy->rest.start == copy->rest.end || strchr(characters, *copy->rest.start) == NULL) {
        return false;
    }
    copy->text[copy->length++] = (char)(as != 0 ? as : *copy->rest.start);
    copy->rest.start++;
    return true;
}

static size_t copy_digits(Copy *copy) {
    size_t count = 0;
    while (copy_one_of(copy, "0123456789", 0)) {
        count++;
    }
    return count;
}

static void copy_sign(Copy *copy) {
    size_t minus = STARTS_WITH(copy->rest, "−", "–");
    if (minus > 0) {
        copy->rest.start += minus;
        copy->text[copy->length++] = '-';
    } else {
        copy_one_of(copy, "+-", 0);
    }
}

bool csv_number(CsvSpan cell, CsvNumber *number) {
    if (csv_length(cell) > MAX_NUMBER_LENGTH) {
        return false;
    }
    Copy copy = {.rest = cell};
    copy_sign(&copy);
    const char *digits = copy.rest.start;
    size_t whole = copy_digits(&copy);
    char mark = (char)(copy_one_of(&copy, ".,", '.') ? copy.rest.start[-1] : 0);
    size_t fraction = copy_digits(&copy);
    bool has_exponent = copy_one_of(&copy, "eEdD", 'e');
    if (has_exponent) {
        copy_sign(&copy);
    }
    if ((has_exponent && copy_digits(&copy) == 0) || copy.rest.start < cell.end ||
        whole + fraction == 0 || (mark == ',' && fraction == 0)) {
        return false;
    }
    if (number != NULL) {
        bool grouped = whole >= 1 && whole <= 3 && *digits != '0' && fraction == 3;
        *number = (CsvNumber){strtod(copy.text, NULL), mark, grouped && !has_exponent};
    }
    return true;
}

int csv_count_numbers(const CsvRow *row) {
    int count = 0;
    for (int i = 0; i < row->count; i++) {
        count += csv_number(row->cells[i], NULL);
    }
    return count;
}

/* The rows that have two numbers or more, and the bytes of those numbers. */
typedef struct {
    size_t rows, bytes;
} Score;

static Score score(const char *text, char separator) {
    enum { ENOUGH_ROWS = 5000 };
    Score sum = {0};
    for (CsvRow row = csv_begin(text, separator); sum.rows < ENOUGH_ROWS && csv_next_row(&row);) {
        if (csv_count_numbers(&row) >= 2) {
            sum.rows++;
            for (int i = 0; i < row.count; i++) {
                sum.bytes += csv_number(row.cells[i], NULL) ? csv_length(row.cells[i]) : 0;
            }
        }
    }
    return sum;
}

/* Commas and spaces have other uses, so they are taken only if no rarer separator does as well. */
char csv_find_separator(const char *text) {
    Score commas = score(text, ',');
    Score spaces = score(text, ' ');
    size_t rows = commas.rows > spaces.rows ? commas.rows : spaces.rows;
    for (const char *rare = "\t;|"; *rare != '\0'; rare++) {
        if (strchr(text, *rare) != NULL && 2 * score(text, *rare).rows > rows) {
            return *rare;
        }
    }
    return spaces.bytes > commas.bytes ? ' ' : ',';
}
