#include "server/daemon/jobs/record.h"

#include <string.h>
#include <strings.h>

const char *const job_state_names[JOB_STATE_COUNT] = {
    [JOB_QUEUED] = "queued", [JOB_RUNNING] = "running",     [JOB_SUCCEEDED] = "succeeded",
    [JOB_FAILED] = "failed", [JOB_CANCELLED] = "cancelled",
};

JobState job_state_named(const char *name) {
    JobState state = 0;
    while (state < JOB_STATE_COUNT && strcasecmp(name, job_state_names[state]) != 0) {
        state++;
    }
    return state;
}

bool job_read(Database *database, int64_t id, JobRecord *job) {
    sqlite3_stmt *row = database_query(
        database,
        "SELECT name, tags, owner, state, attempt, priority, cores, created_at, started_at,"
        " finished_at, fraction, time, steps, error_code, error_message, summary,"
        " crashes, cancelling, events_read, study, output_bytes FROM jobs WHERE id = ?1",
        SQL_VALUES(SQL_INTEGER(id)));
    if (!database_next(database, row)) {
        return false;
    }
    *job = (JobRecord){
        .id = id,
        .name = database_text(row, 0),
        .tags = database_text(row, 1),
        .owner = database_text(row, 2),
        .state = job_state_named(database_text(row, 3)),
        .attempt = sqlite3_column_int(row, 4),
        .priority = sqlite3_column_int(row, 5),
        .cores = sqlite3_column_int(row, 6),
        .created_at = sqlite3_column_int64(row, 7),
        .started_at = sqlite3_column_int64(row, 8),
        .finished_at = sqlite3_column_int64(row, 9),
        .progress.fraction = sqlite3_column_double(row, 10),
        .progress.time = sqlite3_column_double(row, 11),
        .progress.steps = sqlite3_column_int64(row, 12),
        .progress.eta_seconds = -1,
        .error_code = database_text(row, 13),
        .error_message = database_text(row, 14),
        .summary = database_text(row, 15),
        .crashes = sqlite3_column_int(row, 16),
        .cancelling = sqlite3_column_int(row, 17) != 0,
        .events_read = sqlite3_column_int64(row, 18),
        .study = sqlite3_column_int64(row, 19),
        .output_bytes = sqlite3_column_double(row, 20),
    };
    return job->state != JOB_STATE_COUNT;
}

const char *job_read_spec(Database *database, int64_t id) {
    sqlite3_stmt *row = database_query(database, "SELECT spec FROM job_specs WHERE job = ?1",
                                       SQL_VALUES(SQL_INTEGER(id)));
    return database_next(database, row) ? database_text(row, 0) : NULL;
}

bool job_read_details(Database *database, int64_t id, JobDetails *details) {
    sqlite3_stmt *row =
        database_query(database,
                       "SELECT iif(labels IS NULL, spec, json_patch(spec, labels)), evaluated"
                       " FROM job_specs WHERE job = ?1",
                       SQL_VALUES(SQL_INTEGER(id)));
    if (!database_next(database, row)) {
        return false;
    }
    *details = (JobDetails){database_text(row, 0), database_text(row, 1)};
    return true;
}

#define WITH_KEY(table)                                                                            \
    "SELECT id, body_hash = ?3 FROM " table                                                        \
    " WHERE idempotency_key = ?1 AND ifnull(owner, '') = ifnull(?2, '')"

static int64_t find_key(Database *database, const char *sql, const char *owner, JobKey key,
                        bool *same_body) {
    if (key.key == NULL) {
        return 0;
    }
    sqlite3_stmt *row = database_query(
        database, sql, SQL_VALUES(SQL_TEXT(key.key), SQL_TEXT(owner), SQL_TEXT(key.body_hash)));
    if (!database_next(database, row)) {
        return 0;
    }
    *same_body = sqlite3_column_int(row, 1) != 0;
    return sqlite3_column_int64(row, 0);
}

int64_t job_with_key(Database *database, const char *owner, JobKey key, bool *same_body) {
    return find_key(database, WITH_KEY("jobs"), owner, key, same_body);
}

int64_t study_with_key(Database *database, const char *owner, JobKey key, bool *same_body) {
    return find_key(database, WITH_KEY("studies"), owner, key, same_body);
}

int64_t job_count(Database *database, JobState state) {
    return database_integer(database, "SELECT count FROM job_counts WHERE state = ?1",
                            SQL_VALUES(SQL_TEXT(job_state_names[state])));
}

int64_t job_count_queued_by(Database *database, const char *owner) {
    return database_integer(database, "SELECT queued FROM owner_counts WHERE owner = ?1",
                            SQL_VALUES(SQL_TEXT(owner)));
}
