/* A frame as a table with one row per solution point, x varying fastest. */
#include "solver/output/csv.h"
#include "solver/output/frame.h"
#include "solver/output/strip.h"
#include "solver/try.h"

typedef struct {
    LwfrFile *file;
    int dimensions;
} Table;

static LwfrStatus write_rows(void *context, const LwfrStrip *strip, LwfrError *error) {
    const Table *table = context;
    for (size_t y = 0; y < strip->count[1]; y++) {
        for (size_t x = 0; x < strip->count[0]; x++) {
            double row[LWFR_AXES + LWFR_MAX_FIELDS];
            row[0] = lwfr_points_position(&strip->points[0], strip->start[0] + x);
            row[1] = lwfr_points_position(&strip->points[1], strip->start[1] + y);
            row[2] = lwfr_points_position(&strip->points[2], strip->start[2]);
            for (int f = 0; f < strip->field_count; f++) {
                row[table->dimensions + f] = strip->fields[f][y * strip->count[0] + x];
            }
            LWFR_TRY(lwfr_csv_row(table->file, row, table->dimensions + strip->field_count, error));
        }
    }
    return LWFR_OK;
}

LwfrStatus lwfr_frame_write_csv(LwfrFile *file, const void *content, LwfrError *error) {
    const LwfrFrame *frame = content;
    Table table = {file, frame->problem->dimensions};
    const char *names[LWFR_AXES + LWFR_MAX_FIELDS] = {"x", "y", "z"};
    int count = table.dimensions + lwfr_field_names(frame->problem, names + table.dimensions);
    LWFR_TRY(lwfr_csv_header(file, names, count, error));
    return lwfr_strips_visit(frame->problem, frame->solver, write_rows, &table, error);
}
