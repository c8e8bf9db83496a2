/* `diffusion`, and what it sees of a wall. */
#include <stdlib.h>
#include <string.h>

#include "api/job/limits.h"
#include "api/job/sections.h"
#include "solver/diffusion/audit.h"
#include "solver/formula/work.h"
#include "solver/try.h"

static bool is_euler(const LwfrEquation *equation) {
    return !equation->typed && strcmp(equation->name, "euler") == 0;
}

static void read_fluxes(Names *names, Field *field, int axis, const LwfrProblem *problem,
                        LwfrFormula *fluxes) {
    const LwfrEquation *equation = &problem->equation;
    if (problem->dimensions > 0 && axis >= problem->dimensions) {
        field_refuse(field, "the domain is %d-D, so it has no flux along \"%c\"",
                     problem->dimensions, 'x' + axis);
    } else if (field_open(field, (Words){equation->conserved, (size_t)equation->variable_count})) {
        for (int v = 0; v < equation->variable_count; v++) {
            Field flux = field_member(field, equation->conserved[v]);
            fluxes[v] = names_formula(names, &flux, OF_SLOPES);
        }
    }
}

void section_diffusion(Names *names, Field *field, LwfrJob *job, LwfrDiffusionSpec *spec) {
    static const char *const keys[] = {"viscosity", "conductivity", "flux_x", "flux_y", "flux_z"};
    const LwfrEquation *equation = &job->problem.equation;
    if (field->value == NULL) {
        json_object_del(job->spec, "diffusion");
        return;
    }
    if (!field_open(field, WORDS_OF(keys)) || equation->variable_count == 0) {
        return;
    }
    Field viscosity = field_member(field, "viscosity");
    if (viscosity.value != NULL && !is_euler(equation)) {
        field_refuse(&viscosity, "\"viscosity\" is only for \"euler\"; %s",
                     equation->typed ? "write the stress in \"flux_x\" and its twins"
                                     : "in Ten Moment the pressure tensor holds the stress, and "
                                       "source.collisions sets the viscosity");
    }
    spec->viscosity = names_formula(names, &viscosity, OF_SLOPES);
    Field conductivity = field_member(field, "conductivity");
    if (conductivity.value != NULL && equation->typed) {
        field_refuse(&conductivity, "\"conductivity\" is only for \"euler\" and \"ten_moment\"; "
                                    "write the heat flux in \"flux_x\" and its twins");
    }
    spec->conductivity = names_formula(names, &conductivity, OF_SLOPES);
    spec->is_given = viscosity.value != NULL || conductivity.value != NULL;
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        Field fluxes = field_member(field, custom_flux_keys[axis]);
        if (fluxes.value != NULL) {
            read_fluxes(names, &fluxes, axis, &job->problem, spec->flux[axis]);
            spec->is_given = true;
        }
    }
}

static void read_velocity(Names *names, Field *field, const LwfrProblem *problem, int side,
                          LwfrWall *wall) {
    size_t count = field_open_list(field, (size_t)problem->equation.components);
    for (size_t i = 0; i < count && i < LWFR_AXES; i++) {
        Field item = field_item(field, i);
        double value = 1;
        if (field_require(&item, "a number or a formula")) {
            wall->velocity[i] = names_formula(names, &item, OF_PLACE_AND_TIME);
        }
        bool is_across = side == LWFR_SIDE_COUNT
                             ? (int)i < problem->dimensions
                             : (int)i == side / 2 || problem->geometry == LWFR_SPHERICAL;
        if (is_across && wall->velocity[i] != LWFR_NO_FORMULA &&
            !(lwfr_formula_is_constant(problem->formulas, wall->velocity[i], &value) &&
              value == 0)) {
            field_refuse(&item, "a wall can only slide along itself, so v%zu must be 0 here",
                         i + 1);
        }
    }
}

static bool has_diffusion(const Field *field, const char *coefficient) {
    while (field->parent != NULL) {
        field = field->parent;
    }
    Field diffusion = field_member(field, "diffusion");
    return field_member(&diffusion, coefficient).value != NULL ||
           field_member(&diffusion, "flux_x").value != NULL ||
           field_member(&diffusion, "flux_y").value != NULL ||
           field_member(&diffusion, "flux_z").value != NULL;
}

