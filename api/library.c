#include "api/library.h"

#include <stdio.h>
#include <string.h>

#include "api/documents.h"
#include "solver/equation/equation.h"

bool lwfr_library_name(size_t index, LwfrLibraryName *name) {
    const char *file = lwfr_library[index].name;
    if (file != NULL) {
        snprintf(name->text, sizeof name->text, "%.*s", (int)strcspn(file, "."), file);
    }
    return file != NULL;
}

json_t *lwfr_library_load(size_t index) {
    LwfrLibraryName name;
    lwfr_library_name(index, &name);
    json_t *file = json_loadb(lwfr_library[index].data, lwfr_library[index].size, 0, NULL);
    if (json_object_set_new(file, "type", json_string(name.text)) != 0) {
        json_decref(file);
        return NULL;
    }
    return file;
}

static json_t *list_names(const char *const *names, int count) {
    json_t *list = json_array();
    for (int i = 0; i < count; i++) {
        json_array_append_new(list, json_string(names[i]));
    }
    return list;
}

static json_t *describe_built_in(const LwfrEquation *equation) {
    json_t *settings = json_object();
    json_t *required = json_array();
    for (const LwfrConstant *constant = equation->constants;
         constant < equation->constants + equation->constant_count; constant++) {
        json_object_set_new(settings, constant->name,
                            json_pack("{ss sf sf}", "description", constant->meaning, "default",
                                      constant->value, "exclusiveMinimum", constant->above));
    }
    for (int v = 0; v < equation->variable_count; v++) {
        if (!equation->defaults_to_zero[v]) {
            json_array_append_new(required, json_string(equation->primitive[v]));
        }
    }
    return json_pack("{ss ss sb so so so so}", "type", equation->name, "title", equation->title,
                     "built_in", true, "primitive",
                     list_names(equation->primitive, equation->variable_count), "conserved",
                     list_names(equation->conserved, equation->variable_count), "required",
                     required, "settings", settings);
}

static json_t *list_keys(json_t *object) {
    json_t *list = json_array();
    for (void *entry = json_object_iter(object); entry != NULL;
         entry = json_object_iter_next(object, entry)) {
        json_array_append_new(list, json_string(json_object_iter_key(entry)));
    }
    return list;
}

/* What a variant may replace. */
static json_t *describe_formulas(json_t *file) {
    json_t *equation = json_object_get(file, "equation");
    return json_pack("{so sO sO sO sO sO*}", "primitive",
                     list_keys(json_object_get(equation, "primitive")), "conserved",
                     json_object_get(equation, "variables"), "required",
                     json_object_get(file, "required"), "equation", equation, "parameters",
                     json_object_get(file, "parameters"), "terms", json_object_get(file, "terms"));
}

static json_t *describe_variants(json_t *file) {
    json_t *variants = json_object();
    const char *value = NULL;
    json_t *variant = NULL;
    json_object_foreach (json_object_get(file, "variants"), value, variant) {
        json_t *merged = json_copy(file);
        json_object_update(merged, variant);
        json_object_set_new(variants, value, describe_formulas(merged));
        json_decref(merged);
    }
    return variants;
}

static json_t *describe_library(size_t index) {
    json_t *file = lwfr_library_load(index);
    json_t *description =
        json_pack("{sO sO sb sO sO* so}", "type", json_object_get(file, "type"), "title",
                  json_object_get(file, "title"), "built_in", false, "settings",
                  json_object_get(file, "settings"), "variant", json_object_get(file, "variant"),
                  "variants", describe_variants(file));
    if (json_object_update_new(description, describe_formulas(file)) != 0) {
        json_decref(description);
        description = NULL;
    }
    json_decref(file);
    return description;
}

json_t *lwfr_equations_to_json(void) {
    json_t *list = json_array();
    bool whole = true;
    for (size_t i = 0; lwfr_equation_at(i) != NULL; i++) {
        whole &= json_array_append_new(list, describe_built_in(lwfr_equation_at(i))) == 0;
    }
    for (size_t i = 0; lwfr_library[i].name != NULL; i++) {
        whole &= json_array_append_new(list, describe_library(i)) == 0;
    }
    json_t *all = whole ? json_pack("{sO}", "equations", list) : NULL;
    json_decref(list);
    return all;
}
