/* All of a job's files as a zip archive, which is made while it is sent. */
#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/http/download.h"
#include "server/daemon/http/stream.h"
#include "server/daemon/jobs/folder.h"
#include "server/daemon/routes/job.h"

typedef struct {
    char *folder;
    json_t *files;
    size_t next_file;
    struct archive *zip;
    int file;             /* being added, or -1 */
    int64_t offset, size; /* what it gains after it was opened is left out */
} Packing;

/* The archive is closed even if it is unfinished: archive_write_fail would leak its buffers. */
static void clear_packing(void *state) {
    Packing *packing = state;
    archive_write_free(packing->zip);
    if (packing->file >= 0) {
        close(packing->file);
    }
    json_decref(packing->files);
    free(packing->folder);
}

static la_ssize_t on_packed(struct archive *zip, void *request, const void *bytes, size_t size) {
    (void)zip;
    text_add_bytes(stream_piece(request), bytes, size);
    return (la_ssize_t)size;
}

/* libarchive turns to zip64 by itself where a size or an offset needs it. */
static bool add_header(const Request *request, Packing *packing, const char *name) {
    struct stat status;
    if (fstat(packing->file, &status) != 0) {
        return false;
    }
    /* Binary numbers would take long to deflate, and hardly shrink. */
    const char *suffix = strrchr(name, '.');
    if (suffix != NULL && (strcmp(suffix, ".nc") == 0 || strcmp(suffix, ".vtr") == 0)) {
        archive_write_zip_set_compression_store(packing->zip);
    } else {
        archive_write_zip_set_compression_deflate(packing->zip);
    }
    char *path = memory_format("job-%" PRId64 "/%s", request->id, name);
    struct archive_entry *entry = memory_require(archive_entry_new());
    archive_entry_set_pathname(entry, path);
    archive_entry_set_mode(entry, AE_IFREG | 0644);
    archive_entry_set_size(entry, packing->size);
    archive_entry_set_mtime(entry, status.st_mtime, 0);
    bool added = archive_write_header(packing->zip, entry) == ARCHIVE_OK;
    archive_entry_free(entry);
    free(path);
    return added;
}

static bool begin_file(Request *request, Packing *packing) {
    const json_t *listed = json_array_get(packing->files, packing->next_file++);
    const char *name = json_string_value(json_object_get(listed, "name"));
    packing->file = folder_open_file(packing->folder, name, &packing->size);
    packing->offset = 0;
    if (packing->file >= 0) {
        return add_header(request, packing, name);
    }
    /* A run removes its checkpoint, but what is left of a deleted job must not pass for all. */
    JobState state = JOB_QUEUED;
    return errno == ENOENT && route_find_job(request, &state);
}

static bool add_block(Packing *packing) {
    char block[STREAM_PIECE_BYTES];
    int64_t left = packing->size - packing->offset;
    size_t size = left < STREAM_PIECE_BYTES ? (size_t)left : sizeof block;
    if (size == 0) {
        close(packing->file);
        packing->file = -1;
        return archive_write_finish_entry(packing->zip) == ARCHIVE_OK;
    }
    ssize_t count = pread(packing->file, block, size, packing->offset);
    packing->offset += count;
    return count > 0 && archive_write_data(packing->zip, block, (size_t)count) == count;
}

/* One block at a time, so that a large archive does not keep a thread from other requests. */
static void pack(Request *request) {
    Packing *packing = request->state;
    bool good = true;
    if (packing->file >= 0) {
        good = add_block(packing);
    } else if (packing->next_file < json_array_size(packing->files)) {
        good = begin_file(request, packing);
    } else {
        good = archive_write_close(packing->zip) == ARCHIVE_OK;
        stream_end(request);
    }
    if (!good) {
        stream_break(request);
    }
}

static void refill(Request *request) {
    request_work(request, pack, NULL);
}

static void reply_archive(Request *request) {
    Packing *packing = request->state;
    packing->folder = route_find_folder(request);
    if (packing->folder == NULL) {
        return;
    }
    packing->files = folder_list(packing->folder);
    if (packing->files == NULL) {
        route_reply_unreadable(request, "folder");
        return;
    }
    stream_reply(request, "application/zip", refill);
    char name[48];
    snprintf(name, sizeof name, "job-%" PRId64 ".zip", request->id);
    download_name(request, name);

    packing->zip = memory_require(archive_write_new());
    if (archive_write_set_format_zip(packing->zip) != ARCHIVE_OK ||
        archive_write_set_options(packing->zip, "zip:compression-level=1") != ARCHIVE_OK ||
        archive_write_set_bytes_per_block(packing->zip, 0) != ARCHIVE_OK ||
        archive_write_open(packing->zip, request, NULL, on_packed, NULL) != ARCHIVE_OK) {
        stream_break(request);
    }
}

void handle_archive(Request *request) {
    Packing *packing = request_keep(request, sizeof *packing, clear_packing);
    packing->file = -1;
    request_work(request, reply_archive, NULL);
}
