/* A job's states:
 *
 *     submit            start              finish                                 delete
 *    -------> queued ---------> running -----------> succeeded, failed, cancelled ------->
 *             | ^ ^                |                              |         |  ^
 *             | | +----------------+                              |         |  |
 *             | |   finish: the worker was stopped, or crashed    |         |  |
 *             | +------------------------ resume -----------------+---------+  |
 *             +-------------------------- cancel ------------------------------+
 *
 * Invariants:
 * - A transition is one UPDATE whose WHERE names the state that it leaves. Of two that race, one
 *   happens and the other changes nothing, so a job reaches exactly one final state.
 * - A transition is announced once, after it is on disk.
 * - A job is `running` on disk before its folder is touched or its worker starts, and until its
 *   worker is gone. So after a crash, only `running` jobs can have a worker.
 * - So cancelling a running job only marks it. Where it would have been queued again, it is then
 *   cancelled. A verdict that the worker reached first stands.
 * - `attempt` counts starts. `started_at` is the latest, and is unset while the job is queued.
 * - `finished_at` is set in the final states alone, and the error in `failed` alone.
 * - created_at <= started_at <= finished_at, even if the clock is set back.
 * - An id is never used twice.
 * - The members of a study are submitted in one write, so their ids are consecutive. */
#include "server/daemon/jobs/lifecycle.h"

#include <assert.h>
#include <time.h>

#include "server/daemon/jobs/search.h"

static int64_t now(void) {
    struct timespec time;
    clock_gettime(CLOCK_REALTIME, &time);
    return (int64_t)time.tv_sec * 1000 + time.tv_nsec / 1000000;
}

/* `study` is 0 for a single job. */
static int64_t insert_job(Transaction *transaction, const JobDraft *draft, Submitter submitter,
                          int64_t study) {
    Database *database = transaction->database;
    int64_t id = database_insert(
        database,
        "INSERT INTO jobs (name, tags, owner, priority, cores, state, created_at,"
        " idempotency_key, body_hash, study, output_bytes)"
        " VALUES (?1, ?2, ?3, ?4, ?5, 'queued', ?6, ?7, ?8, ?9, ?10)",
        SQL_VALUES(SQL_TEXT(draft->name), SQL_TEXT(draft->tags), SQL_TEXT(submitter.owner),
                   SQL_INTEGER(draft->priority), SQL_INTEGER(draft->cores), SQL_INTEGER(now()),
                   SQL_TEXT(submitter.key.key), SQL_TEXT(submitter.key.body_hash),
                   SQL_INTEGER(study), SQL_REAL(draft->output_bytes)));
    database_change(database,
                    "INSERT INTO job_specs (job, spec, evaluated) VALUES (?1, json(?2), ?3)",
                    SQL_VALUES(SQL_INTEGER(id), SQL_TEXT(draft->spec), SQL_TEXT(draft->evaluated)));
    search_add(database, id, draft->name, draft->tags);
    transaction_announce(transaction, (Change){.job = id, .kind = CHANGE_QUEUED, .study = study});
    return id;
}

int64_t job_submit(Transaction *transaction, const JobDraft *draft, Submitter submitter) {
    return insert_job(transaction, draft, submitter, 0);
}

static bool transit(Transaction *transaction, int64_t id, ChangeKind kind, const char *sql,
                    const SqlValue *values) {
    int64_t study = database_integer(transaction->database, "SELECT study FROM jobs WHERE id = ?1",
                                     SQL_VALUES(SQL_INTEGER(id)));
    bool happened = database_change(transaction->database, sql, values) > 0;
    if (happened) {
        transaction_announce(transaction, (Change){.job = id, .kind = kind, .study = study});
    }
    return happened;
}

bool job_start(Transaction *transaction, int64_t id) {
    return transit(transaction, id, CHANGE_STARTED,
                   "UPDATE jobs SET state = 'running', attempt = attempt + 1,"
                   " started_at = max(?2, created_at) WHERE id = ?1 AND state = 'queued'",
                   SQL_VALUES(SQL_INTEGER(id), SQL_INTEGER(now())));
}

/* A crash is an outcome of `failed` that stands only once it is the last allowed. */
static JobState state_after(const JobRecord *job, const JobOutcome *outcome) {
    if (outcome->state != JOB_QUEUED && !outcome->crashed) {
        return outcome->state;
    }
    if (job->cancelling) {
        return JOB_CANCELLED;
    }
    return outcome->crashed && job->crashes + 1 >= JOB_MAX_CRASHES ? JOB_FAILED : JOB_QUEUED;
}

