/* The settings of the numerical method. */
#include <math.h>

#include "api/job/sections.h"

static const LwfrScheme defaults = {
    .degree = 3,
    .cfl_safety = 0.95,
    .limiter = LWFR_LIMITER_BLEND,
    .tvb_m = 0,
    .tvb_beta = 1,
    .subcells = LWFR_SUBCELLS_MUSCL_HANCOCK,
    .alpha_max = 1,
    .limit_flux = true,
    .limit_source = true,
};

static void read_real(Names *names, const Field *object, const char *name, Range range,
                      double *value) {
    Field field = field_member(object, name);
    names_real(names, &field, range, value);
}

static void read_tvb(Names *names, Field *field, LwfrScheme *scheme) {
    static const char *const keys[] = {"type", "m", "beta"};
    field_check_keys(field, WORDS_OF(keys));
    read_real(names, field, "m", (Range){0, INFINITY, false}, &scheme->tvb_m);
    read_real(names, field, "beta", (Range){1, 2, false}, &scheme->tvb_beta);
}

static void read_blend(Names *names, Field *field, LwfrScheme *scheme) {
    static const char *const keys[] = {"type", "subcells", "alpha_max"};
    static const char *const kinds[] = {[LWFR_SUBCELLS_MUSCL_HANCOCK] = "muscl_hancock",
                                        [LWFR_SUBCELLS_FIRST_ORDER] = "first_order"};
    field_check_keys(field, WORDS_OF(keys));
    Field subcells = field_member(field, "subcells");
    int kind = field_keyword(&subcells, WORDS_OF(kinds), defaults.subcells);
    if (kind >= 0) {
        scheme->subcells = (LwfrSubcells)kind;
    }
    read_real(names, field, "alpha_max", (Range){0, 1, false}, &scheme->alpha_max);
}

static void read_limiter(Names *names, Field *field, LwfrScheme *scheme) {
    static const char *const types[] = {
        [LWFR_LIMITER_NONE] = "none", [LWFR_LIMITER_TVB] = "tvb", [LWFR_LIMITER_BLEND] = "blend"};
    static const char *const only_type[] = {"type"};
    int type = field_open_typed(field, WORDS_OF(types), defaults.limiter);
    if (type < 0) {
        return;
    }
    scheme->limiter = (LwfrLimiter)type;
    switch (scheme->limiter) {
    case LWFR_LIMITER_NONE:
        field_check_keys(field, WORDS_OF(only_type));
        break;
    case LWFR_LIMITER_TVB:
        read_tvb(names, field, scheme);
        break;
    case LWFR_LIMITER_BLEND:
        read_blend(names, field, scheme);
        break;
    }
}

void section_scheme(Names *names, Field *field, LwfrScheme *scheme) {
    static const char *const keys[] = {"degree", "cfl_safety", "limiter", "limit_flux",
                                       "limit_source"};
    *scheme = defaults;
    if (!field_open(field, WORDS_OF(keys))) {
        return;
    }
    Field degree = field_member(field, "degree");
    scheme->degree = field_count(&degree, 1, LWFR_MAX_DEGREE, defaults.degree);
    read_real(names, field, "cfl_safety", (Range){0, 1, true}, &scheme->cfl_safety);
    Field limiter = field_member(field, "limiter");
    read_limiter(names, &limiter, scheme);
    Field flux = field_member(field, "limit_flux");
    scheme->limit_flux = field_flag(&flux, defaults.limit_flux);
    Field source = field_member(field, "limit_source");
    scheme->limit_source = field_flag(&source, defaults.limit_source);
}
