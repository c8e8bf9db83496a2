/* The largest job that is read. docs/using/limits.md and api/job.schema.json state these. */
#ifndef LWFR_API_JOB_LIMITS_H
#define LWFR_API_JOB_LIMITS_H

enum {
    MAX_NAME_LENGTH = 200,
    MAX_DESCRIPTION_LENGTH = 10000,
    MAX_TAGS = 32,
    MAX_TAG_LENGTH = 64,
    MAX_PRIORITY = 1000000,
    MAX_CELLS = 8192 * 8192,       /* so that an int counts the solution points along an axis */
    MAX_STRETCHED_CELLS = 1000000, /* along an axis */
    MAX_FRAMES = 9999,             /* after the initial one; file names have four digits */
    MAX_PARALLEL = 32768,          /* so that an int holds threads times ranks */
    MAX_PARAMETERS = 256,
    MAX_PARAMETER_NAME_LENGTH = 63,
    MAX_PARAMETER_CHAIN = 32,  /* each link is a nested parse on the stack */
    MAX_FORMULA_MEBIBYTES = 2, /* of all the text that is parsed */
    MAX_TABLE_ROWS = 200000,   /* in all, so that a filled-in job is within the limits on JSON */
    MAX_TABLE_YS = 20000,      /* likewise: each is a list */
    MAX_SAMPLED_WORK = 1000000,
    MAX_EQUATION_WORK = 50000,
};

/* Of lengths and times, so that products of a few of them neither overflow nor vanish. */
#define MAX_SCALE 1e100
#define MIN_SCALE 1e-100

/* Of `domain.solid` on all cells, in additions: some seconds. */
#define MAX_SOLID_WORK 2e10

/* Beyond this a step is lost in the rounding of the time. */
#define MAX_STEPS 1e15

#endif
