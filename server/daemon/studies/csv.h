/* A study's table as CSV (RFC 4180) in which no cell is a formula to a spreadsheet. */
#ifndef LWFR_SERVER_DAEMON_STUDIES_CSV_H
#define LWFR_SERVER_DAEMON_STUDIES_CSV_H

#include "server/daemon/studies/table.h"

/* False if the results need more than LIMIT_STUDY_COLUMNS. */
bool csv_add_table(Text *text, const Table *table);

#endif
