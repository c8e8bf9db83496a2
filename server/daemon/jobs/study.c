#include "server/daemon/jobs/study.h"

#include <stddef.h>

static JobState state_of(const StudyRecord *study) {
    const int *counts = study->counts;
    if (counts[JOB_QUEUED] + counts[JOB_RUNNING] > 0) {
        return counts[JOB_QUEUED] + study->deleted == study->total ? JOB_QUEUED : JOB_RUNNING;
    }
    if (counts[JOB_CANCELLED] > 0) {
        return JOB_CANCELLED;
    }
    return counts[JOB_FAILED] > 0 ? JOB_FAILED : JOB_SUCCEEDED;
}

bool study_read(Database *database, int64_t id, StudyRecord *study) {
    enum { FIRST_COUNT = 9 };
    sqlite3_stmt *row = database_query(
        database,
        "SELECT name, description, owner, varied, mesh, first_job, total, created_at,"
        " last_ended_at, queued, running, succeeded, failed, cancelled FROM studies WHERE id = ?1",
        SQL_VALUES(SQL_INTEGER(id)));
    if (!database_next(database, row)) {
        return false;
    }
    *study = (StudyRecord){
        .id = id,
        .name = database_text(row, 0),
        .description = database_text(row, 1),
        .owner = database_text(row, 2),
        .varied = database_text(row, 3),
        .mesh = database_text(row, 4),
        .first_job = sqlite3_column_int64(row, 5),
        .total = sqlite3_column_int(row, 6),
        .created_at = sqlite3_column_int64(row, 7),
    };
    study->last_job = study->first_job + study->total - 1;
    study->deleted = study->total;
    for (int state = 0; state < JOB_STATE_COUNT; state++) {
        study->counts[state] = sqlite3_column_int(row, FIRST_COUNT + state);
        study->deleted -= study->counts[state];
    }
    study->state = state_of(study);
    study->finished_at = job_state_is_final(study->state) ? sqlite3_column_int64(row, 8) : 0;
    return true;
}

bool study_read_spec(Database *database, int64_t id, StudySpec *spec) {
    sqlite3_stmt *row =
        database_query(database, "SELECT job, vary, cells FROM study_specs WHERE study = ?1",
                       SQL_VALUES(SQL_INTEGER(id)));
    if (!database_next(database, row)) {
        return false;
    }
    *spec = (StudySpec){database_text(row, 0), database_text(row, 1), database_text(row, 2)};
    return true;
}

int64_t study_newest(Database *database, int64_t newest) {
    return database_integer(database, "SELECT max(id) FROM studies WHERE id <= ?1",
                            SQL_VALUES(SQL_INTEGER(newest)));
}
