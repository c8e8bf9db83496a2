#include "api/summary.h"

#include "api/strict.h"
#include "solver/equation/law.h"
#include "solver/version.h"

static json_t *named_numbers(const char *const *names, const double *values, int count) {
    json_t *object = json_object();
    for (int i = 0; i < count; i++) {
        object = lwfr_with_member(object, names[i], lwfr_strict_number(values[i]));
    }
    return object;
}

static json_t *errors(const LwfrQuantities *quantities, const LwfrNorms *norms) {
    static const char *const names[] = {"l1", "l2", "linf"};
    json_t *object = json_object();
    for (int v = 0; v < quantities->count; v++) {
        if (quantities->exact[v] != LWFR_NO_FORMULA) {
            double values[] = {norms[v].l1, norms[v].l2, norms[v].linf};
            object =
                lwfr_with_member(object, quantities->names[v], named_numbers(names, values, 3));
        }
    }
    return object;
}

static json_t *totals(const LwfrEquation *equation, const LwfrResult *result) {
    int count = equation->variable_count;
    return json_pack("{so so}", "initial",
                     named_numbers(equation->conserved, result->initial_totals, count), "final",
                     named_numbers(equation->conserved, result->final_totals, count));
}

static json_t *ranges(const LwfrQuantities *quantities, const LwfrRange *range) {
    json_t *object = json_object();
    for (int v = 0; v < quantities->count; v++) {
        object = lwfr_with_member(object, quantities->names[v],
                                  json_pack("[oo]", lwfr_strict_number(range[v].least),
                                            lwfr_strict_number(range[v].greatest)));
    }
    return object;
}

static json_t *probes(const LwfrProblem *problem, const double *values) {
    LwfrQuantities quantities = lwfr_quantities_list(problem);
    json_t *object = json_object();
    for (int p = 0; p < problem->output.probe_count; p++, values += quantities.count) {
        object = lwfr_with_member(object, problem->output.probes[p].name,
                                  named_numbers(quantities.names, values, quantities.count));
    }
    return object;
}

static json_t *limited(const LwfrLaw *law, const LwfrLimited *counts) {
    json_t *dry = law != NULL && law->spec.has_vacuum ? json_integer(counts->dry) : NULL;
    return json_pack("{sI sI sI sI so*}", "flux", (json_int_t)counts->flux, "source",
                     (json_int_t)counts->source, "scaling", (json_int_t)counts->scaling, "shock",
                     (json_int_t)counts->shock, "dry", dry);
}

static json_t *steps_by_rule(const LwfrProblem *problem, const LwfrRecord *record) {
    json_t *object = json_object();
    LwfrRule count = problem->diffusion != NULL ? LWFR_RULE_COUNT : LWFR_RULE_DIFFUSION;
    for (LwfrRule rule = 0; rule < count; rule++) {
        object = lwfr_with_member(object, lwfr_rule_name(rule),
                                  json_integer(record->steps_by_rule[rule]));
    }
    return object;
}

json_t *lwfr_summary_job_warnings(const LwfrJob *job) {
    json_t *array = json_array();
    for (size_t i = 0; i < json_array_size(job->warnings); i++) {
        const char *pointer = "";
        const char *message = "";
        json_unpack(json_array_get(job->warnings, i), "{ss ss}", "pointer", &pointer, "message",
                    &message);
        if (json_array_append_new(
                array, json_sprintf("%s%s%s", pointer, pointer[0] != '\0' ? ": " : "", message)) !=
            0) {
            json_decref(array);
            return NULL;
        }
    }
    return array;
}

static json_t *warnings(const LwfrJob *job, const LwfrWarnings *given) {
    json_t *array = lwfr_summary_job_warnings(job);
    for (LwfrWarning kind = 0; kind < LWFR_WARNING_COUNT; kind++) {
        const char *message = given->messages[kind];
        if (message[0] != '\0' && json_array_append_new(array, lwfr_strict_text(message)) != 0) {
            json_decref(array);
            return NULL;
        }
    }
    return array;
}

json_t *lwfr_summary_to_json(const LwfrJob *job, const LwfrResult *result,
                             const LwfrError *failure) {
    const LwfrProblem *problem = &job->problem;
    const LwfrEquation *equation = &problem->equation;
    const LwfrRecord *record = &result->record;
    LwfrQuantities quantities = lwfr_quantities_list(problem);
    json_t *summary = json_object();
    if (failure != NULL) {
        summary = lwfr_with_member(summary, "failure",
                                   json_pack("{ss so}", "code", lwfr_status_name(failure->status),
                                             "message", lwfr_strict_text(failure->message)));
    }
    summary = lwfr_with_member(summary, "time", lwfr_strict_number(record->time));
    summary = lwfr_with_member(summary, "steps", json_integer(record->steps));
    summary = lwfr_with_member(summary, "rejected_steps", json_integer(record->rejected_steps));
    summary = lwfr_with_member(summary, "errors", errors(&quantities, result->errors));
    summary = lwfr_with_member(summary, "totals", totals(equation, result));
    summary = lwfr_with_member(summary, "range", ranges(&quantities, result->ranges));
    summary = lwfr_with_member(
        summary, "minima",
        named_numbers(equation->constraint, record->minima, equation->constraint_count));
    summary = lwfr_with_member(summary, "limited", limited(job->law, &record->limited));
    summary = lwfr_with_member(summary, "step_limited_by", steps_by_rule(problem, record));
    if (problem->diffusion != NULL) {
        const LwfrDiffusionCounts *counts = &record->diffusion;
        summary =
            lwfr_with_member(summary, "diffusion",
                             json_pack("{sI sI sI}", "super_steps", (json_int_t)counts->steps,
                                       "rejected_super_steps", (json_int_t)counts->rejected_steps,
                                       "stages", (json_int_t)counts->stages));
    }
    summary = lwfr_with_member(summary, "probes", probes(problem, result->probes));
    summary = lwfr_with_member(
        summary, "integrals",
        named_numbers(job->integrals.names, result->integrals, job->integrals.count));
    summary = lwfr_with_member(summary, "warnings", warnings(job, &result->warnings));
    summary = lwfr_with_member(summary, "wall_seconds", lwfr_strict_number(result->wall_seconds));
    summary = lwfr_with_member(summary, "cpu_seconds", lwfr_strict_number(result->cpu_seconds));
    summary = lwfr_with_member(summary, "ns_per_point_step",
                               lwfr_strict_number(result->ns_per_point_step));
    summary = lwfr_with_member(summary, "simd", json_string(lwfr_simd_name(result->simd)));
    return lwfr_with_member(summary, "version", json_string(LWFR_VERSION));
}
