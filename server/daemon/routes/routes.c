#include "server/daemon/routes/routes.h"

const Route routes[] = {
    {"POST", "/v1/jobs", ROLE_USER, handle_submit, {"wait"}},
    {"GET", "/v1/jobs", ROLE_VIEWER, handle_list, {"state", "tag", "q", "limit", "cursor"}},
    {"GET", "/v1/jobs/{id}", ROLE_VIEWER, handle_job, {"wait"}},
    {"GET", "/v1/jobs/{id}/log", ROLE_VIEWER, handle_log, {"offset", "tail"}},
    {"GET", "/v1/jobs/{id}/files", ROLE_VIEWER, handle_files, {0}},
    {"GET", "/v1/jobs/{id}/files/{name}", ROLE_VIEWER, handle_file, {0}},
    {"POST", "/v1/validate", ROLE_VIEWER, handle_validate, {0}},
    {"GET", "/v1/examples", ROLE_ANYONE, handle_examples, {0}},
    {"GET", "/v1/examples/{name}", ROLE_ANYONE, handle_example, {0}},
    {"GET", "/v1/schema/job.json", ROLE_ANYONE, handle_schema, {0}},
    {"GET", "/v1/openapi.json", ROLE_ANYONE, handle_openapi, {0}},
    {"GET", "/healthz", ROLE_ANYONE, handle_health, {0}},
    {"GET", "/", ROLE_ANYONE, handle_root, {0}},
    {0},
};
