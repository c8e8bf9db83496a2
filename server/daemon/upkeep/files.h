/* Copying files, for a command that must be able to clean up when it is told to stop. */
#ifndef LWFR_SERVER_DAEMON_UPKEEP_FILES_H
#define LWFR_SERVER_DAEMON_UPKEEP_FILES_H

#include <stdbool.h>

#include "solver/status.h"

/* From then on SIGINT, SIGTERM and SIGHUP make files_copy fail, instead of ending the program. */
void files_catch_signals(void);

/* Copies a file between two folders, up to the size that it has when it is opened. One that is not
 * there is passed over. */
LwfrStatus files_copy(const char *from, const char *to, const char *name, LwfrError *error);

bool files_exist(const char *folder, const char *name);

/* With all that it holds, as far as it can. */
void files_remove(const char *path);

/* Makes all that was written to the folder's file system survive a power cut. */
LwfrStatus files_sync(const char *folder, LwfrError *error);

/* "cannot ACTION PATH", with the cause in errno. */
LwfrStatus files_fail(LwfrError *error, const char *action, const char *path);

#endif
