/* JSON Pointers (RFC 6901) into a job as it was sent. Keys match in any letter case, as the job's
 * own do, but for names that the user chose. */
#ifndef LWFR_SERVER_DAEMON_STUDIES_POINTER_H
#define LWFR_SERVER_DAEMON_STUDIES_POINTER_H

#include "server/daemon/base/text.h"

bool pointer_is_valid(const char *pointer);

/* Adds a slash and the key, escaped. */
void pointer_add_key(Text *pointer, const char *key);

/* The rest of `pointer` if it leads to `outer` or into it, and otherwise NULL. */
const char *pointer_within(const char *pointer, const char *outer);

/* The member with that key in any letter case, or NULL. */
json_t *pointer_member(json_t *object, const char *key);

/* A new job with `value` at that place, which shares all else with `job`. Objects that are missing
 * on the way are made. NULL if the way leads through a plain value or past the end of a list. */
json_t *pointer_put(json_t *job, const char *pointer, json_t *value);

#endif
