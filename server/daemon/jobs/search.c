/* Each filter reads ids in falling order from an index of its own, and they take turns to skip to
 * the others' position. So a page costs about as much as the narrowest filter, whichever that is:
 * SQLite's planner would have to pick one without knowing. */
#include "server/daemon/jobs/search.h"

#include <stdlib.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/base/text.h"

/* A trigram index finds nothing shorter than three characters. With this mark around every
 * character of a name, one character and two are trigrams as well: |a| and a|b. */
#define MARK "\x1F"

enum { STEPS_BEFORE_SEEKING = 32, MAX_CURSORS = 3 };

typedef struct {
    const char *sql; /* ids up to ?2 that match ?1, falling */
    const char *key;
    sqlite3_stmt *rows;
    int64_t id; /* of the current row, or 0 after the last */
} Cursor;

/* Returns the number of characters. */
static int add_marked(Text *text, const char *name, bool double_quotes) {
    int characters = 0;
    for (const char *at = name; *at != '\0'; at++) {
        bool continues_character = ((unsigned char)*at & 0xC0) == 0x80;
        if (!continues_character && characters++ > 0) {
            text_add(text, MARK);
        }
        text_add_bytes(text, at, 1);
        if (*at == '"' && double_quotes) {
            text_add(text, "\"");
        }
    }
    return characters;
}

/* In FTS5's quotes, everything is plain text. */
static char *phrase_for(const char *part) {
    Text marked = {0};
    const char *edge = add_marked(&marked, part, true) == 1 ? MARK : "";
    char *phrase = memory_format("\"%s%s%s\"", edge, marked.data, edge);
    free(marked.data);
    return phrase;
}

void search_add(Database *database, int64_t id, const char *name, const char *tags) {
    sqlite3_stmt *tag = database_query(database, "SELECT DISTINCT value FROM json_each(?1)",
                                       SQL_VALUES(SQL_TEXT(tags)));
    /* An INSERT of several rows would open a savepoint, at which the name index flushes. */
    while (database_next(database, tag)) {
        database_change(database, "INSERT INTO job_tags (tag, job) VALUES (?1, ?2)",
                        SQL_VALUES(SQL_TEXT(database_text(tag, 0)), SQL_INTEGER(id)));
    }
    Text marked = {0};
    text_add(&marked, MARK);
    add_marked(&marked, name, false);
    text_add(&marked, MARK);
    database_change(database, "INSERT INTO job_names (rowid, name) VALUES (?1, ?2)",
                    SQL_VALUES(SQL_INTEGER(id), SQL_TEXT(marked.data)));
    free(marked.data);
}

static void step(Database *database, Cursor *cursor) {
    cursor->id = database_next(database, cursor->rows) ? sqlite3_column_int64(cursor->rows, 0) : 0;
}

/* Moves to the greatest id that is at most `newest`. */
static int64_t skip_to(Database *database, Cursor *cursor, int64_t newest) {
    for (int i = 0; i < STEPS_BEFORE_SEEKING && cursor->id > newest; i++) {
        step(database, cursor);
    }
    if (cursor->rows == NULL || cursor->id > newest) {
        cursor->rows = database_query(database, cursor->sql,
                                      SQL_VALUES(SQL_TEXT(cursor->key), SQL_INTEGER(newest)));
        step(database, cursor);
    }
    return cursor->id;
}

static int intersect(Database *database, Cursor *cursors, int cursor_count, int64_t newest,
                     int64_t *ids, int capacity) {
    int found = 0;
    int agreeing = 0;
    for (int turn = 0; found < capacity && newest > 0; turn = (turn + 1) % cursor_count) {
        int64_t id = skip_to(database, &cursors[turn], newest);
        agreeing = id == newest ? agreeing + 1 : 1;
        newest = id;
        if (id > 0 && agreeing == cursor_count) {
            ids[found++] = newest--;
            agreeing = 0;
        }
    }
    return found;
}

int search_find(Database *database, const SearchFilter *filter, int64_t newest, int64_t *ids,
                int capacity) {
    char *phrase = filter->name != NULL ? phrase_for(filter->name) : NULL;
    const Cursor all[MAX_CURSORS] = {
        {.sql = "SELECT id FROM jobs WHERE state = ?1 AND id <= ?2 ORDER BY id DESC",
         .key = filter->state},
        {.sql = "SELECT job FROM job_tags WHERE tag = ?1 AND job <= ?2 ORDER BY job DESC",
         .key = filter->tag},
        {.sql = "SELECT rowid FROM job_names(?1) WHERE rowid <= ?2 ORDER BY rowid DESC",
         .key = phrase},
    };
    Cursor cursors[MAX_CURSORS] = {{.sql = "SELECT id FROM jobs WHERE id <= ?2 ORDER BY id DESC"}};
    int count = 0;
    for (int i = 0; i < MAX_CURSORS; i++) {
        if (all[i].key != NULL) {
            cursors[count++] = all[i];
        }
    }
    int found = intersect(database, cursors, count > 0 ? count : 1, newest, ids, capacity);
    free(phrase);
    return found;
}
