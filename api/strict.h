/* Building JSON, also from data that jansson would refuse. Each returns NULL only when out of
 * memory. */
#ifndef LWFR_API_STRICT_H
#define LWFR_API_STRICT_H

#include <jansson.h>

/* The number, or null if it is not finite. */
json_t *lwfr_strict_number(double value);

/* The text, with a question mark for each byte that is not UTF-8, as in a file's name or where a
 * message was cut short. */
json_t *lwfr_strict_text(const char *text);

/* These take over both references. Running out of memory gives NULL, which then spreads upwards. */
json_t *lwfr_with_member(json_t *object, const char *key, json_t *value);
json_t *lwfr_with_item(json_t *array, json_t *value);

#endif
