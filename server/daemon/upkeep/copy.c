/* The daemon is never held up. A pass takes a snapshot of the database, and then copies the folders
 * of the jobs in it. So a folder is as new as its record, or newer, just as after a crash:
 *
 * - An ended job's folder changes only once the job was deleted or started again. That is in the
 *   database before the folder is touched, so a look there after copying tells whether the copy is
 *   good. If not, another pass follows, which copies only what has changed.
 * - A worker keeps checkpoint <= events <= results, so the files are copied in that order.
 *
 * The database is there under a draft's name from first to last, and that marks the copy as
 * unfinished. Renaming it, once all else is on the disk, makes the copy whole. */
#include "server/daemon/upkeep/copy.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "api/event.h"
#include "server/daemon/base/log.h"
#include "server/daemon/jobs/folder.h"
#include "server/daemon/store/migrations.h"
#include "server/daemon/store/path.h"
#include "server/daemon/upkeep/files.h"
#include "solver/run/checkpoint.h"
#include "solver/try.h"

#define DRAFT "unfinished.db"

enum { MAX_PASSES = 20 };

typedef struct {
    DataFolder from, to;
    char *draft_path;
    Database *live, *draft;
    json_t *copied; /* by id, the attempt and state that each copied folder is good for */
    bool outdated;  /* the snapshot has a job whose folder could not be had */
    int64_t jobs;
} Copy;

LwfrStatus copy_refuse_unfinished(const char *folder, LwfrError *error) {
    return files_exist(folder, DRAFT)
               ? lwfr_fail(error, LWFR_STORAGE,
                           "%s holds an unfinished backup or restore; unless that is still under "
                           "way, remove it and copy again",
                           folder)
               : LWFR_OK;
}

static LwfrStatus copy_files(const char *from, const char *to, LwfrError *error) {
    files_remove(to);
    if (mkdir(to, 0777) != 0) {
        return files_fail(error, "make", to);
    }
    LWFR_TRY(files_copy(from, to, LWFR_CHECKPOINT_FILE, error));
    LWFR_TRY(files_copy(from, to, LWFR_EVENTS_FILE, error));
    json_t *files = folder_list(from);
    LwfrStatus status = files != NULL ? LWFR_OK : files_fail(error, "read", from);
    for (size_t i = 0; i < json_array_size(files) && status == LWFR_OK; i++) {
        const char *name = json_string_value(json_object_get(json_array_get(files, i), "name"));
        if (strcmp(name, LWFR_CHECKPOINT_FILE) != 0 && strcmp(name, LWFR_EVENTS_FILE) != 0) {
            status = files_copy(from, to, name, error);
        }
    }
    json_decref(files);
    return status;
}

static LwfrStatus copy_folder(const Copy *copy, int64_t job, LwfrError *error) {
    char *from = folder_path(&copy->from, job);
    char *to = folder_path(&copy->to, job);
    LwfrStatus status = copy_files(from, to, error);
    /* The run has succeeded meanwhile, and its results should not keep a checkpoint. */
    if (status == LWFR_OK && files_exist(to, LWFR_CHECKPOINT_FILE) &&
        !files_exist(from, LWFR_CHECKPOINT_FILE)) {
        status = copy_files(from, to, error);
    }
    free(from);
    free(to);
    return status;
}

static LwfrStatus fail_in_database(const char *action, const char *folder, LwfrError *error) {
    LwfrError cause = *error;
    return lwfr_fail(error, cause.status, "cannot %s the database of %s: %s", action, folder,
                     cause.message);
}

/* `attempt` is the job's latest, or 0 if it was deleted. */
static LwfrStatus look_up(const Copy *copy, int64_t job, int64_t *attempt, LwfrError *error) {
    database_begin(copy->live);
    *attempt = database_integer(copy->live, "SELECT attempt FROM jobs WHERE id = ?1",
                                SQL_VALUES(SQL_INTEGER(job)));
    return database_end(copy->live, error) == LWFR_OK
               ? LWFR_OK
               : fail_in_database("read", copy->from.path, error);
}

static void warn_of_missing_results(const Copy *copy, int64_t job) {
    char *folder = folder_path(&copy->to, job);
    if (!files_exist(folder, LWFR_EVENTS_FILE)) {
        log_line("warning: %s lacks the results of job %" PRId64, copy->from.path, job);
    }
    free(folder);
}

/* Takes the job out of `earlier`, which is what the previous pass copied. */
static LwfrStatus copy_job(Copy *copy, sqlite3_stmt *row, json_t *earlier, LwfrError *error) {
    int64_t job = sqlite3_column_int64(row, 0);
    int64_t attempt = sqlite3_column_int64(row, 1);
    bool ended = sqlite3_column_int(row, 2);
    bool succeeded = sqlite3_column_int(row, 3);
    const char *stamp = database_text(row, 4);
    const char *id = database_text(row, 0);
    const char *held = json_string_value(json_object_get(earlier, id));
    bool good = held != NULL && strcmp(held, stamp) == 0;
    if (!good) {
        int64_t latest = 0;
        LWFR_TRY(copy_folder(copy, job, error));
        LWFR_TRY(look_up(copy, job, &latest, error));
        good = ended || attempt == 0 ? latest == attempt : latest > 0;
        if (good && succeeded) {
            warn_of_missing_results(copy, job);
        }
    }
    copy->outdated |= !good;
    json_object_del(earlier, id);
    json_object_set_new(copy->copied, id, memory_require(json_string(good ? stamp : "")));
    return LWFR_OK;
}

