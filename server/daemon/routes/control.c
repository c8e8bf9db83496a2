#include "server/daemon/routes/routes.h"

void handle_cancel(Request *request) {
    reply_problem(request, MHD_HTTP_NOT_IMPLEMENTED, "This route is not built yet.");
}

void handle_resume(Request *request) {
    reply_problem(request, MHD_HTTP_NOT_IMPLEMENTED, "This route is not built yet.");
}

void handle_delete(Request *request) {
    reply_problem(request, MHD_HTTP_NOT_IMPLEMENTED, "This route is not built yet.");
}
