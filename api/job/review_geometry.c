/* What a built-in equation cannot do under radial symmetry. */
#include <string.h>

#include "api/job/sections.h"

/* On a sphere nothing may single out a tangential direction. Such variables are odd across y or z.
 */
static void review_spherical_state(const Field *field, const LwfrProblem *problem,
                                   const char *const *names, const LwfrFormula *state) {
    const LwfrEquation *equation = &problem->equation;
    int tangential[2] = {0};
    for (int v = 0; v < equation->variable_count; v++) {
        if ((equation->odd[1][v] || equation->odd[2][v]) &&
            !lwfr_formula_is_zero(problem->formulas, state[v])) {
            field_refuse(field,
                         "\"%s\" must be 0 in a sphere, where only the radius is a direction",
                         names[v]);
        }
        tangential[0] = strcmp(equation->primitive[v], "p22") == 0 ? v : tangential[0];
        tangential[1] = strcmp(equation->primitive[v], "p33") == 0 ? v : tangential[1];
    }
    if (tangential[1] != 0 && state[tangential[0]] != state[tangential[1]]) {
        field_refuse(
            field, "\"%s\" and \"%s\" must be the same formula in a sphere, as both are tangential",
            names[tangential[0]], names[tangential[1]]);
    }
}

void review_geometry(const Field *root, const LwfrProblem *problem) {
    const LwfrEquation *equation = &problem->equation;
    if (equation->typed) {
        return;
    }
    if (problem->geometry == LWFR_CYLINDRICAL && problem->dimensions == 2 &&
        equation->components == 2 && strcmp(equation->name, "ten_moment") == 0) {
        Field field = field_member(root, "equation");
        field_refuse(
            &field,
            "in (r, z) Ten Moment needs the pressure around the axis, p33; set \"components\": 3");
    }
    if (problem->geometry == LWFR_SPHERICAL) {
        Field initial = field_member(root, "initial");
        Field source = field_member(root, "source");
        Field boundary = field_member(root, "boundary");
        review_spherical_state(&initial, problem, equation->primitive,
                               problem->from != NULL ? problem->from->changes : problem->initial);
        review_spherical_state(&source, problem, equation->conserved, problem->source.terms);
        for (int side = 0; side < 2; side++) {
            review_spherical_state(&boundary, problem, equation->primitive,
                                   problem->boundary[side].pieces[0].state);
        }
    }
}