void section_wall(Names *names, const Field *field, const LwfrProblem *problem, int side,
                  LwfrWall *wall) {
    Field no_slip = field_member(field, "no_slip");
    Field velocity = field_member(field, "velocity");
    Field temperature = field_member(field, "temperature");
    const Field *given = no_slip.value != NULL    ? &no_slip
                         : velocity.value != NULL ? &velocity
                                                  : &temperature;
    if (given->value == NULL || problem->equation.variable_count == 0) {
        return;
    }
    if (wall == NULL || lwfr_side_is_axis(problem, side) || problem->equation.typed) {
        field_refuse(
            given, "\"%s\" %s", given->name,
            wall == NULL ? "goes only with the type \"wall\""
            : problem->equation.typed
                ? "is only for \"euler\" and \"ten_moment\"; give the values as a \"state\""
                : "has no meaning on the axis");
        return;
    }
    wall->no_slip = no_slip.value != NULL ? field_flag(&no_slip, false) : velocity.value != NULL;
    if (velocity.value != NULL && !wall->no_slip) {
        field_refuse(&velocity,
                     "the gas does not feel the velocity of a wall along which it slips; "
                     "set \"no_slip\": true");
    } else if (velocity.value != NULL) {
        read_velocity(names, &velocity, problem, side, wall);
    }
    double value = 1;
    wall->temperature = names_formula(names, &temperature, OF_PLACE_AND_TIME);
    if (wall->temperature != LWFR_NO_FORMULA &&
        lwfr_formula_is_constant(problem->formulas, wall->temperature, &value) && !(value > 0)) {
        field_refuse(&temperature, "a wall's temperature, p/rho, must be positive, not %g", value);
    }
    if (wall->no_slip && !has_diffusion(field, "viscosity")) {
        field_warn(given, "without diffusion.viscosity the gas slips along this wall all the same");
    }
    if (temperature.value != NULL && !has_diffusion(field, "conductivity")) {
        field_warn(&temperature, "without diffusion.conductivity no heat passes through this wall");
    }
}

static LwfrStatus build(LwfrJob *job, const LwfrDiffusionSpec *spec, LwfrError *error) {
    LwfrProblem *problem = &job->problem;
    const LwfrLaw *law = problem->equation.law;
    double work = 0;
    if (law != NULL && law->spec.has_vacuum && law->spec.variable_count > 1) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "diffusion cannot go with a system that may run dry, as no step is stable "
                         "beside a dry point; type an equation whose depth stays positive");
    }
    LWFR_TRY(lwfr_formula_add_work(problem->formulas, &spec->viscosity, 1, &work, error));
    LWFR_TRY(lwfr_formula_add_work(problem->formulas, &spec->conductivity, 1, &work, error));
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        LWFR_TRY(lwfr_formula_add_work(problem->formulas, spec->flux[axis], LWFR_MAX_VARIABLES,
                                       &work, error));
    }
    if (work > MAX_EQUATION_WORK) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "these formulas are too slow: together they may cost at most %d additions "
                         "a point; use fewer terms",
                         MAX_EQUATION_WORK);
    }
    problem->diffusion = calloc(1, sizeof *problem->diffusion);
    return problem->diffusion == NULL
               ? lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory for diffusion")
               : lwfr_diffusion_build(problem, spec, problem->diffusion, error);
}

void review_diffusion(const Field *root, const LwfrDiffusionSpec *spec, LwfrJob *job) {
    Field field = field_member(root, "diffusion");
    LwfrError error;
    if (spec->is_given && build(job, spec, &error) != LWFR_OK) {
        field_report(&field, &error);
    }
}

double review_diffusivities(const Field *root, const LwfrProblem *problem) {
    LwfrDiffusionAudit audit;
    LwfrError error;
    if (lwfr_diffusion_audit(problem, &audit, &error) == LWFR_OK) {
        return audit.rate;
    }
    Field section = field_member(root, "diffusion");
    Field key = audit.key != NULL ? field_member(&section, audit.key) : section;
    Field variable = audit.variable != NULL ? field_member(&key, audit.variable) : key;
    field_report(&variable, &error);
    return 0;
}
