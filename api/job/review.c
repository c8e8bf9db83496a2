/* Mistakes that show only once the whole job has been read. */
#include "api/job/limits.h"
#include "api/job/sections.h"
#include "solver/formula/work.h"

/* The solver takes these derivatives again, and then finds them in the pool. */
static void review_force(const Field *root, const LwfrProblem *problem) {
    for (int axis = 0; axis < problem->dimensions; axis++) {
        LwfrFormula slope = LWFR_NO_FORMULA;
        LwfrError error;
        if (problem->source.potential != LWFR_NO_FORMULA && problem->source.axes[axis] &&
            lwfr_formula_derive(problem->formulas, problem->source.potential, LWFR_INPUT_X + axis,
                                &slope, &error) != LWFR_OK) {
            Field source = field_member(root, "source");
            Field potential = field_member(&source, "potential");
            field_report(&potential, &error);
            return;
        }
    }
}

/* Returns whether the total is still within the limit. */
static bool add_work(const Field *field, const LwfrProblem *problem, const LwfrFormula *formulas,
                     int count, double *work) {
    LwfrError error;
    if (lwfr_formula_add_work(problem->formulas, formulas, (size_t)count, work, &error) !=
        LWFR_OK) {
        field_report(field, &error);
        return false;
    }
    if (*work > MAX_SAMPLED_WORK) {
        field_refuse(field,
                     "the initial and boundary formulas are too slow: together they may cost at "
                     "most %d additions a point; use fewer terms",
                     MAX_SAMPLED_WORK);
    }
    return *work <= MAX_SAMPLED_WORK;
}

/* The forecast compiles and samples each of these while the user waits. */
static double review_work(const Field *root, const LwfrProblem *problem) {
    int variables = problem->equation.variable_count;
    double work = 0;
    Field initial = field_member(root, "initial");
    Field boundary = field_member(root, "boundary");
    bool within = add_work(&initial, problem, problem->initial, variables, &work);
    for (int s = 0; s < 2 * problem->dimensions; s++) {
        for (int i = 0; within && i < problem->boundary[s].piece_count; i++) {
            const LwfrBoundaryPiece *piece = &problem->boundary[s].pieces[i];
            within = add_work(&boundary, problem, &piece->where, 1, &work) &&
                     add_work(&boundary, problem, piece->state, variables, &work);
        }
    }
    return work;
}

double review_formulas(const Field *root, const LwfrProblem *problem) {
    review_force(root, problem);
    return review_work(root, problem);
}

static void review_list(const Field *field, const char *const *names, int count) {
    static const char *const taken[] = {"z", "dz", "weight_z"};
    for (size_t i = 0; i < WORDS_OF(taken).count; i++) {
        if (custom_find_name(names, count, taken[i]) >= 0) {
            field_refuse(field, "in 3-D \"%s\" belongs to the third axis; choose another name",
                         taken[i]);
        }
    }
}

void review_names(const Field *root, const Custom *custom, const LwfrJob *job) {
    const LwfrEquation *equation = &job->problem.equation;
    if (job->problem.dimensions < LWFR_AXES) {
        return;
    }
    Field typed = field_member(root, "equation");
    Field output = field_member(root, "output");
    Field field = field_member(&typed, "variables");
    review_list(&field, equation->conserved, equation->variable_count);
    field = field_member(&typed, "primitive");
    review_list(&field, equation->primitive, field.value != NULL ? equation->variable_count : 0);
    field = field_member(&typed, "outputs");
    review_list(&field, custom->output_names, custom->output_count);
    field = field_member(&output, "fields");
    review_list(&field, job->fields.names, job->fields.count);
}

static void review_constant(const Names *names, const Field *root, const LwfrEquation *equation,
                            const LwfrConstant *constant) {
    Namesake namesake = names_namesake(names, constant->name);
    Field type = field_member(root, "equation");
    bool given = field_member(&type, constant->name).value != NULL;
    if (namesake.field != NULL && namesake.value != constant->value && !(given && namesake.used)) {
        field_refuse(namesake.field,
                     "this parameter does not set the equation's %s, which is %.15g; write "
                     "\"equation\": {\"type\": \"%s\", \"%s\": \"%s\"}, or rename it",
                     constant->name, constant->value, equation->name, constant->name,
                     namesake.field->name);
    }
}

void review_parameters(const Names *names, const Field *root, const LwfrEquation *equation) {
    /* Only settings with a default, as a missing required one is reported anyway. */
    static const struct {
        const char *name, *section, *key;
    } settings[] = {
        {"degree", "scheme", "degree"},         {"cfl", "scheme", "cfl_safety"},
        {"cfl_safety", "scheme", "cfl_safety"}, {"max_step", "time", "max_step"},
        {"frames", "output", "frames"},         {"potential", "source", "potential"},
    };
    for (int i = 0; i < equation->constant_count; i++) {
        review_constant(names, root, equation, &equation->constants[i]);
    }
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++) {
        Namesake namesake = names_namesake(names, settings[i].name);
        if (namesake.field != NULL && !namesake.used) {
            field_refuse(namesake.field,
                         "nothing uses this parameter, so it has no effect; set \"%s\" in \"%s\" "
                         "instead, or remove it",
                         settings[i].key, settings[i].section);
        }
    }
}
