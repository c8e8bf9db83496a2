/* The readers of a job's top-level keys. Each takes the field of that name. */
#ifndef LWFR_API_JOB_SECTIONS_H
#define LWFR_API_JOB_SECTIONS_H

#include "api/job.h"
#include "api/job/custom.h"
#include "api/job/names.h"

/* These two take the whole job. */
void section_labels(const Field *root, LwfrJob *job);
void section_resources(const Field *root, LwfrJob *job);

/* The type comes first, since parameters must avoid its variables, and its constants may use them.
 * If the type is at fault, the equation has no variables. */
void section_equation_type(Field *field, LwfrJob *job, Custom *custom);
void section_equation_constants(Names *names, Field *field, LwfrEquation *equation);

/* Those of a typed equation, which need the domain. */
void section_equation_formulas(Names *names, Field *field, LwfrJob *job, Custom *custom);

/* These come before all else that may hold a formula. */
void section_tables(Names *names, Field *field, LwfrFormulas *formulas);

/* A new {x, values} or {x, y, values} for a table's `csv` and `columns`; NULL after a mistake. */
json_t *section_table_csv(const Field *csv, const Field *columns);

/* The numbers in all the tables of a filled-in job. */
size_t section_tables_numbers(const json_t *spec);

/* This takes `domain` before all else is read, since the names depend on it. If that is missing,
 * `dimensions` stays 0, and nothing is refused for being 1-D. */
void section_dimensions(const Field *field, LwfrProblem *problem);

void section_domain(Names *names, Field *field, LwfrProblem *problem);

/* A part of that, which takes `domain.spacing`. */
void section_spacing(Names *names, Field *field, LwfrProblem *problem);

/* Takes `domain` again, once the names are settled. */
void section_solid(Names *names, const Field *domain, LwfrProblem *problem);

/* The axes then hold stand-ins, against which nothing must be judged. */
bool section_domain_is_at_fault(const LwfrMistakes *mistakes);

/* Takes the whole job, and reads its `from` and `initial`. The start is then the frame's time, or
 * NaN if that is unknown. */
void section_from(Names *names, const Field *root, const LwfrReading *reading, LwfrJob *job);

/* A required formula for each primitive variable, as in `initial`. */
void section_state(Names *names, Field *field, const LwfrEquation *equation, Reach reach,
                   LwfrFormula *state);
void section_source(Names *names, Field *field, LwfrProblem *problem);

/* Takes `source`, once the job has no mistakes. Adds the terms of a library equation, and sets the
 * products apart. */
void section_products(const Field *field, const Custom *custom, LwfrProblem *problem);

void section_diffusion(Names *names, Field *field, LwfrJob *job, LwfrDiffusionSpec *spec);

/* Takes a piece of a side, or with LWFR_SIDE_COUNT `boundary.solid`, and reads what diffusion sees
 * of it. `wall` is NULL if the piece is none. */
void section_wall(Names *names, const Field *field, const LwfrProblem *problem, int side,
                  LwfrWall *wall);

/* This comes after `initial`. */
void section_steady(Names *names, Field *field, LwfrJob *job);

/* Rewrites formulas to read the initial state at one place in the place of the variables. */
LwfrStatus freeze_state(const LwfrProblem *problem, const Custom *custom, const double *place,
                        LwfrFormula *list, LwfrError *error);

/* Gives each boundary state that uses the inside its stand-in. */
void section_boundary_conditions(const Field *field, const Custom *custom, LwfrProblem *problem);

void section_boundary(Names *names, Field *field, LwfrProblem *problem);

/* The part of `boundary` that describes a side. */
Field section_boundary_side(const Field *field, LwfrSide side);

void section_scheme(Names *names, Field *field, LwfrProblem *problem);

/* `start` holds its default. If it or the end is at fault, the end is NaN. */
void section_time(Names *names, Field *field, LwfrTime *time);
void section_output(Names *names, Field *field, LwfrProblem *problem);

/* This one takes `output.probes`. */
void section_probes(Names *names, Field *field, LwfrProblem *problem);

/* Takes `output`, once that is open, and reads its `fields` and `integrals`. */
void section_diagnostics(Names *names, const Field *output, const Custom *custom, LwfrJob *job);

/* These come after the fields. The second adds LwfrReading's `formula` to them. */
void section_exact(Names *names, Field *field, LwfrJob *job, Custom *custom);
void section_formula(Names *names, const Field *root, const char *text, LwfrJob *job);

/* Refuses a parameter that looks like a setting but does not set it. Which are used is known only
 * of a job without mistakes. */
void review_parameters(const Names *names, const Field *root, const LwfrEquation *equation);

/* Refuses what a built-in equation cannot do under radial symmetry. */
void review_geometry(const Field *root, const LwfrProblem *problem);

/* Refuses a variable, an output or a field that has a name of the third axis in a 3-D job. */
void review_names(const Field *root, const Custom *custom, const LwfrJob *job);

/* Refuses a potential with no derivative, and formulas that are too large or too slow. Returns
 * what a point of the initial and boundary data costs. */
double review_formulas(const Field *root, const LwfrProblem *problem);

/* Compiles the fields and the integrals, unless they are too large or too slow. */
void review_diagnostics(const Field *root, bool has_formula, LwfrJob *job);

/* Gives the problem its diffusion, once the equation is complete. */
void review_diffusion(const Field *root, const LwfrDiffusionSpec *spec, LwfrJob *job);

/* Refuses diffusion that is not dissipative on the initial data, which must be admissible. Returns
 * the largest sum of diffusivity / width^2 there. */
double review_diffusivities(const Field *root, const LwfrProblem *problem);

/* Fills in the estimate. Refuses data that is not admissible, and refuses or warns of a run that is
 * too long. */
void review_estimate(const Field *root, LwfrJob *job);

/* Whether a formula of the place jumps anywhere in the domain, at that time. */
bool jumps_in_domain(const Field *field, const LwfrProblem *problem, LwfrFormula formula, double t);

/* Finds out whether the flux jumps with the place, and warns of what the scheme cannot follow. */
void review_materials(const Field *root, LwfrProblem *problem);

/* Refuses what cannot keep a steady state, and warns of forces that nothing balances. */
void review_balance(const Field *root, const LwfrProblem *problem);

/* Warns of data and sources whose integrals the solution points miss. */
void review_resolution(const Field *root, const Custom *custom, const LwfrProblem *problem);

/* Refuses a source that is not finite on the initial data. */
void review_source(const Field *root, const LwfrProblem *problem);

#endif