bool job_finish(Transaction *transaction, int64_t id, const JobOutcome *outcome) {
    assert(outcome->state != JOB_RUNNING);
    assert((outcome->state == JOB_FAILED) == (outcome->error_code != NULL));
    JobRecord job;
    if (!job_read(transaction->database, id, &job)) {
        return false;
    }
    JobState state = state_after(&job, outcome);
    bool failed = state == JOB_FAILED;
    return transit(
        transaction, id, state == JOB_QUEUED ? CHANGE_QUEUED : CHANGE_ENDED,
        "UPDATE jobs SET state = ?2, started_at = iif(?2 = 'queued', NULL, started_at),"
        " finished_at = iif(?2 = 'queued', NULL, max(?3, started_at)), fraction = ?4,"
        " time = ?5, steps = ?6, error_code = ?7, error_message = ?8,"
        " summary = json(?9), crashes = crashes + ?10, events_read = ?11,"
        " cancelling = 0 WHERE id = ?1 AND state = 'running'",
        SQL_VALUES(SQL_INTEGER(id), SQL_TEXT(job_state_names[state]), SQL_INTEGER(now()),
                   SQL_REAL(outcome->progress.fraction), SQL_REAL(outcome->progress.time),
                   SQL_INTEGER(outcome->progress.steps),
                   SQL_TEXT(failed ? outcome->error_code : NULL),
                   SQL_TEXT(failed ? outcome->error_message : NULL), SQL_TEXT(outcome->summary),
                   SQL_INTEGER(outcome->crashed), SQL_INTEGER(outcome->events_read)));
}

bool job_cancel(Transaction *transaction, int64_t id) {
    return transit(transaction, id, CHANGE_ENDED,
                   "UPDATE jobs SET state = 'cancelled', finished_at = max(?2, created_at)"
                   " WHERE id = ?1 AND state = 'queued'",
                   SQL_VALUES(SQL_INTEGER(id), SQL_INTEGER(now()))) ||
           transit(transaction, id, CHANGE_CANCELLING,
                   "UPDATE jobs SET cancelling = 1"
                   " WHERE id = ?1 AND state = 'running' AND NOT cancelling",
                   SQL_VALUES(SQL_INTEGER(id)));
}

bool job_resume(Transaction *transaction, const JobDraft *draft) {
    int64_t id = draft->id;
    bool happened = transit(
        transaction, id, CHANGE_QUEUED,
        "UPDATE jobs SET state = 'queued', cores = ?2, output_bytes = ?3, crashes = 0,"
        " started_at = NULL,"
        " finished_at = NULL, error_code = NULL, error_message = NULL, summary = NULL"
        " WHERE id = ?1 AND state IN ('failed', 'cancelled')",
        SQL_VALUES(SQL_INTEGER(id), SQL_INTEGER(draft->cores), SQL_REAL(draft->output_bytes)));
    if (happened) {
        database_change(
            transaction->database,
            "UPDATE job_specs SET spec = json(?2), evaluated = ?3 WHERE job = ?1",
            SQL_VALUES(SQL_INTEGER(id), SQL_TEXT(draft->spec), SQL_TEXT(draft->evaluated)));
    }
    return happened;
}

bool job_delete(Transaction *transaction, int64_t id) {
    const SqlValue *values = SQL_VALUES(SQL_INTEGER(id));
    bool happened =
        transit(transaction, id, CHANGE_DELETED,
                "DELETE FROM jobs WHERE id = ?1 AND state NOT IN ('queued', 'running')", values);
    if (happened) {
        database_change(transaction->database, "INSERT INTO pending_removals VALUES (?1)", values);
    }
    return happened;
}

/* A checkpoint is tied to the whole text of its job, so the worker goes on getting the spec as it
 * was submitted, and the changed labels are laid over that for users. */
void job_relabel(Transaction *transaction, int64_t id, const char *labels) {
    Database *database = transaction->database;
    const SqlValue *values = SQL_VALUES(SQL_INTEGER(id), SQL_TEXT(labels));
    search_remove(database, id);
    database_change(database,
                    "UPDATE jobs SET name = ifnull(?2 ->> 'name', name),"
                    " tags = ifnull(?2 -> 'tags', tags),"
                    " priority = ifnull(?2 ->> 'priority', priority) WHERE id = ?1",
                    values);
    database_change(database,
                    "UPDATE job_specs SET labels = json_patch(ifnull(labels, '{}'), ?2)"
                    " WHERE job = ?1",
                    values);
    JobRecord job;
    if (job_read(database, id, &job)) {
        search_add(database, id, job.name, job.tags);
        transaction_announce(transaction, (Change){.job = id, .kind = CHANGE_RELABELLED});
    }
}

void job_set_evaluated(Transaction *transaction, int64_t id, const char *evaluated) {
    database_change(transaction->database,
                    "UPDATE job_specs SET evaluated = ?2 WHERE job = ?1 AND evaluated IS NULL",
                    SQL_VALUES(SQL_INTEGER(id), SQL_TEXT(evaluated)));
}

/* Marks the changes from the `first` on. */
static void mark_as_whole(Transaction *transaction, size_t first) {
    for (size_t i = first; i < transaction->change_count; i++) {
        transaction->changes[i].of_whole = true;
    }
}

