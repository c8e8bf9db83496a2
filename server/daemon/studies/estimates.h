/* What a study over meshes tells of its members' errors, without an exact solution. */
#ifndef LWFR_SERVER_DAEMON_STUDIES_ESTIMATES_H
#define LWFR_SERVER_DAEMON_STUDIES_ESTIMATES_H

#include "server/daemon/studies/table.h"

/* Results of `lwfr compare` that may not be in the database. They are an object with this key for
 * each pair. Its value is what was printed, or else a string that says why nothing was. */
enum { PAIR_KEY_SIZE = 48 };
void estimates_name_pair(JobPair pair, char *key);

/* Fills in the table's `estimates` and `uncompared`. `fresh` has such results, or is NULL. */
void estimates_make(Table *table, const json_t *fresh);

#endif
