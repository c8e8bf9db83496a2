/* A growing list of strings, such as a command. */
#ifndef LWFR_SERVER_DAEMON_BASE_WORDS_H
#define LWFR_SERVER_DAEMON_BASE_WORDS_H

#include <stddef.h>

/* Starts as {0}. Once anything was added, `list` ends in NULL. */
typedef struct {
    char **list;
    size_t count;
} Words;

void words_add(Words *words, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Adds each of the words that spaces part. */
void words_add_split(Words *words, const char *text);

void words_clear(Words *words);

#endif
