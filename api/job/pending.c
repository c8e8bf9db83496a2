#include "api/job/pending.h"

void pending_refuse_parallel(const Field *field, int count) {
    if (count > 1) {
        field_refuse(field, "\"%s\" above 1 is not supported yet", field->name);
    }
}
