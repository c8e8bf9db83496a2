/* `lwfrd token`. */
#ifndef LWFR_SERVER_DAEMON_TOKENS_COMMAND_H
#define LWFR_SERVER_DAEMON_TOKENS_COMMAND_H

/* The words start with "token". Returns the exit status. */
int token_command(int count, char **words);

#endif
