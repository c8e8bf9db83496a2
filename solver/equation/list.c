#include "solver/equation/equation.h"

#define LISTED(name) extern const LwfrEquation lwfr_equation_##name;
#include "solver/equation/list.h"
#undef LISTED

const LwfrEquation *lwfr_equation_at(size_t index) {
    static const LwfrEquation *const equations[] = {
#define LISTED(name) &lwfr_equation_##name,
#include "solver/equation/list.h"
#undef LISTED
    };
    return index < sizeof equations / sizeof(const LwfrEquation *) ? equations[index] : NULL;
}
