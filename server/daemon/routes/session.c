#include "server/daemon/routes/routes.h"

void handle_session(Request *request) {
    reply_problem(request, MHD_HTTP_NOT_IMPLEMENTED, "This route is not built yet.");
}

void handle_sign_in(Request *request) {
    reply_problem(request, MHD_HTTP_NOT_IMPLEMENTED, "This route is not built yet.");
}

void handle_sign_out(Request *request) {
    reply_problem(request, MHD_HTTP_NOT_IMPLEMENTED, "This route is not built yet.");
}
