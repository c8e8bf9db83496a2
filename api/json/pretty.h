/* JSON for people to read and edit. */
#ifndef LWFR_API_JSON_PRETTY_H
#define LWFR_API_JSON_PRETTY_H

#include <jansson.h>

/* Indented text that ends in a newline, which the caller frees; NULL when out of memory. Unlike
 * jansson's, it keeps a plain list on one line and writes 0.95 as 0.95. It reads back exactly. */
char *pretty_json(json_t *value);

#endif
