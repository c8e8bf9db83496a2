/* `lwfrd token`. */
#ifndef LWFR_SERVER_DAEMON_TOKENS_COMMAND_H
#define LWFR_SERVER_DAEMON_TOKENS_COMMAND_H

/* To follow "Usage: ", or as many spaces. */
#define TOKEN_USAGE                                                                                \
    "lwfrd token add NAME --role viewer|user|admin [--stdin] [--data DIR]\n"                       \
    "       lwfrd token list [--data DIR]\n"                                                       \
    "       lwfrd token revoke NAME [--data DIR]\n"

/* The words are the program's name and all that follows "token". Returns the exit status. */
int token_command(int count, char **words);

#endif
