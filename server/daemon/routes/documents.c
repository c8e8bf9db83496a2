/* What the service says about itself. */
#include <stdlib.h>
#include <string.h>

#include "api/documents.h"
#include "api/library.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/routes/dashboard.h"
#include "server/daemon/routes/link.h"
#include "server/daemon/routes/routes.h"
#include "solver/version.h"

#define EXAMPLE_SUFFIX ".json"

/* Examples of one kind, and the path at which they are served. */
typedef struct {
    const LwfrAsset *examples;
    const char *path;
} ExampleSet;

static ExampleSet examples_for(const Request *request) {
    static const char studies[] = "/v1/study-examples";
    return strncmp(request->route->path, studies, strlen(studies)) == 0
               ? (ExampleSet){lwfr_study_examples, studies}
               : (ExampleSet){lwfr_examples, "/v1/examples"};
}

static void reply_asset(Request *request, const LwfrAsset *asset) {
    reply_constant(request, MEDIA_JSON, asset->data, asset->size);
}

static json_t *describe(const Service *service, const char *path, const LwfrAsset *example) {
    int size = (int)(strlen(example->name) - strlen(EXAMPLE_SUFFIX));
    json_t *job = json_loadb(example->data, example->size, 0, NULL);
    json_t *entry =
        json_pack("{ss# sO? sO? so}", "name", example->name, size, "title",
                  json_object_get(job, "name"), "description", json_object_get(job, "description"),
                  "url", link_to(service, "%s/%.*s", path, size, example->name));
    json_decref(job);
    return entry;
}

static void reply_equations(Request *request) {
    reply_json(request, MHD_HTTP_OK, memory_require(lwfr_equations_to_json()));
}

void handle_equations(Request *request) {
    request_work(request, reply_equations, NULL);
}

static void reply_examples(Request *request) {
    ExampleSet set = examples_for(request);
    json_t *examples = json_array();
    for (const LwfrAsset *example = set.examples; example->name != NULL; example++) {
        json_array_append_new(examples, describe(request->service, set.path, example));
    }
    reply_json(request, MHD_HTTP_OK, json_pack("{so}", "examples", examples));
}

void handle_examples(Request *request) {
    request_work(request, reply_examples, NULL);
}

void handle_example(Request *request) {
    ExampleSet set = examples_for(request);
    char *file = memory_format("%s" EXAMPLE_SUFFIX, request->name);
    const LwfrAsset *example = lwfr_asset_find(set.examples, file);
    free(file);
    if (example == NULL) {
        example = lwfr_asset_find(set.examples, request->name);
    }
    if (example != NULL) {
        reply_asset(request, example);
    } else {
        reply_problem(request, MHD_HTTP_NOT_FOUND, "There is no example \"%.200s\". %s lists them.",
                      request->name, set.path);
    }
}

void handle_schema(Request *request) {
    reply_asset(request, lwfr_asset_find(lwfr_documents, "job.schema.json"));
}

void handle_openapi(Request *request) {
    reply_asset(request, lwfr_asset_find(lwfr_documents, "openapi.json"));
}

void handle_health(Request *request) {
    reply_json(request, MHD_HTTP_OK, json_pack("{ss ss}", "status", "ok", "version", LWFR_VERSION));
}

void handle_readiness(Request *request) {
    Occupancy now = progress_occupancy(&request->service->progress);
    if (*now.pause.text != '\0') {
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE, "%s", now.pause.text);
    } else {
        handle_health(request);
    }
}

static void reply_links(Request *request) {
    const Service *service = request->service;
    reply_json(request, MHD_HTTP_OK,
               json_pack("{ss ss s{so so so}}", "name", "lwfr", "version", LWFR_VERSION, "links",
                         "jobs", link_to(service, "/v1/jobs"), "examples",
                         link_to(service, "/v1/examples"), "openapi",
                         link_to(service, "/v1/openapi.json")));
}

void handle_root(Request *request) {
    const char *accept = request_header(request, MHD_HTTP_HEADER_ACCEPT);
    bool takes_html =
        accept != NULL && (strstr(accept, "text/html") != NULL || strstr(accept, "*/*") != NULL);
    if (takes_html && dashboard_is_built()) {
        dashboard_reply_page(request);
    } else {
        reply_links(request);
    }
    reply_header(request, MHD_HTTP_HEADER_VARY, MHD_HTTP_HEADER_ACCEPT);
}
