#include "server/daemon/routes/routes.h"

void handle_events(Request *request) {
    reply_problem(request, MHD_HTTP_NOT_IMPLEMENTED, "This route is not built yet.");
}
