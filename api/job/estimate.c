/* What a job will cost, and whether that is within reason. */
#include <math.h>

#include "api/job/limits.h"
#include "api/job/sections.h"
#include "solver/diffusion/stages.h"
#include "solver/output/quantity.h"
#include "solver/solver.h"
#include "solver/step/parallel.h"

/* A run is absurdly long if it takes this many steps, or this many days on its cores. */
#define ABSURD_STEPS 1e9
#define ABSURD_DAYS 30

/* Of a point and step. The solver is seldom faster. */
#define BEST_SECONDS 1e-8

/* What a stage of diffusion costs, in steps. */
#define STAGE_COST 0.5

#define CHECK_UNITS "check the units of the times, the domain and the initial data"

static double output_bytes(const LwfrJob *job, double points, double steps) {
    const LwfrProblem *problem = &job->problem;
    const double csv_number = 20; /* 17 digits, a point, a comma, and often a sign or a zero */
    const double history_rows = 10000;
    double fields = lwfr_quantities_count(problem) + 1;
    double per_point = sizeof(double) * fields;
    if (problem->output.csv) {
        per_point += csv_number * (problem->dimensions + fields);
    }
    if (problem->output.vtk) {
        /* In 1-D the coordinates take as much room as a field. */
        per_point += sizeof(double) * (fields + (problem->dimensions == 1));
    }
    double columns =
        problem->output.probe_count * lwfr_quantities_count(problem) + job->integrals.count;
    /* Each frame holds the job's text. */
    double tables = csv_number * (double)section_tables_numbers(job->spec);
    return (per_point * points + tables) * problem->output.time_count +
           csv_number * columns * fmin(steps, history_rows) + job->from.bytes;
}

static void judge_length(const Field *field, const LwfrJob *job) {
    const LwfrTime *time = &job->problem.time;
    double steps = job->estimate.steps;
    double cores = (double)job->threads * job->ranks;
    double days = BEST_SECONDS * (steps + STAGE_COST * job->estimate.diffusion_stages) *
                  job->estimate.points / cores / 86400;
    double farthest = fmax(fabs(time->start), fabs(time->end));
    if (!(steps <= MAX_STEPS)) {
        field_refuse(field,
                     "reaching the end would take about %.2g steps, and a run may take at most "
                     "%g; " CHECK_UNITS,
                     steps, MAX_STEPS);
    } else if (steps * (farthest / lwfr_time_span(time)) > MAX_STEPS) {
        field_refuse(
            field,
            "steps of about %.2g would be lost in the rounding of times near %g; count the "
            "time from nearer the start",
            lwfr_time_span(time) / steps, farthest);
    } else if (days >= ABSURD_DAYS) {
        bool in_years = days >= 730;
        field_warn(field,
                   "reaching the end will take about %.2g steps, which is some %.*g %s of "
                   "computing; " CHECK_UNITS ", or use a coarser mesh or more cores",
                   steps, in_years ? 2 : 3, in_years ? days / 365 : round(days),
                   in_years ? "years" : "days");
    } else if (steps >= ABSURD_STEPS) {
        field_warn(field,
                   "reaching the end will take about %.2g steps, where few runs need a "
                   "million; " CHECK_UNITS,
                   steps);
    }
}

/* If the diffusivities keep their initial values. */
static void estimate_diffusion(const Field *root, LwfrJob *job, double wave_rate) {
    const LwfrProblem *problem = &job->problem;
    LwfrEstimate *estimate = &job->estimate;
    double explicit_steps =
        lwfr_time_span(&problem->time) /
        lwfr_diffusion_explicit_step(problem, review_diffusivities(root, problem));
    if (problem->time.step == 0) {
        estimate->steps =
            fmax(estimate->steps, explicit_steps / (LWFR_MAX_SUPER_STEPS * LWFR_MAX_REACH));
        estimate->steps = fmax(estimate->steps, wave_rate > 0 ? 0 : LWFR_LEAST_DIFFUSION_STEPS);
    }
    double super_steps = fmax(estimate->steps, explicit_steps / LWFR_MAX_REACH);
    estimate->diffusion_stages = super_steps * lwfr_stages_count(explicit_steps / super_steps);
}

void review_estimate(const Field *root, LwfrJob *job) {
    const LwfrProblem *problem = &job->problem;
    LwfrForecast forecast;
    LwfrSide side = LWFR_SIDE_COUNT;
    LwfrError error;
    if (lwfr_problem_forecast(problem, &forecast, &side, &error) != LWFR_OK) {
        Field boundary = field_member(root, "boundary");
        Field at_fault = side == LWFR_SIDE_COUNT ? field_member(root, "initial")
                                                 : section_boundary_side(&boundary, side);
        field_report(&at_fault, &error);
        return;
    }
    double points = (double)lwfr_problem_elements(problem) * lwfr_problem_element_points(problem);
    job->estimate = (LwfrEstimate){
        .points = points,
        .steps = forecast.steps,
        .memory_bytes = lwfr_problem_memory(problem, job->threads, job->ranks),
        .output_bytes = output_bytes(job, points, forecast.steps),
    };
    if (problem->diffusion != NULL) {
        estimate_diffusion(root, job, forecast.rate);
    }
    Field time = field_member(root, "time");
    judge_length(&time, job);
}

/* Rounded up, and capped where a reader's double would no longer hold it. */
static json_int_t whole(double count) {
    return (json_int_t)fmin(ceil(count), 0x1p53);
}

json_t *lwfr_estimate_to_json(const LwfrEstimate *estimate) {
    json_t *stages =
        estimate->diffusion_stages > 0 ? json_integer(whole(estimate->diffusion_stages)) : NULL;
    return json_pack("{sIsIsIsIso*}", "points", whole(estimate->points), "steps",
                     whole(estimate->steps), "memory_bytes", whole(estimate->memory_bytes),
                     "output_bytes", whole(estimate->output_bytes), "diffusion_stages", stages);
}
