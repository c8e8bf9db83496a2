#include "server/daemon/scheduler/order.h"

#include <stdlib.h>

#include "server/daemon/base/memory.h"

/* The condition is that of job_bytes_to_write. */
#define FIRST_THAT_FITS(conditions)                                                                \
    "SELECT id, priority, owner FROM jobs INDEXED BY jobs_queue WHERE state = 'queued'"            \
    " AND output_bytes * (1 - fraction) <= ?1 " conditions " LIMIT 1"

enum { LAST_START, LAST_STUDY };

/* The first job of an owner's, by the index. */
typedef struct {
    int64_t job, priority; /* the job is 0 if there is none */
    char *owner;           /* or NULL */
} Head;

static Head read_head(Database *database, const char *sql, const SqlValue *values) {
    sqlite3_stmt *row = database_query(database, sql, values);
    if (!database_next(database, row)) {
        return (Head){0};
    }
    const char *owner = database_text(row, 2);
    Head head = {sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1),
                 owner != NULL ? memory_format("%s", owner) : NULL};
    sqlite3_reset(row);
    return head;
}

/* No token has an empty name, and that sorts after NULL and before all others. */
static const char *name_of(const char *owner) {
    return owner != NULL ? owner : "";
}

static int64_t recall(const Turns *turns, const Head *head, size_t what) {
    return json_integer_value(
        json_array_get(json_object_get(turns->owners, name_of(head->owner)), what));
}

static bool goes_before(const Turns *turns, const Head *head, const Head *other) {
    int64_t start = recall(turns, head, LAST_START);
    int64_t other_start = recall(turns, other, LAST_START);
    return start != other_start ? start < other_start : head->job < other->job;
}

static Head head_of_next_owner(Database *database, const Head *head, int64_t free_bytes) {
    return read_head(database,
                     FIRST_THAT_FITS("AND priority = ?2 AND owner > ?3 ORDER BY owner, study, id"),
                     SQL_VALUES(SQL_INTEGER(free_bytes), SQL_INTEGER(head->priority),
                                SQL_TEXT(name_of(head->owner))));
}

int64_t order_next(const Turns *turns, Database *database, int64_t free_bytes) {
    Head best = read_head(database, FIRST_THAT_FITS("ORDER BY priority DESC, owner, study, id"),
                          SQL_VALUES(SQL_INTEGER(free_bytes)));
    if (best.job == 0) {
        return 0;
    }
    for (Head head = head_of_next_owner(database, &best, free_bytes); head.job != 0;) {
        Head next = head_of_next_owner(database, &head, free_bytes);
        if (goes_before(turns, &head, &best)) {
            free(best.owner);
            best = head;
        } else {
            free(head.owner);
        }
        head = next;
    }
    bool has_started = recall(turns, &best, LAST_START) != 0;
    int64_t in_later_study = database_integer(
        database,
        FIRST_THAT_FITS("AND priority = ?2 AND owner IS ?3 AND study > ?4 ORDER BY study, id"),
        SQL_VALUES(SQL_INTEGER(free_bytes), SQL_INTEGER(best.priority), SQL_TEXT(best.owner),
                   SQL_INTEGER(has_started ? recall(turns, &best, LAST_STUDY) : -1)));
    free(best.owner);
    return in_later_study != 0 ? in_later_study : best.job;
}

void order_note_start(Turns *turns, const char *owner, int64_t study) {
    turns->owners = turns->owners != NULL ? turns->owners : json_object();
    json_object_set_new_nocheck(turns->owners, name_of(owner),
                                json_pack("[II]", (json_int_t)++turns->starts, (json_int_t)study));
}

void order_clear(Turns *turns) {
    json_decref(turns->owners);
}
