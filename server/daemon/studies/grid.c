#include "server/daemon/studies/grid.h"

#include <stdlib.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/studies/range.h"

char *grid_dump(const json_t *value) {
    Text text = {0};
    text_add_json(&text, value, JSON_REAL_PRECISION(15));
    json_t *read_back = json_loads(text.data, JSON_DECODE_ANY, NULL);
    if (!json_equal(read_back, value)) {
        text.size = 0;
        text_add_json(&text, value, 0);
    }
    json_decref(read_back);
    return memory_require(realloc(text.data, text.size + 1));
}

void grid_make(Grid *grid, json_t *vary) {
    const char *pointer = NULL;
    json_t *values = NULL;
    json_object_foreach (vary, pointer, values) {
        GridAxis *axis = &grid->axes[grid->axis_count++];
        *axis = (GridAxis){.pointer = pointer, .is_range = json_is_object(values)};
        axis->values = axis->is_range ? range_expand(values) : json_incref(values);
        axis->count = (int)json_array_size(axis->values);
        axis->texts = memory_allocate((size_t)axis->count * sizeof *axis->texts);
        for (int i = 0; i < axis->count; i++) {
            axis->texts[i] = grid_dump(json_array_get(axis->values, (size_t)i));
        }
    }
    grid->total = 1;
    for (int a = grid->axis_count - 1; a >= 0; a--) {
        grid->axes[a].stride = grid->total;
        grid->total *= grid->axes[a].count;
    }
}

void grid_clear(Grid *grid) {
    for (int a = 0; a < grid->axis_count; a++) {
        for (int i = 0; i < grid->axes[a].count; i++) {
            free(grid->axes[a].texts[i]);
        }
        free(grid->axes[a].texts);
        json_decref(grid->axes[a].values);
    }
    *grid = (Grid){0};
}

const char *grid_label(const GridAxis *axis, int member) {
    int place = grid_place(axis, member);
    const char *string = json_string_value(json_array_get(axis->values, (size_t)place));
    return string != NULL ? string : axis->texts[place];
}
