/* A job's frames: their times, and their values as `lwfr frame` gives them. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "api/evaluated.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/executors/executor.h"
#include "server/daemon/routes/job.h"
#include "server/daemon/routes/link.h"
#include "solver/output/frame.h"

enum { WORKER_BAD_INPUT = 2 };

#define MEDIA_BINARY "application/octet-stream"

/* Appends the frames that events.jsonl reports. */
static void list_frames(const Request *request, const char *folder, json_t *frames) {
    int64_t size = 0;
    int file = folder_open_file(folder, LWFR_EVENTS_FILE, &size);
    FILE *events = lseek(file, 0, SEEK_SET) == 0 ? memory_require(fdopen(file, "r")) : NULL;
    char *line = NULL;
    size_t capacity = 0;
    for (ssize_t length = 0; events != NULL && (length = getline(&line, &capacity, events)) > 0;) {
        LwfrEvent event;
        if (strstr(line, "\"frame\"") != NULL && lwfr_event_parse(line, (size_t)length, &event) &&
            event.type == LWFR_EVENT_FRAME) {
            int index = event.frame.index;
            json_t *url =
                link_to(request->service, "/v1/jobs/%" PRId64 "/frames/%d", request->id, index);
            /* A resumed run replaces the last good state of one that failed. */
            while (index >= 0 && json_array_size(frames) > (size_t)index) {
                json_array_remove(frames, (size_t)index);
            }
            json_array_append_new(frames, json_pack("{si sf so}", "index", index, "time",
                                                    event.frame.time, "url", url));
        }
    }
    free(line);
    if (events != NULL) {
        fclose(events);
    }
}

/* Only a job that an older version stored has to be read for this. */
static json_t *evaluate(const JobDetails *details) {
    if (details->evaluated != NULL) {
        return json_loads(details->evaluated, 0, NULL);
    }
    LwfrJob *job = NULL;
    json_t *mistakes = NULL;
    lwfr_job_read_with(details->spec, strlen(details->spec), &(LwfrReading){.is_stored = true},
                       &job, &mistakes);
    json_t *evaluated = job != NULL ? lwfr_evaluated_to_json(job) : NULL;
    json_decref(mistakes);
    lwfr_job_destroy(job);
    return evaluated;
}

static void reply_listing(Request *request) {
    char *folder = route_find_folder(request);
    if (folder == NULL) {
        return;
    }
    json_t *listing = json_pack("{s[] s[] s[]}", "frames", "fields", "constraints");
    list_frames(request, folder, json_object_get(listing, "frames"));
    free(folder);
    Database *database = store_read_begin(request->service->store);
    JobDetails details;
    json_t *evaluated =
        job_read_details(database, request->id, &details) ? evaluate(&details) : NULL;
    json_object_update_existing(listing, evaluated);
    json_decref(evaluated);
    if (route_end_read(request, database)) {
        reply_json(request, MHD_HTTP_OK, json_incref(listing));
    }
    json_decref(listing);
}

void handle_frames(Request *request) {
    request_work(request, reply_listing, NULL);
}

static void clear_subprocess(void *state) {
    Subprocess *subprocess = state;
    for (int i = 0; i < SUBPROCESS_MAX_WORDS; i++) {
        free(subprocess->words[i]);
    }
    close(subprocess->output);
    close(subprocess->complaints);
}

static bool frame_exists(const char *folder, const char *name) {
    int64_t index = 0;
    if (strcmp(name, "last") != 0 && !text_to_integer(name, 0, INT_MAX, &index)) {
        return false;
    }
    char *path = memory_format("%s/" LWFR_FRAME_STEM ".nc", folder, (int)index);
    bool exists = access(path, F_OK) == 0;
    free(path);
    return exists;
}

/* The answer goes to a file with no name, so that a slow client holds none of our memory. */
static void prepare_subprocess(Request *request) {
    Subprocess *subprocess = request->state;
    LwfrError error;
    char *folder = subprocess->words[2] = route_find_folder(request);
    if (folder == NULL) {
        return;
    }
    if (!frame_exists(folder, request->name)) {
        reply_problem(request, MHD_HTTP_NOT_FOUND, "Job %" PRId64 " has no frame \"%.200s\".",
                      request->id, request->name);
        return;
    }
    subprocess->words[0] = executor_find_worker(&error);
    if (subprocess->words[0] == NULL) {
        reply_problem(request, MHD_HTTP_INTERNAL_SERVER_ERROR, "The service %s.", error.message);
        return;
    }
    subprocess->complaints = memfd_create("complaints", MFD_CLOEXEC);
    subprocess->output = open(request->service->data.path, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    if (subprocess->output < 0) {
        subprocess->output = memfd_create("frame", MFD_CLOEXEC);
    }
    if (subprocess->output < 0 || subprocess->complaints < 0) {
        route_reply_unreadable(request, "frame");
    }
}

/* A client that lists several types gets JSON. */
static bool wants_binary(const Request *request) {
    const char *accepted = request_header(request, MHD_HTTP_HEADER_ACCEPT);
    return accepted != NULL && strcasecmp(accepted, MEDIA_BINARY) == 0;
}

static void reply_values(Request *request) {
    Subprocess *subprocess = request->state;
    if (subprocess->exit_status == 0) {
        reply_file(request, wants_binary(request) ? MEDIA_BINARY : MEDIA_JSON, subprocess->output,
                   0, lseek(subprocess->output, 0, SEEK_END));
        reply_header(request, MHD_HTTP_HEADER_VARY, MHD_HTTP_HEADER_ACCEPT);
        subprocess->output = -1;
        return;
    }
    char complaint[LWFR_MESSAGE_SIZE] = "";
    if (pread(subprocess->complaints, complaint, sizeof complaint - 1, strlen("lwfr: ")) <= 0) {
        strcpy(complaint, "the worker ended early");
    }
    complaint[strcspn(complaint, "\n")] = '\0';
    reply_problem(request,
                  subprocess->exit_status == WORKER_BAD_INPUT ? MHD_HTTP_BAD_REQUEST
                                                              : MHD_HTTP_INTERNAL_SERVER_ERROR,
                  "The frame cannot be given: %s.", complaint);
}

static void on_subprocess_done(Subprocess *subprocess) {
    request_continue(subprocess->context, reply_values);
}

static void send_subprocess(Request *request) {
    Subprocess *subprocess = request->state;
    subprocess->group = subprocess->words[2];
    request_defer(request);
    subprocess_enqueue(&request->service->subprocesses, request->service->loop, request->state);
}

void handle_frame(Request *request) {
    Subprocess *subprocess = request_keep(request, sizeof *subprocess, clear_subprocess);
    *subprocess = (Subprocess){
        .output = -1, .complaints = -1, .done = on_subprocess_done, .context = request};
    subprocess->words[1] = memory_format("frame");
    subprocess->words[3] = memory_format("%s", request->name);
    char **word = &subprocess->words[4];
    for (const char *const *name = request->route->parameters; *name != NULL; name++) {
        const char *value = query_text(request, *name);
        if (value != NULL) {
            *word++ = memory_format("--%s=%s", *name, value);
        }
    }
    if (wants_binary(request)) {
        *word = memory_format("--binary");
    }
    request_work(request, prepare_subprocess, send_subprocess);
}
