/* Each filter reads ids in falling order from an index of its own, and they take turns to skip to
 * the others' position. So a page costs about as much as the narrowest filter, whichever that is:
 * SQLite's planner would have to pick one without knowing.
 *
 * Names are scanned, in blocks. A trigram index is slower here, since the names in a sweep share
 * nearly all their trigrams, and it finds nothing shorter than three characters. */
#include "server/daemon/jobs/search.h"

#include <stdlib.h>

#include "server/daemon/base/text.h"

/* A seek costs about as much as that many steps. */
enum { STEPS_BEFORE_SEEKING = 8, MAX_CURSORS = 4 };

typedef struct {
    const char *sql; /* ids up to ?2 that match ?1, falling */
    const char *key;
    sqlite3_stmt *rows;
    int64_t id;     /* of the current row, or 0 after the last */
    int64_t stride; /* by which a step has last lowered it */
} Cursor;

void search_add(Database *database, int64_t id, const char *name, const char *tags) {
    database_change(database,
                    "INSERT INTO job_tags (tag, job) SELECT DISTINCT value, ?1 FROM json_each(?2)",
                    SQL_VALUES(SQL_INTEGER(id), SQL_TEXT(tags)));
    char *folded = text_fold_case(name);
    const SqlValue *values = SQL_VALUES(SQL_INTEGER(id), SQL_TEXT(folded));
    database_change(database, "INSERT INTO job_names (job, name) VALUES (?1, ?2)", values);
    database_change(database,
                    "INSERT INTO job_name_blocks (block, names) VALUES (?1 / 64, ?2)"
                    " ON CONFLICT DO UPDATE SET names = names || char(10) || ?2",
                    values);
    free(folded);
}

void search_remove(Database *database, int64_t id) {
    const SqlValue *values = SQL_VALUES(SQL_INTEGER(id));
    database_change(database,
                    "DELETE FROM job_tags WHERE job = ?1 AND tag IN"
                    " (SELECT value FROM jobs, json_each(tags) WHERE jobs.id = ?1)",
                    values);
    database_change(database, "DELETE FROM job_names WHERE job = ?1", values);
    database_change(
        database,
        "UPDATE job_name_blocks SET names = (SELECT ifnull(group_concat(name, char(10)),"
        " '') FROM job_names WHERE job BETWEEN block * 64 AND block * 64 + 63)"
        " WHERE block = ?1 / 64",
        values);
}

/* Deleting a job joins the names of its block anew, which costs little once most are gone. */
void search_prepare_deletion(Database *database, int64_t first, int64_t last) {
    database_change(database, "DELETE FROM job_names WHERE job BETWEEN ?1 AND ?2",
                    SQL_VALUES(SQL_INTEGER(first), SQL_INTEGER(last)));
}

static void step(Database *database, Cursor *cursor) {
    cursor->id = database_next(database, cursor->rows) ? sqlite3_column_int64(cursor->rows, 0) : 0;
}

/* Moves to the greatest id that is at most `newest`. */
static int64_t skip_to(Database *database, Cursor *cursor, int64_t newest) {
    for (int left = STEPS_BEFORE_SEEKING;
         cursor->id > newest && left > 0 &&
         (cursor->stride == 0 || cursor->id - newest <= left * cursor->stride);
         left--) {
        int64_t before = cursor->id;
        step(database, cursor);
        cursor->stride = before - cursor->id;
    }
    if (cursor->rows == NULL || cursor->id > newest) {
        cursor->rows = database_query(database, cursor->sql,
                                      SQL_VALUES(SQL_TEXT(cursor->key), SQL_INTEGER(newest)));
        step(database, cursor);
    }
    return cursor->id;
}

static int intersect(Database *database, Cursor *cursors, int cursor_count, int64_t oldest,
                     int64_t newest, int64_t *ids, int capacity) {
    int found = 0;
    int agreeing = 0;
    for (int turn = 0; found < capacity && newest >= oldest; turn = (turn + 1) % cursor_count) {
        int64_t id = skip_to(database, &cursors[turn], newest);
        agreeing = id == newest ? agreeing + 1 : 1;
        newest = id;
        if (id >= oldest && agreeing == cursor_count) {
            ids[found++] = newest--;
            agreeing = 0;
        }
    }
    return found;
}

int search_find(Database *database, const SearchFilter *filter, int64_t newest, int64_t *ids,
                int capacity) {
    char *part = filter->name != NULL ? text_fold_case(filter->name) : NULL;
    const Cursor all[MAX_CURSORS] = {
        {.sql = "SELECT id FROM jobs WHERE state = ?1 AND id <= ?2 ORDER BY id DESC",
         .key = filter->state},
        {.sql = "SELECT id FROM jobs WHERE owner = ?1 AND id <= ?2 ORDER BY id DESC",
         .key = filter->owner},
        {.sql = "SELECT job FROM job_tags WHERE tag = ?1 AND job <= ?2 ORDER BY job DESC",
         .key = filter->tag},
        {.sql = "SELECT job FROM job_name_blocks CROSS JOIN job_names"
                " WHERE block <= ?2 / 64 AND contains(names, ?1)"
                " AND job BETWEEN block * 64 AND min(block * 64 + 63, ?2) AND contains(name, ?1)"
                " ORDER BY block DESC, job DESC",
         .key = part},
    };
    Cursor cursors[MAX_CURSORS] = {{.sql = "SELECT id FROM jobs WHERE id <= ?2 ORDER BY id DESC"}};
    int count = 0;
    for (int i = 0; i < MAX_CURSORS; i++) {
        if (all[i].key != NULL) {
            cursors[count++] = all[i];
        }
    }
    int64_t oldest = filter->oldest > 0 ? filter->oldest : 1;
    int found = intersect(database, cursors, count > 0 ? count : 1, oldest, newest, ids, capacity);
    free(part);
    return found;
}
