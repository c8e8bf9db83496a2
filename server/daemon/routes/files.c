/* The files in a job's folder. */
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "server/daemon/http/download.h"
#include "server/daemon/jobs/folder.h"
#include "server/daemon/routes/job.h"
#include "server/daemon/routes/link.h"

static const struct {
    const char *suffix, *media_type;
} media_types[] = {
    {".nc", "application/x-netcdf"},
    {".csv", "text/csv; charset=utf-8"},
    {".json", MEDIA_JSON},
    {".jsonl", "application/jsonl"},
    {".txt", MEDIA_TEXT},
    {".pvd", "application/xml"},
};

static const char *media_type_of(const char *name) {
    const char *suffix = strrchr(name, '.');
    for (size_t i = 0; suffix != NULL && i < sizeof media_types / sizeof *media_types; i++) {
        if (strcmp(suffix, media_types[i].suffix) == 0) {
            return media_types[i].media_type;
        }
    }
    return "application/octet-stream";
}

static void reply_listing(Request *request) {
    char *folder = route_find_folder(request);
    if (folder == NULL) {
        return;
    }
    json_t *files = folder_list(folder);
    if (files == NULL) {
        route_reply_unreadable(request, "folder");
    } else {
        size_t index = 0;
        json_t *file = NULL;
        json_array_foreach (files, index, file) {
            json_object_set_new(file, "url",
                                link_to(request->service, "/v1/jobs/%" PRId64 "/files/%s",
                                        request->id,
                                        json_string_value(json_object_get(file, "name"))));
        }
        reply_json(request, MHD_HTTP_OK, json_pack("{so}", "files", files));
    }
    free(folder);
}

void handle_files(Request *request) {
    request_work(request, reply_listing, NULL);
}

static void reply_download(Request *request) {
    char *folder = route_find_folder(request);
    if (folder == NULL) {
        return;
    }
    const char *name = request->name;
    bool is_public = folder_name_is_public(name);
    int64_t size = 0;
    int file = is_public ? folder_open_file(folder, name, &size) : -1;
    if (file >= 0) {
        download_reply(request, name, media_type_of(name), file);
    } else if (!is_public || errno == ENOENT) {
        reply_problem(request, MHD_HTTP_NOT_FOUND, "Job %" PRId64 " has no file \"%.200s\".",
                      request->id, name);
    } else {
        route_reply_unreadable(request, name);
    }
    free(folder);
}

void handle_file(Request *request) {
    request_work(request, reply_download, NULL);
}
