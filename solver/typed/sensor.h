/* The quantity in which a typed equation's shocks are looked for. */
#ifndef LWFR_SOLVER_TYPED_SENSOR_H
#define LWFR_SOLVER_TYPED_SENSOR_H

#include "solver/equation/law.h"
#include "solver/equation/query.h"
#include "solver/typed/span.h"
#include "solver/typed/survey.h"

/* A variable is expected to stay within about `radius`, which is positive, of `middle`. */
typedef struct {
    double middle, radius;
} LwfrSwing;

typedef struct {
    const LwfrSurvey *survey;
    LwfrSwing swings[LWFR_MAX_VARIABLES];
    LwfrQuery constraints;
    double typical[LWFR_MAX_CONSTRAINTS]; /* positive */
} LwfrSensorClues;

/* Both set `scales->sensor` to the sensor's swing, or leave it 0 if the sensor keeps its sign. They
 * need the other scales. The first makes the default sensor, and the second is for one that the job
 * gives. */
LwfrStatus lwfr_sensor_choose(LwfrFormulas *formulas, const LwfrSensorClues *clues,
                              LwfrLawSpec *spec, LwfrScales *scales, LwfrError *error);
LwfrStatus lwfr_sensor_scale(const LwfrFormulas *formulas, const LwfrSensorClues *clues,
                             const LwfrLawSpec *spec, LwfrScales *scales, LwfrError *error);

#endif
