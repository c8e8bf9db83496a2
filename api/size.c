#include "api/size.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char units[] = "KMGT";

bool lwfr_size_parse(const char *text, int64_t *bytes) {
    char *rest = NULL;
    double value = strtod(text, &rest);
    rest += strspn(rest, " ");
    const char *unit = *rest != '\0' ? strchr(units, toupper((unsigned char)*rest)) : NULL;
    if (unit != NULL) {
        value = ldexp(value, 10 * (int)(unit - units + 1));
        rest += strcasecmp(rest + 1, "iB") == 0 ? 2 : 1;
    }
    if (!(value >= 1 && value < 0x1p62) || (*rest != '\0' && strcasecmp(rest, "B") != 0)) {
        return false;
    }
    *bytes = (int64_t)value;
    return true;
}

LwfrSizeText lwfr_size_format(double bytes) {
    LwfrSizeText size;
    snprintf(size.text, sizeof size.text, "%.0f bytes", fmin(bytes, 1024));
    for (const char *unit = units; *unit != '\0' && bytes >= 1024; unit++) {
        bytes /= 1024;
        snprintf(size.text, sizeof size.text, "%.4g %ciB", bytes, *unit);
    }
    return size;
}
