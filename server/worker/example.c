/* lwfr example. */
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/documents.h"
#include "server/worker/commands.h"
#include "solver/spelling.h"

/* Of the name without ".json". */
static int stem_length(const LwfrAsset *example) {
    return (int)(strrchr(example->name, '.') - example->name);
}

static void list(void) {
    int width = 0;
    for (const LwfrAsset *example = lwfr_examples; example->name != NULL; example++) {
        width = stem_length(example) > width ? stem_length(example) : width;
    }
    for (const LwfrAsset *example = lwfr_examples; example->name != NULL; example++) {
        json_t *job = json_loadb(example->data, example->size, 0, NULL);
        const char *description = json_string_value(json_object_get(job, "description"));
        printf("%-*.*s  %s\n", width, stem_length(example), example->name,
               description != NULL ? description : "");
        json_decref(job);
    }
}

static int refuse(const char *name, const char *file_name) {
    size_t count = 0;
    while (lwfr_examples[count].name != NULL) {
        count++;
    }
    const char **names = calloc(count + 1, sizeof *names);
    for (size_t i = 0; names != NULL && i < count; i++) {
        names[i] = lwfr_examples[i].name;
    }
    const char *nearest = names == NULL ? NULL : lwfr_spelling_nearest(file_name, names, count);
    free(names);
    if (nearest == NULL) {
        return complain(EXIT_BAD_INPUT, "there is no example \"%s\"; lwfr example lists them",
                        name);
    }
    return complain(EXIT_BAD_INPUT, "there is no example \"%s\"; did you mean %.*s?", name,
                    stem_length(lwfr_asset_find(lwfr_examples, nearest)), nearest);
}

int command_example(const char *name) {
    if (name == NULL) {
        list();
        return EXIT_OK;
    }
    char file_name[256];
    snprintf(file_name, sizeof file_name, "%s%s", name, strchr(name, '.') == NULL ? ".json" : "");
    const LwfrAsset *example = lwfr_asset_find(lwfr_examples, file_name);
    if (example == NULL) {
        return refuse(name, file_name);
    }
    fwrite(example->data, 1, example->size, stdout);
    return EXIT_OK;
}
