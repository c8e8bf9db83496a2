/* The settings of the numerical method. */
#include <math.h>

#include "api/job/sections.h"

static const LwfrScheme defaults = {
    .degree = 3,
    .cfl_safety = 0.95,
    .limiter = LWFR_LIMITER_SHARP,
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

static void read_tvb_variables(const Field *limiter, const LwfrEquation *equation,
                               LwfrScheme *scheme) {
    Field field = field_member(limiter, "variables");
    /* The default is not filled in, which would make a stored job another one. */
    scheme->tvb_characteristic =
        field.value == NULL ? !equation->typed
                            : field_keyword(&field, WORDS("conserved", "characteristic"), 0) == 1;
    if (equation->typed && scheme->tvb_characteristic) {
        field_refuse(&field, "only a built-in equation has characteristic variables; use "
                             "\"conserved\", or the limiter \"sharp\"");
    } else if (equation->typed && equation->variable_count > 1) {
        field_warn(limiter,
                   "\"tvb\" limits each variable of a typed system by itself, which can make "
                   "disturbances grow, above all in supersonic flow. Use the limiter \"sharp\".");
    }
}

static void read_tvb(Names *names, Field *field, const LwfrEquation *equation, LwfrScheme *scheme) {
    static const char *const keys[] = {"type", "m", "beta", "variables"};
    field_check_keys(field, WORDS_OF(keys));
    read_tvb_variables(field, equation, scheme);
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

/* An object without a type means `blend` if it has one of that limiter's keys. */
static int open_limiter(Field *field, Words types) {
    if (json_is_object(field->value) && field_member(field, "type").value == NULL &&
        (field_member(field, "subcells").value != NULL ||
         field_member(field, "alpha_max").value != NULL)) {
        field->filled =
            field_keep(field, json_pack("{ss}", "type", types.items[LWFR_LIMITER_BLEND]));
        return LWFR_LIMITER_BLEND;
    }
    return field_open_typed(field, types, defaults.limiter);
}

static void read_limiter(Names *names, Field *field, const LwfrEquation *equation,
                         LwfrScheme *scheme) {
    static const char *const types[] = {[LWFR_LIMITER_NONE] = "none",
                                        [LWFR_LIMITER_TVB] = "tvb",
                                        [LWFR_LIMITER_BLEND] = "blend",
                                        [LWFR_LIMITER_SHARP] = "sharp"};
    static const char *const only_type[] = {"type"};
    int type = open_limiter(field, WORDS_OF(types));
    if (type < 0) {
        return;
    }
    scheme->limiter = (LwfrLimiter)type;
    switch (scheme->limiter) {
    case LWFR_LIMITER_NONE:
    case LWFR_LIMITER_SHARP:
        field_check_keys(field, WORDS_OF(only_type));
        break;
    case LWFR_LIMITER_TVB:
        read_tvb(names, field, equation, scheme);
        break;
    case LWFR_LIMITER_BLEND:
        read_blend(names, field, scheme);
        break;
    }
}

void section_scheme(Names *names, Field *field, LwfrProblem *problem) {
    LwfrScheme *scheme = &problem->scheme;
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
    read_limiter(names, &limiter, &problem->equation, scheme);
    Field flux = field_member(field, "limit_flux");
    scheme->limit_flux = field_flag(&flux, defaults.limit_flux);
    Field source = field_member(field, "limit_source");
    scheme->limit_source = field_flag(&source, defaults.limit_source);
}
