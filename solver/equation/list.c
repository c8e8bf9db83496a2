#include "solver/equation/equation.h"

#define LISTED(name) extern const LwfrEquation lwfr_equation_##name##_2, lwfr_equation_##name##_3;
#include "solver/equation/list.h"
#undef LISTED

const LwfrEquation *lwfr_equation_with(size_t index, int components) {
    static const LwfrEquation *const equations[][2] = {
#define LISTED(name) {&lwfr_equation_##name##_2, &lwfr_equation_##name##_3},
#include "solver/equation/list.h"
#undef LISTED
    };
    return index < sizeof equations / sizeof *equations ? equations[index][components - 2] : NULL;
}

const LwfrEquation *lwfr_equation_at(size_t index) {
    return lwfr_equation_with(index, 2);
}
