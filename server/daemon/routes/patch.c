/* Changing a job's name, description, tags or priority. */
#include "server/daemon/routes/control.h"

static void relabel(Transaction *transaction, void *context) {
    Request *request = context;
    const Control *control = request->state;
    if (control_rule(request, transaction->database)) {
        job_relabel(transaction, request->id, control->reply.check.answer.json);
    }
}

static void store(Request *request) {
    route_write(request, relabel, control_answer);
}

void handle_patch(Request *request) {
    if (!control_begin(request, sizeof(Control), NEEDS_NOTHING)) {
        return;
    }
    Database *database = store_read_begin(request->service->store);
    control_rule(request, database);
    if (route_end_read(request, database) && control_was_allowed(request)) {
        route_check_body(request, CHECK_LABELS, store);
    }
}
