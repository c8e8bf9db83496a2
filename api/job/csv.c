#include "api/job/csv.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "api/job/csv_text.h"
#include "api/job/limits.h"
#include "solver/try.h"

#define REFUSE(reader, ...) lwfr_fail((reader)->error, LWFR_INVALID_INPUT, __VA_ARGS__)

/* For the format "%.*s". */
#define QUOTED(cell) (int)MIN(csv_length(cell), 40), (cell).start

/* The first cell that has a decimal point, or a decimal comma. */
typedef struct {
    size_t line;
    CsvSpan cell;
    bool is_certain; /* some cell shows that this mark does not part thousands */
} Mark;

typedef struct {
    const char *text;
    LwfrError *error;
    CsvTable *table;
    CsvRow first;     /* row of numbers */
    int header_width; /* of the widest row above that, comments aside */
    int places[CSV_MAX_COLUMNS];
    Mark point, comma;
} Reader;

/* A title may hold numbers too, but then words as well, and no numbers below them. A row with one
 * number, just above the others, is taken for a faulty one of them, so that it is not lost. */
static LwfrStatus find_first_row(Reader *reader, char separator) {
    CsvRow row = csv_begin(reader->text, separator);
    CsvRow above = row;
    for (; csv_next_row(&row); above = row) {
        int numbers = csv_count_numbers(&row);
        CsvRow below = row;
        if (numbers >= 2 &&
            (numbers == row.count || !csv_next_row(&below) || csv_count_numbers(&below) >= 2)) {
            bool is_faulty = csv_count_numbers(&above) > 0 && above.count <= row.count;
            reader->first = is_faulty ? above : row;
            return LWFR_OK;
        }
    }
    if (above.number <= 1) {
        return REFUSE(
            reader,
            "this text has no row with two numbers; give the content of the file, not its name");
    }
    int place = above.count > 1 && csv_number(above.cells[0], NULL);
    return REFUSE(reader,
                  "no row has two numbers: row %zu has %s\"%.*s\"; write them with no units or "
                  "thousands separators",
                  above.number, above.count == 1 ? "only " : "", QUOTED(above.cells[place]));
}

static bool next_heading(const Reader *reader, CsvRow *row) {
    return csv_next_line(row) && row->number < reader->first.number;
}

/* Only then does each name stand above its own column. */
static bool is_header(const Reader *reader, const CsvRow *row) {
    return row->separator == ' ' ? row->count == reader->first.count
                                 : row->count >= reader->first.count;
}

static void describe_header(Reader *reader) {
    char *header = reader->table->header;
    size_t size = sizeof reader->table->header;
    bool is_settled = false;
    for (CsvRow row = csv_begin(reader->text, reader->first.separator);
         next_heading(reader, &row);) {
        reader->header_width = MAX(reader->header_width, row.is_comment ? 0 : row.count);
        if (!is_header(reader, &row) || is_settled) {
            is_settled &= is_header(reader, &row);
            continue;
        }
        /* A row of units may follow the names. */
        is_settled = !row.is_comment;
        header[0] = '\0';
        for (int i = 0; i < row.count; i++) {
            size_t used = strlen(header);
            snprintf(header + used, size - used, "%s\"%.*s\"", i > 0 ? ", " : "",
                     QUOTED(row.cells[i]));
        }
    }
}

/* 3 for the very name, 2 if a unit follows it, 1 in another letter case, and otherwise 0. */
static int likeness(CsvSpan cell, const char *name) {
    size_t length = strlen(name);
    if (length == 0 || length > csv_length(cell) || strncasecmp(cell.start, name, length) != 0) {
        return 0;
    }
    const char *unit = cell.start + length + (cell.start[length] == ' ');
    bool is_bare = length == csv_length(cell);
    if (!is_bare && (unit == cell.end || strchr("([/", *unit) == NULL)) {
        return 0;
    }
    return strncmp(cell.start, name, length) == 0 ? 2 + is_bare : 1;
}