int64_t study_submit(Transaction *transaction, const StudyDraft *draft, Submitter submitter) {
    Database *database = transaction->database;
    int64_t id = database_insert(
        database,
        "INSERT INTO studies (name, description, owner, varied, mesh, total, queued, created_at,"
        " idempotency_key, body_hash) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?6, ?7, ?8, ?9)",
        SQL_VALUES(SQL_TEXT(draft->name), SQL_TEXT(draft->description), SQL_TEXT(submitter.owner),
                   SQL_TEXT(draft->varied), SQL_TEXT(draft->mesh), SQL_INTEGER(draft->total),
                   SQL_INTEGER(now()), SQL_TEXT(submitter.key.key),
                   SQL_TEXT(submitter.key.body_hash)));
    database_change(database, "INSERT INTO study_specs VALUES (?1, ?2, ?3, ?4)",
                    SQL_VALUES(SQL_INTEGER(id), SQL_TEXT(draft->spec.job),
                               SQL_TEXT(draft->spec.vary), SQL_TEXT(draft->spec.cells)));
    size_t first = transaction->change_count;
    int64_t last_job = 0;
    for (int i = 0; i < draft->total; i++) {
        last_job =
            insert_job(transaction, &draft->members[i], (Submitter){.owner = submitter.owner}, id);
    }
    mark_as_whole(transaction, first);
    database_change(database, "UPDATE studies SET first_job = ?2 - total + 1 WHERE id = ?1",
                    SQL_VALUES(SQL_INTEGER(id), SQL_INTEGER(last_job)));
    return id;
}

void study_cancel(Transaction *transaction, const StudyRecord *study) {
    size_t first = transaction->change_count;
    for (int64_t job = study->first_job; job <= study->last_job; job++) {
        job_cancel(transaction, job);
    }
    mark_as_whole(transaction, first);
}

void study_resume(Transaction *transaction, const JobDraft *members, int count) {
    size_t first = transaction->change_count;
    for (int i = 0; i < count; i++) {
        job_resume(transaction, &members[i]);
    }
    mark_as_whole(transaction, first);
}

void study_delete(Transaction *transaction, const StudyRecord *study) {
    assert(job_state_is_final(study->state));
    size_t first = transaction->change_count;
    database_change(transaction->database, "DELETE FROM studies WHERE id = ?1",
                    SQL_VALUES(SQL_INTEGER(study->id)));
    transaction_announce(transaction, (Change){.kind = CHANGE_DELETED, .study = study->id});
    /* In a few statements for all members, since no other write is made meanwhile. */
    Database *database = transaction->database;
    const SqlValue *range = SQL_VALUES(SQL_INTEGER(study->first_job), SQL_INTEGER(study->last_job));
    sqlite3_stmt *members =
        database_query(database, "SELECT id FROM jobs WHERE id BETWEEN ?1 AND ?2", range);
    while (database_next(database, members)) {
        transaction_announce(transaction, (Change){.job = sqlite3_column_int64(members, 0),
                                                   .kind = CHANGE_DELETED,
                                                   .study = study->id});
    }
    database_change(database,
                    "INSERT INTO pending_removals SELECT id FROM jobs WHERE id BETWEEN ?1 AND ?2",
                    range);
    search_prepare_deletion(database, study->first_job, study->last_job);
    database_change(database, "DELETE FROM jobs WHERE id BETWEEN ?1 AND ?2", range);
    mark_as_whole(transaction, first);
}

static int64_t job_ended_before(Database *database, int64_t time) {
    return database_integer(database,
                            "SELECT id FROM jobs INDEXED BY jobs_by_end"
                            " WHERE study = 0 AND finished_at < ?1 LIMIT 1",
                            SQL_VALUES(SQL_INTEGER(time)));
}

static int64_t study_ended_before(Database *database, int64_t time) {
    return database_integer(
        database,
        "SELECT id FROM studies WHERE queued + running = 0 AND last_ended_at < ?1 LIMIT 1",
        SQL_VALUES(SQL_INTEGER(time)));
}

int job_delete_ended(Transaction *transaction, int64_t before, int most) {
    Database *database = transaction->database;
    int count = 0;
    while (count < most && job_delete(transaction, job_ended_before(database, before))) {
        count++;
    }
    StudyRecord study;
    while (count < most && study_read(database, study_ended_before(database, before), &study)) {
        study_delete(transaction, &study);
        count += study.total - study.deleted;
    }
    return count;
}

void job_reserve_ids(Transaction *transaction, int64_t id) {
    database_change(transaction->database,
                    "INSERT INTO sqlite_sequence SELECT 'jobs', 0"
                    " WHERE NOT EXISTS (SELECT * FROM sqlite_sequence WHERE name = 'jobs')",
                    NULL);
    database_change(transaction->database,
                    "UPDATE sqlite_sequence SET seq = ?1 WHERE name = 'jobs' AND seq < ?1",
                    SQL_VALUES(SQL_INTEGER(id)));
}
