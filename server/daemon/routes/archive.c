#include "server/daemon/routes/archive.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/base/zip.h"
#include "server/daemon/http/download.h"
#include "server/daemon/http/stream.h"
#include "server/daemon/jobs/folder.h"
#include "server/daemon/routes/job.h"

struct Archive {
    Zip *zip;
    char *prefix;
    bool (*may_lack)(Request *request, int64_t job, bool whole_folder);
    int64_t job, last_job;
    char *folder; /* of `job` */
    json_t *files;
    size_t next_file;
    int file;             /* being added, or -1 */
    int64_t offset, size; /* what it gains after it was opened is left out */
};

static void leave_folder(Archive *archive) {
    json_decref(archive->files);
    free(archive->folder);
}

void archive_destroy(Archive *archive) {
    if (archive == NULL) {
        return;
    }
    if (archive->file >= 0) {
        close(archive->file);
    }
    leave_folder(archive);
    zip_destroy(archive->zip);
    free(archive->prefix);
    free(archive);
}

Archive *archive_reply(Request *request, const ArchivePlan *plan) {
    if (!download_check_match(request, NULL)) {
        return NULL;
    }
    stream_reply(request, "application/zip", plan->refill);
    char *name = memory_format("%s.zip", plan->name);
    download_name(request, name);
    free(name);
    Archive *archive = memory_allocate(sizeof *archive);
    *archive = (Archive){.zip = zip_create(stream_piece(request)),
                         .prefix = memory_format("%s", plan->prefix),
                         .may_lack = plan->may_lack,
                         .job = plan->first_job - 1,
                         .last_job = plan->last_job,
                         .file = -1};
    return archive;
}

void archive_add_text(Archive *archive, const char *name, const Text *text) {
    char *path = memory_format("%s%s", archive->prefix, name);
    ZipEntry entry = {.path = path, .size = text->size, .modified = time(NULL), .compress = true};
    zip_begin_entry(archive->zip, &entry);
    zip_add(archive->zip, text->data, text->size);
    zip_end_entry(archive->zip);
    free(path);
}

static bool enter_next_folder(Request *request, Archive *archive) {
    leave_folder(archive);
    archive->folder = folder_path(&request->service->data, ++archive->job);
    archive->files = folder_list(archive->folder);
    archive->next_file = 0;
    return archive->files != NULL &&
           (json_array_size(archive->files) > 0 || archive->may_lack(request, archive->job, true));
}

/* Binary numbers would take long to deflate, and hardly shrink. */
static bool is_worth_compressing(const char *name) {
    const char *suffix = strrchr(name, '.');
    return suffix == NULL || (strcmp(suffix, ".nc") != 0 && strcmp(suffix, ".vtr") != 0);
}

static bool begin_file(Request *request, Archive *archive) {
    const json_t *listed = json_array_get(archive->files, archive->next_file++);
    const char *name = json_string_value(json_object_get(listed, "name"));
    archive->file = folder_open_file(archive->folder, name, &archive->size);
    archive->offset = 0;
    if (archive->file < 0) {
        return errno == ENOENT && archive->may_lack(request, archive->job, false);
    }
    struct stat status;
    if (fstat(archive->file, &status) != 0) {
        return false;
    }
    char *path = memory_format("%sjob-%" PRId64 "/%s", archive->prefix, archive->job, name);
    zip_begin_entry(archive->zip, &(ZipEntry){.path = path,
                                              .size = (uint64_t)archive->size,
                                              .modified = status.st_mtime,
                                              .compress = is_worth_compressing(name)});
    free(path);
    return true;
}

static bool add_block(Archive *archive) {
    char block[STREAM_PIECE_BYTES];
    size_t size = (size_t)MIN(archive->size - archive->offset, STREAM_PIECE_BYTES);
    if (pread(archive->file, block, size, archive->offset) != (ssize_t)size) {
        return false;
    }
    zip_add(archive->zip, block, size);
    archive->offset += (int64_t)size;
    if (archive->offset == archive->size) {
        zip_end_entry(archive->zip);
        close(archive->file);
        archive->file = -1;
    }
    return true;
}

void archive_continue(Request *request, Archive *archive) {
    bool good = true;
    if (archive->file >= 0) {
        good = add_block(archive);
    } else if (archive->next_file < json_array_size(archive->files)) {
        good = begin_file(request, archive);
    } else if (archive->job < archive->last_job) {
        good = enter_next_folder(request, archive);
    } else {
        zip_finish(archive->zip);
        stream_end(request);
    }
    if (!good) {
        stream_break(request);
    }
}

/* The route for one job, whose state is a pointer to its archive. */

static void clear_job_archive(void *state) {
    archive_destroy(*(Archive **)state);
}

static void continue_job_archive(Request *request) {
    archive_continue(request, *(Archive **)request->state);
}

static void refill_job_archive(Request *request) {
    request_work(request, continue_job_archive, NULL);
}

/* A queued job has no folder, and a run removes its checkpoint. But what is left of a deleted job
 * must not pass for all. */
static bool job_is_still_there(Request *request, int64_t job, bool whole_folder) {
    (void)job;
    (void)whole_folder;
    char *folder = route_find_folder(request);
    bool found = folder != NULL;
    free(folder);
    return found;
}

static void reply_job_archive(Request *request) {
    char *folder = route_find_folder(request);
    if (folder == NULL) {
        return;
    }
    char name[48];
    snprintf(name, sizeof name, "job-%" PRId64, request->id);
    if (access(folder, R_OK | X_OK) != 0 && errno != ENOENT) {
        route_reply_unreadable(request, "folder");
    } else {
        *(Archive **)request->state =
            archive_reply(request, &(ArchivePlan){.name = name,
                                                  .prefix = "",
                                                  .first_job = request->id,
                                                  .last_job = request->id,
                                                  .may_lack = job_is_still_there,
                                                  .refill = refill_job_archive});
    }
    free(folder);
}

void handle_archive(Request *request) {
    request_keep(request, sizeof(Archive *), clear_job_archive);
    request_work(request, reply_job_archive, NULL);
}