static LwfrStatus find_name(Reader *reader, const char *name, int *place) {
    int best = 0;
    size_t twice_in = 0;
    for (CsvRow row = csv_begin(reader->text, reader->first.separator);
         next_heading(reader, &row);) {
        size_t found_in = 0;
        for (int i = 0; is_header(reader, &row) && i < row.count; i++) {
            int like = likeness(row.cells[i], name);
            if (like > 0 && like >= best) {
                twice_in = like == best ? found_in : 0;
                found_in = row.number;
                best = like;
                *place = i;
            }
        }
    }
    const char *header = reader->table->header;
    if (best == 0) {
        return REFUSE(
            reader,
            "no column is named \"%.60s\": %s%s; \"columns\" also takes numbers, counted from 1",
            name,
            header[0] != '\0' ? "the header has "
                              : "no row above the numbers has a name for each column",
            header);
    }
    if (twice_in > 0) {
        return REFUSE(reader,
                      "row %zu has two columns named \"%.60s\"; give the number of the right one "
                      "in \"columns\"",
                      twice_in, name);
    }
    return LWFR_OK;
}

/* Remarks to the right of all numbers are left out. */
static LwfrStatus take_filled_columns(Reader *reader) {
    int end = 0;
    bool filled[CSV_MAX_CELLS] = {false};
    CsvRow row = reader->first;
    do {
        for (int i = 0; i < row.count; i++) {
            filled[i] |= csv_length(row.cells[i]) > 0;
            end = i >= end && csv_number(row.cells[i], NULL) ? i + 1 : end;
        }
    } while (csv_next_row(&row));
    CsvTable *table = reader->table;
    for (int i = 0; i < end; i++) {
        if (filled[i] && table->columns++ < CSV_MAX_COLUMNS) {
            reader->places[table->columns - 1] = i;
        }
    }
    if (table->columns > CSV_MAX_COLUMNS) {
        return REFUSE(reader,
                      "from row %zu on there are %d columns%s%s; say in \"columns\" which hold x "
                      "and the values, by name or by number%s",
                      reader->first.number, table->columns, table->header[0] != '\0' ? ": " : "",
                      table->header,
                      row.separator == ','
                          ? ". Decimal commas need semicolons or tabs between the columns"
                          : "");
    }
    return LWFR_OK;
}

static LwfrStatus choose_columns(Reader *reader, const CsvChoice *choice) {
    reader->table->columns = choice->count;
    for (int c = 0; c < choice->count; c++) {
        reader->places[c] = choice->numbers[c] - 1;
        if (choice->names[c] != NULL) {
            LWFR_TRY(find_name(reader, choice->names[c], &reader->places[c]));
        }
        for (int other = 0; other < c; other++) {
            if (reader->places[other] == reader->places[c]) {
                return REFUSE(reader, "\"columns\" has column %d twice", reader->places[c] + 1);
            }
        }
    }
    return choice->count == 0 ? take_filled_columns(reader) : LWFR_OK;
}

/* A comma or a space within a number, or a gap between spaces, would shift the cells after it. */
static LwfrStatus check_widths(const Reader *reader) {
    const CsvRow *first = &reader->first;
    bool has_header = first->separator == ',' && reader->header_width >= 2;
    CsvRow row = *first;
    do {
        if (has_header && row.count > reader->header_width) {
            return REFUSE(
                reader,
                "row %zu has %d cells under a header of %d; look for a decimal comma or a "
                "thousands separator, or start the header with # if it is only a title",
                row.number, row.count, reader->header_width);
        }
        if (!has_header && row.count != first->count && strchr(", ", row.separator) != NULL) {
            return REFUSE(
                reader,
                "row %zu has %d cell%s but row %zu has %d; look for a missing number, or for a "
                "%s within one, and start a row that is a note with #",
                row.number, row.count, row.count == 1 ? "" : "s", first->number, first->count,
                row.separator == ',' ? "comma" : "space");
        }
    } while (csv_next_row(&row));
    return LWFR_OK;
}

