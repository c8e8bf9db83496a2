#include "solver/diffusion/stages.h"

int lwfr_stages_count(double reach) {
    int stages = 2;
    while (lwfr_stages_reach(stages) < reach) {
        stages++;
    }
    return stages;
}

static double normalisation(double j) {
    return j < 2 ? 1 / (1 + 2 * j) : 4 * (j - 1) * (j + 4) / (3 * j * (j + 1) * (j + 2) * (j + 3));
}

LwfrStageWeights lwfr_stage_weights(int stages, int j) {
    double w = 1 / lwfr_stages_reach(stages);
    double last = (2.0 * j + 1) / j * normalisation(j) / normalisation(j - 1);
    double before = -(j + 1.0) / j * normalisation(j) / normalisation(j - 2);
    double offset = 1 - j * (j + 1.0) * normalisation(j - 1) / 2;
    double of_first = j == 2 ? last : j == 3 ? before : 0;
    return (LwfrStageWeights){
        .last = j > 2 ? last : 0,
        .before = j > 3 ? before : 0,
        .slope = last * w,
        .first = (of_first - last * offset) * w,
        .time = j == 2 ? w : w * lwfr_stages_reach(j - 1),
    };
}

/* The smaller penalty would leave growing modes then. */
static bool needs_more_penalty(const LwfrProblem *problem) {
    return problem->diffusion->is_mixed || problem->geometry != LWFR_CARTESIAN;
}

double lwfr_diffusion_penalty(const LwfrProblem *problem) {
    double nodes = problem->scheme.degree + 1;
    return nodes * nodes / (needs_more_penalty(problem) ? 1 : 2);
}

double lwfr_diffusion_explicit_step(const LwfrProblem *problem, double rate) {
    /* The operator's spectral radius in one dimension, by penalty and degree. */
    static const double radii[2][LWFR_MAX_DEGREE] = {{16.4, 60.0, 170.2, 380.3},
                                                     {36.0, 146.2, 420.0, 976.0}};
    static const double margin = 1.1;
    return 2 / (margin * radii[needs_more_penalty(problem)][problem->scheme.degree - 1] * rate);
}