static LwfrStatus copy_jobs(Copy *copy, json_t *earlier, LwfrError *error) {
    database_begin(copy->draft);
    copy->jobs = database_integer(copy->draft, "SELECT count(*) FROM jobs", NULL);
    sqlite3_stmt *row =
        database_query(copy->draft,
                       "SELECT id, attempt, finished_at IS NOT NULL,"
                       " state = 'succeeded', attempt || state"
                       " FROM jobs WHERE attempt > 0 OR (SELECT json_type(spec, '$.from')"
                       " FROM job_specs WHERE job = id) IS NOT NULL",
                       NULL);
    while (database_next(copy->draft, row)) {
        LWFR_TRY(copy_job(copy, row, earlier, error));
    }
    if (database_end(copy->draft, error) != LWFR_OK) {
        return fail_in_database("copy", copy->from.path, error);
    }
    for (void *at = json_object_iter(earlier); at != NULL;
         at = json_object_iter_next(earlier, at)) {
        LWFR_TRY(folder_remove(&copy->to, strtoll(json_object_iter_key(at), NULL, 10), error));
    }
    return LWFR_OK;
}

static LwfrStatus make_pass(Copy *copy, LwfrError *error) {
    database_copy(copy->draft, copy->live);
    if (migrations_check(copy->draft, error) != LWFR_OK) {
        return fail_in_database("copy", copy->from.path, error);
    }
    json_t *earlier = copy->copied;
    copy->copied = memory_require(json_object());
    copy->outdated = false;
    LwfrStatus status = copy_jobs(copy, earlier, error);
    json_decref(earlier);
    return status;
}

static LwfrStatus make_passes(Copy *copy, LwfrError *error) {
    for (int pass = 0; pass < MAX_PASSES; pass++) {
        LWFR_TRY(make_pass(copy, error));
        if (!copy->outdated) {
            return LWFR_OK;
        }
    }
    return lwfr_fail(error, LWFR_STORAGE,
                     "jobs were deleted or resumed during each of %d passes; try again later",
                     MAX_PASSES);
}

static LwfrStatus fill(Copy *copy, LwfrError *error) {
    char *live_path = path_of_database(copy->from.path);
    copy->live = database_open(live_path, false);
    free(live_path);
    copy->draft = database_open(copy->draft_path, true);
    LwfrStatus status = make_passes(copy, error);
    database_close(copy->live);
    database_close(copy->draft);
    json_decref(copy->copied);
    return status;
}

static LwfrStatus fill_and_name(Copy *copy, const char *final_path, LwfrError *error) {
    LWFR_TRY(fill(copy, error));
    LWFR_TRY(files_sync(copy->to.path, error));
    return rename(copy->draft_path, final_path) == 0 ? lwfr_folder_sync(copy->to.lock, error)
                                                     : files_fail(error, "make", final_path);
}

/* The top of a file system has a lost+found, even when it is empty. */
static int is_content(const struct dirent *entry) {
    return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0 &&
           strcmp(entry->d_name, "lost+found") != 0;
}

/* Returns how many entries it found. They go in order, and the draft's mark goes after `jobs`. */
static int visit_content(const char *folder, void (*visit)(const char *path)) {
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_content, alphasort);
    for (int i = 0; i < count; i++) {
        if (visit != NULL) {
            char *path = memory_format("%s/%s", folder, entries[i]->d_name);
            visit(path);
            free(path);
        }
        free(entries[i]);
    }
    free(entries);
    return count;
}

LwfrStatus copy_data(const char *from, const char *to, int64_t *jobs, LwfrError *error) {
    LWFR_TRY(copy_refuse_unfinished(to, error));
    if (visit_content(to, NULL) > 0) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "%s is not empty; stop the service and move the folder away, or choose "
                         "another with --data",
                         to);
    }
    Copy copy = {
        .from = {.path = memory_format("%s", from), .jobs = memory_format("%s/jobs", from)},
        .draft_path = memory_format("%s/" DRAFT, to)};
    char *final_path = path_of_database(to);
    LwfrStatus status = folder_open_data(&copy.to, to, error);
    if (status == LWFR_OK) {
        status = fill_and_name(&copy, final_path, error);
        if (status != LWFR_OK) {
            visit_content(to, files_remove);
        }
    }
    *jobs = copy.jobs;
    folder_close_data(&copy.from);
    folder_close_data(&copy.to);
    free(copy.draft_path);
    free(final_path);
    return status;
}
