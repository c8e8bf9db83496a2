/* A range of values in a study's `vary`: {"from": 0, "to": 4, "count": 9, "log": false}. */
#ifndef LWFR_SERVER_DAEMON_STUDIES_RANGE_H
#define LWFR_SERVER_DAEMON_STUDIES_RANGE_H

#include "api/job/field.h"

#define RANGE_EXAMPLE "{\"from\": 0, \"to\": 4, \"count\": 9}"

/* Reports what is wrong with that object. Returns how many values it stands for. */
int range_check(Field *range);

/* A new list of the values of a range that has passed the check. */
json_t *range_expand(json_t *range);

#endif
