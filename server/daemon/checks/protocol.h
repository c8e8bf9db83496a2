/* What a checker is asked, and what it answers.
 *
 * A question is a CheckHead, the jobs' folder and a body. For CHECK_RESUME, a StoredJob and its
 * spec follow for each job. */
#ifndef LWFR_SERVER_DAEMON_CHECKS_PROTOCOL_H
#define LWFR_SERVER_DAEMON_CHECKS_PROTOCOL_H

#include "api/json/mistakes.h"
#include "server/daemon/checks/message.h"
#include "server/daemon/jobs/lifecycle.h"

/* With what the body is, and what the answer has. */
typedef enum {
    CHECK_JOB,            /* a job: its draft */
    CHECK_VALIDATE,       /* a job: the reply to POST /v1/validate */
    CHECK_PREVIEW,        /* a job: the reply to POST /v1/preview */
    CHECK_EVALUATE,       /* a stored job: its `evaluated`, or null */
    CHECK_STUDY,          /* a study: its draft, and those of its members */
    CHECK_VALIDATE_STUDY, /* a study: the reply to POST /v1/studies/validate */
    CHECK_RESUME,         /* empty, or new resources: a draft of each stored job */
    CHECK_LABELS,         /* labels to change: the same in their standard spelling */
} CheckKind;

/* What the service allows this user. */
typedef struct {
    char executor[16];
    int slots;
    int64_t memory, output; /* bytes per job */
    int64_t free_bytes;     /* on the disk when that was last seen */
    int64_t wall_seconds;   /* or 0 */
    int64_t priority;
    int64_t queue, own_queue; /* jobs */
} CheckLimits;

typedef struct {
    CheckKind kind;
    bool of_study;
    CheckLimits limits;
} CheckHead;

typedef struct {
    int64_t id;
    double fraction; /* of its run that is done */
} StoredJob;

/* Starts as {0}. */
typedef struct {
    LwfrVerdict verdict;
    const char *json; /* the mistakes, unless it is accepted */
    StudyDraft study; /* of which `members` and `total` are also the drafts of other kinds */
} CheckAnswer;

/* An answer is written as the drafts of its jobs, and then the rest. The first returns the length
 * of the job's text. */
size_t answer_add_draft(Text *message, const LwfrJob *job, int64_t id);
void answer_finish(Text *message, const CheckAnswer *answer);

/* Finishes it with a value, which it takes over, as `json`. */
void answer_with_json(Text *message, json_t *value);

/* Finishes it with the mistakes, of which there must be some, and releases them. */
void answer_with_mistakes(Text *message, LwfrVerdict verdict, LwfrMistakes *mistakes);

/* The answer points into the message. */
CheckAnswer answer_read(const Text *message);
void answer_clear(CheckAnswer *answer);

#endif
