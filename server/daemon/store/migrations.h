/* Brings a database up to date with the files in migrations/. */
#ifndef LWFR_SERVER_DAEMON_STORE_MIGRATIONS_H
#define LWFR_SERVER_DAEMON_STORE_MIGRATIONS_H

#include "server/daemon/store/database.h"

/* Applies all that are missing or none. Refuses a database that is damaged, of another program or
 * of a newer version. */
LwfrStatus migrations_apply(Database *database, LwfrError *error);

/* Refuses the same, and changes nothing. */
LwfrStatus migrations_check(Database *database, LwfrError *error);

#endif
