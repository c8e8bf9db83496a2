#include "solver/output/csv.h"

#include <assert.h>
#include <string.h>

#include "solver/output/decimal.h"
#include "solver/try.h"

LwfrStatus lwfr_csv_header(LwfrFile *file, const char *const *names, int count, LwfrError *error) {
    for (int i = 0; i < count; i++) {
        LWFR_TRY(lwfr_file_write(file, names[i], strlen(names[i]), error));
        LWFR_TRY(lwfr_file_write(file, i + 1 < count ? "," : "\n", 1, error));
    }
    return LWFR_OK;
}

LwfrStatus lwfr_csv_row(LwfrFile *file, const double *values, int count, LwfrError *error) {
    assert(count <= LWFR_MAX_COLUMNS);
    char line[LWFR_MAX_COLUMNS * LWFR_DECIMAL_SIZE];
    char *end = line;
    for (int i = 0; i < count; i++) {
        end = lwfr_decimal_format(values[i], end);
        *end++ = i + 1 < count ? ',' : '\n';
    }
    return lwfr_file_write(file, line, (size_t)(end - line), error);
}
