#include "server/worker/input.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/json/decode.h"
#include "api/json/pretty.h"
#include "api/json/text.h"
#include "api/summary.h"
#include "server/worker/commands.h"
#include "server/worker/start_frame.h"
#include "solver/parallel/ranks.h"

/* Far above any job. It stops us from swallowing a result file or an endless stream. */
enum { MAX_MEBIBYTES = 64 };

/* Leaves the cause of a failure in errno. The caller frees `bytes` either way. */
static bool read_all(int descriptor, char **bytes, size_t *size) {
    for (size_t capacity = 0;;) {
        if (*size == capacity) {
            if (capacity >= (size_t)MAX_MEBIBYTES << 20) {
                errno = EFBIG;
                return false;
            }
            capacity = capacity == 0 ? 1 << 14 : 2 * capacity;
            char *larger = realloc(*bytes, capacity);
            if (larger == NULL) {
                return false;
            }
            *bytes = larger;
        }
        ssize_t count = read(descriptor, *bytes + *size, capacity - *size);
        if (count <= 0) {
            return count == 0;
        }
        *size += (size_t)count;
    }
}

static int print_mistakes(const char *source, const LwfrReading *reading, const json_t *mistakes) {
    for (size_t i = 0; i < json_array_size(mistakes); i++) {
        const char *pointer = "";
        const char *message = "";
        json_unpack(json_array_get(mistakes, i), "{ss ss}", "pointer", &pointer, "message",
                    &message);
        /* The rest of a stored job has been accepted before, and its path is not the asker's. */
        if (reading->formula != NULL && strcmp(pointer, "/" LWFR_FORMULA_FIELD) == 0) {
            return complain(EXIT_BAD_INPUT, "in the formula, %s", message);
        }
        /* A pointer holds keys as they were sent, which could drive a terminal. */
        char place[2 * LWFR_MAX_KEY_BYTES];
        snprintf(place, sizeof place, "%s", pointer);
        lwfr_text_make_printable(place);
        complain(EXIT_BAD_INPUT, "%s: %s%s%s", source, place, place[0] != '\0' ? ": " : "",
                 message);
    }
    return EXIT_BAD_INPUT;
}

static int parse(Input *input, const char *source, const LwfrReading *reading) {
    json_t *mistakes = NULL;
    LwfrVerdict verdict =
        lwfr_job_read_with(input->bytes, input->size, reading, &input->job, &mistakes);
    int status = EXIT_OK;
    if (verdict == LWFR_JOB_MALFORMED || verdict == LWFR_JOB_INVALID) {
        status = print_mistakes(source, reading, mistakes);
    } else {
        input->filled = verdict == LWFR_JOB_ACCEPTED ? pretty_json(input->job->spec) : NULL;
        if (input->filled == NULL) {
            status = complain(EXIT_FAILED, "no memory to read %s", source);
        }
    }
    json_decref(mistakes);
    return status;
}

static int load(Input *input, const char *path, const LwfrReading *reading) {
    *input = (Input){0};
    bool piped = strcmp(path, "-") == 0;
    const char *source = piped ? "standard input" : path;
    int descriptor = piped ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    int status = EXIT_OK;
    if (descriptor >= 0 && read_all(descriptor, &input->bytes, &input->size)) {
        status = parse(input, source, reading);
    } else if (errno == EFBIG) {
        status = complain(EXIT_BAD_INPUT, "%s is too large: a job must be under %d MiB", source,
                          MAX_MEBIBYTES);
    } else {
        status = complain(EXIT_BAD_INPUT, "cannot read %s: %s", source, strerror(errno));
    }
    if (descriptor >= 0 && !piped) {
        close(descriptor);
    }
    return status;
}

int input_load(Input *input, const char *path) {
    return load(input, path, &(LwfrReading){.find_frame = start_frame_find});
}

int input_load_stored(Input *input, const char *folder, const char *formula) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/job.json", folder);
    LwfrReading reading = {start_frame_find, (void *)folder, .is_stored = true, .formula = formula};
    return load(input, path, &reading);
}

/* Returns the same exit status on all ranks. */
static int agree(bool fine) {
    LwfrError error;
    LwfrStatus status = fine ? LWFR_OK
                             : lwfr_fail(&error, LWFR_OUT_OF_MEMORY,
                                         "rank %d could not read the job", lwfr_ranks.rank);
    if (lwfr_ranks_agree(status, &error) == LWFR_OK) {
        return EXIT_OK;
    }
    return lwfr_ranks_is_leader() ? complain(EXIT_FAILED, "%s", error.message) : EXIT_FAILED;
}

int input_share(Input *input, const char *path, const char *resumed) {
    const LwfrReading reading = {.find_frame = start_frame_find, .context = (void *)resumed};
    bool leads = lwfr_ranks_is_leader();
    *input = (Input){0};
    int status = leads ? load(input, path, &reading) : EXIT_OK;
    lwfr_ranks.broadcast(&status, sizeof status);
    if (status != EXIT_OK) {
        return status;
    }
    lwfr_ranks.broadcast(&input->size, sizeof input->size);
    if (!leads) {
        input->bytes = malloc(input->size);
    }
    status = agree(input->bytes != NULL);
    if (status != EXIT_OK) {
        return status;
    }
    lwfr_ranks.broadcast(input->bytes, input->size);
    return agree(leads || parse(input, path, &reading) == EXIT_OK);
}

void input_free(Input *input) {
    free(input->bytes);
    free(input->filled);
    lwfr_job_destroy(input->job);
}

bool input_matches(const Input *input, int descriptor) {
    char *bytes = NULL;
    size_t size = 0;
    bool same = read_all(descriptor, &bytes, &size) &&
                ((size == input->size && memcmp(bytes, input->bytes, size) == 0) ||
                 (size == strlen(input->filled) && memcmp(bytes, input->filled, size) == 0));
    free(bytes);
    return same;
}

LwfrStatus input_tell_warnings(const Input *input, InputTeller *tell, void *context,
                               LwfrError *error) {
    json_t *lines = lwfr_summary_job_warnings(input->job);
    LwfrStatus status =
        lines != NULL ? LWFR_OK
                      : lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory for the job's warnings");
    for (size_t i = 0; status == LWFR_OK && i < json_array_size(lines); i++) {
        char line[4 * LWFR_MESSAGE_SIZE];
        snprintf(line, sizeof line, "%s", json_string_value(json_array_get(lines, i)));
        lwfr_text_make_printable(line);
        status = tell(context, line, error);
    }
    json_decref(lines);
    return status;
}

static LwfrStatus print_warning(void *context, const char *line, LwfrError *error) {
    (void)context, (void)error;
    complain(EXIT_OK, "warning: %s", line);
    return LWFR_OK;
}

int command_check(const char *job_path) {
    Input input;
    LwfrError error;
    int status = input_load(&input, job_path);
    if (status == EXIT_OK) {
        fputs(input.filled, stdout);
        fflush(stdout);
        if (input_tell_warnings(&input, print_warning, NULL, &error) != LWFR_OK) {
            status = complain(EXIT_FAILED, "%s", error.message);
        }
    }
    input_free(&input);
    return status;
}