static LwfrStatus read_cell(Reader *reader, const CsvRow *row, int place, double *value) {
    if (place >= row->count || csv_length(row->cells[place]) == 0) {
        return REFUSE(
            reader,
            "row %zu has nothing in column %d; fill it in, or start the row with # to leave it out",
            row->number, place + 1);
    }
    CsvSpan cell = row->cells[place];
    CsvNumber number;
    if (!csv_number(cell, &number)) {
        return REFUSE(
            reader,
            "row %zu has \"%.*s\" in column %d, which is not a number; write it with no unit "
            "or thousands separator, or start the row with # to leave it out",
            row->number, QUOTED(cell), place + 1);
    }
    if (fabs(number.value) > MAX_SCALE) {
        return REFUSE(reader, "row %zu has %.*s, and a table's numbers must be within ±%g",
                      row->number, QUOTED(cell), MAX_SCALE);
    }
    if (number.mark != 0) {
        Mark *mark = number.mark == '.' ? &reader->point : &reader->comma;
        *mark = mark->line == 0 ? (Mark){row->number, cell, false} : *mark;
        mark->is_certain |= !number.may_be_thousands;
    }
    *value = number.value;
    return LWFR_OK;
}

/* Where semicolons part the cells, a comma is the usual decimal mark; elsewhere a point is. */
static LwfrStatus check_marks(const Reader *reader) {
    const Mark *point = &reader->point;
    const Mark *comma = &reader->comma;
    if (point->line > 0 && comma->line > 0) {
        return REFUSE(reader,
                      "row %zu has %.*s but row %zu has %.*s; use one decimal mark throughout, and "
                      "no thousands separators",
                      point->line, QUOTED(point->cell), comma->line, QUOTED(comma->cell));
    }
    const Mark *unusual = reader->first.separator == ';' ? point : comma;
    if (unusual->line > 0 && !unusual->is_certain) {
        return REFUSE(
            reader,
            "row %zu has %.*s, whose %s may mark decimals or thousands; write decimals with "
            "a %s in this text, and thousands with no separator",
            unusual->line, QUOTED(unusual->cell), unusual == point ? "point" : "comma",
            unusual == point ? "comma" : "point");
    }
    return LWFR_OK;
}

static LwfrStatus read_records(Reader *reader) {
    CsvTable *table = reader->table;
    CsvRow row = reader->first;
    size_t rows = 1;
    while (csv_next_row(&row)) {
        rows++;
    }
    if (rows > MAX_TABLE_ROWS) {
        return REFUSE(reader, "there are more than %d rows of numbers; thin them out",
                      MAX_TABLE_ROWS);
    }
    table->records = calloc(rows, sizeof *table->records);
    if (table->records == NULL) {
        return lwfr_fail(reader->error, LWFR_OUT_OF_MEMORY, "no memory for the table");
    }
    row = reader->first;
    do {
        CsvRecord *record = &table->records[table->count++];
        record->line = row.number;
        for (int c = 0; c < table->columns; c++) {
            LWFR_TRY(read_cell(reader, &row, reader->places[c], &record->values[c]));
        }
    } while (csv_next_row(&row));
    return check_marks(reader);
}

static LwfrStatus read_with(const char *text, char separator, const CsvChoice *choice,
                            CsvTable *table, LwfrError *error) {
    Reader reader = {.text = text, .error = error, .table = table};
    *table = (CsvTable){0};
    LWFR_TRY(find_first_row(&reader, separator));
    describe_header(&reader);
    LWFR_TRY(check_widths(&reader));
    LWFR_TRY(choose_columns(&reader, choice));
    return read_records(&reader);
}

LwfrStatus csv_read(const char *text, const CsvChoice *choice, CsvTable *table, LwfrError *error) {
    char separator = csv_find_separator(text);
    LwfrStatus status = read_with(text, separator, choice, table, error);
    /* Runs of tabs may only line up two columns, unless a header tells of more. */
    if (status == LWFR_INVALID_INPUT && separator == '\t' && choice->count == 0 &&
        strstr(text, "\t\t") != NULL) {
        free(table->records);
        table->records = NULL;
        if (read_with(text, ' ', choice, table, &(LwfrError){0}) == LWFR_OK &&
            table->columns == 2 && (table->header[0] != '\0' || table->records[0].line == 1)) {
            return LWFR_OK;
        }
    }
    return status;
}
