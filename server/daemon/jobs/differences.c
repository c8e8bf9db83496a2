#include "server/daemon/jobs/differences.h"

#include <stddef.h>

const char *differences_read(Database *database, JobPair pair) {
    sqlite3_stmt *row =
        database_query(database, "SELECT result FROM differences WHERE fine = ?1 AND coarse = ?2",
                       SQL_VALUES(SQL_INTEGER(pair.fine), SQL_INTEGER(pair.coarse)));
    return database_next(database, row) ? database_text(row, 0) : NULL;
}

void differences_keep(Transaction *transaction, JobPair pair, const char *json) {
    database_change(transaction->database,
                    "INSERT OR REPLACE INTO differences (fine, coarse, result)"
                    " SELECT id, ?2, ?3 FROM jobs WHERE id = ?1",
                    SQL_VALUES(SQL_INTEGER(pair.fine), SQL_INTEGER(pair.coarse), SQL_TEXT(json)));
}
