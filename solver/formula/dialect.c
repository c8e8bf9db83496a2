#include "solver/formula/dialect.h"

#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static const LwfrDefinition definitions[] = {
    {"where", {[3] = "a ? b : c"}},
    {"ifelse", {[3] = "a ? b : c"}},
    {"merge", {[3] = "c ? a : b"}},
    {"heaviside", {[1] = "(1 + sign(a))/2", [2] = "a == 0 ? b : (1 + sign(a))/2"}},
    {"clip", {[3] = "min(max(a, b), c)"}},
    {"clamp", {[3] = "min(max(a, b), c)"}},
    {"maximum", {[2] = "max(a, b)"}},
    {"minimum", {[2] = "min(a, b)"}},
    {"sech", {[1] = "1/cosh(a)"}},
};

const LwfrDefinition *lwfr_definition_at(size_t index) {
    return index < COUNT(definitions) ? &definitions[index] : NULL;
}

const LwfrDefinition *lwfr_definition_find(const char *name) {
    for (size_t i = 0; i < COUNT(definitions); i++) {
        if (strcmp(name, definitions[i].name) == 0) {
            return &definitions[i];
        }
    }
    return NULL;
}

/* Whether the name is among the words, which spaces part. */
static bool is_among(const char *words, const char *name, size_t length, bool any_case) {
    for (size_t size = 0; *words != '\0'; words += size + (words[size] == ' ')) {
        size = strcspn(words, " ");
        if (size == length && (any_case ? strncasecmp : strncmp)(words, name, size) == 0) {
            return true;
        }
    }
    return false;
}

#define MEANT(name) "did you mean \"" name "\"?"

typedef struct {
    const char *names, *advice;
} Advice;

static const Advice on_functions[] = {
    {"ln alog dlog", MEANT("log")},
    {"lg alog10 dlog10", MEANT("log10")},
    {"arcsin dasin", MEANT("asin")},
    {"arccos dacos", MEANT("acos")},
    {"arctan datan", MEANT("atan")},
    {"arctan2 datan2", MEANT("atan2")},
    {"arcsinh", MEANT("asinh")},
    {"arccosh", MEANT("acosh")},
    {"arctanh", MEANT("atanh")},
    {"sgn", MEANT("sign")},
    {"dsign", MEANT("copysign")},
    {"absolute norm", MEANT("abs")},
    {"power", MEANT("pow")},
    {"gamma", MEANT("tgamma")},
    {"gammaln log_gamma", MEANT("lgamma")},
    {"besselj bessel_j0", MEANT("j0")},
    {"amax1 dmax1", MEANT("max")},
    {"amin1 dmin1", MEANT("min")},
    {"ceiling", MEANT("ceil")},
    {"int aint fix", MEANT("trunc")},
    {"nint anint", MEANT("round")},
    {"rem", MEANT("fmod")},
    /* NumPy's are not C's functions of the same names. */
    {"modulo np.remainder numpy.remainder", MEANT("mod")},
    {"np.round numpy.round", MEANT("rint")},
    {"step theta", MEANT("heaviside")},
    {"diff deriv derivative grad gradient ddx", MEANT("grad_x")},
    {"square", "write a^2"},
    {"cot", "write 1/tan(a)"},
    {"coth", "write 1/tanh(a)"},
    {"sec", "write 1/cos(a)"},
    {"csc", "write 1/sin(a)"},
    {"sinc", "write a == 0 ? 1 : sin(a)/a, with pi*a for a if you mean NumPy's or MATLAB's"},
    {"sind cosd tand radians deg2rad", "angles are in radians, so write sin(a*pi/180)"},
    {"float double dble real", "every number is a double already, so leave it out"},
    {"ones_like zeros_like full_like ones zeros", "a plain number holds at every point"},
    {"logical_and and", "write a && b"},
    {"logical_or or", "write a || b"},
    {"logical_not", "write !a"},
    {"xor logical_xor", "write !a != !b"},
    {"if iif piecewise select", "write a choice as in x < 0 ? 1 : 2"},
    {"interp interp1 interp2", "put the data in \"tables\", and call the table by its name"},
    {"rand randn random", "formulas are not random; perturb with a sum of sines"},
};

static const Advice on_values[] = {
    {"e M_E", MEANT("exp(1)")},
    {"M_PI", MEANT("pi")},
    {"true", "write 1"},
    {"false", "write 0"},
    {"inf infinity", "write a large number, such as 1e100"},
    {"if", "write a choice as in x < 0 ? 1 : 2"},
    {"return", "write only the expression"},
};

const char *lwfr_dialect_advice(const char *name, bool called) {
    const Advice *list = called ? on_functions : on_values;
    size_t length = strlen(name);
    for (size_t i = 0; i < (called ? COUNT(on_functions) : COUNT(on_values)); i++) {
        /* E is more likely an energy than Euler's number. */
        if (is_among(list[i].names, name, length, length > 1)) {
            return list[i].advice;
        }
    }
    return NULL;
}

size_t lwfr_dialect_prefix(const char *text) {
    static const char *const prefixes[] = {"np.", "numpy.", "math.", "Math.", "std::"};
    for (size_t i = 0; i < COUNT(prefixes); i++) {
        if (strncmp(text, prefixes[i], strlen(prefixes[i])) == 0) {
            return strlen(prefixes[i]);
        }
    }
    return 0;
}

bool lwfr_dialect_is_unit(const char *text, size_t length) {
    static const char scaled[] = "s m g K Pa J W eV V A T Hz N C L bar mol rad pc yr";
    static const char scales[] = "f p n u μ m c h k M G T";
    static const char others[] = "deg degree degrees sec second seconds min minutes h hr hours day "
                                 "days years metre metres meter meters ft atm psi Torr erg au AU";
    for (size_t scale = 1; scale <= 2 && scale < length; scale++) {
        if (is_among(scales, text, scale, false) &&
            is_among(scaled, text + scale, length - scale, false)) {
            return true;
        }
    }
    return is_among(scaled, text, length, false) || is_among(others, text, length, false);
}
