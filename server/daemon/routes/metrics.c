#include "server/daemon/routes/routes.h"

void handle_metrics(Request *request) {
    reply_problem(request, MHD_HTTP_NOT_IMPLEMENTED, "This route is not built yet.");
}
