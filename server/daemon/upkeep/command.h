/* `lwfrd backup` and `lwfrd restore`. */
#ifndef LWFR_SERVER_DAEMON_UPKEEP_COMMAND_H
#define LWFR_SERVER_DAEMON_UPKEEP_COMMAND_H

/* To follow "Usage: ", or as many spaces. */
#define BACKUP_USAGE "lwfrd backup FOLDER [--data DIR]\n"
#define RESTORE_USAGE "lwfrd restore FOLDER [--data DIR]\n"

/* The words are the program's name and all that follows the verb. They return the exit status. */
int backup_command(int count, char **words);
int restore_command(int count, char **words);

#endif
