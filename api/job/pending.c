#include "api/job/pending.h"

#include <string.h>

static const struct {
    const char *section, *word;
} pending[] = {
    {"equation", "custom"},
};

bool pending_refuse(const Field *field, const char *word) {
    const Field *section = field;
    while (section->parent != NULL && section->parent->parent != NULL) {
        section = section->parent;
    }
    for (size_t i = 0; i < sizeof pending / sizeof *pending; i++) {
        if (strcasecmp(section->name, pending[i].section) == 0 &&
            strcasecmp(word, pending[i].word) == 0) {
            if (field->value != NULL) {
                field_refuse(field, "\"%s\" is not supported yet", pending[i].word);
            }
            return true;
        }
    }
    return false;
}

void pending_refuse_parallel(const Field *field, int count) {
    if (count > 1) {
        field_refuse(field, "\"%s\" above 1 is not supported yet", field->name);
    }
}
