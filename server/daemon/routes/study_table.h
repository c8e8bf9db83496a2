/* Replies that hold a study's table. Its estimates need members compared, which the first request
 * that wants them has `lwfr compare` do. */
#ifndef LWFR_SERVER_DAEMON_ROUTES_STUDY_TABLE_H
#define LWFR_SERVER_DAEMON_ROUTES_STUDY_TABLE_H

#include "server/daemon/routes/subject.h"
#include "server/daemon/studies/table.h"

/* Runs inside the read of the database. */
typedef void TableWriter(Request *request, const StudyRecord *study, const Table *table,
                         Text *text);

/* study.c has it. It writes nothing if the table has too many columns. */
TableWriter route_write_study_csv;

/* Both run off the loop. */
typedef struct {
    TableWriter *write;
    /* Takes over the text. */
    void (*reply)(Request *request, Text *text);
} TableForm;

/* The request's state must begin with a SubjectReply. `form` must last for ever. */
void route_reply_table(Request *request, const TableForm *form);

#endif
