/* Each member has a share of consecutive items, the same in every round, so that it comes back to
 * memory that is near it. When that is done it helps with the shares of the others. */
#include "solver/parallel/team.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    _Alignas(LWFR_APART) atomic_int next;
    int end;
    pthread_t trial;
} Share;

struct LwfrTeam {
    int size;
    Share shares[];
};

/* By default a waiting thread spins for milliseconds. On a busy machine it then keeps the core from
 * the thread that it waits for, and a run can take ten times as long. gcc's library reads this
 * setting in a constructor of its own, which comes after those with a priority. */
__attribute__((constructor(101))) static void shorten_spinning(void) {
    if (getenv("OMP_WAIT_POLICY") == NULL) {
        setenv("GOMP_SPINCOUNT", "1000", 0);
    }
}

static void *pass_gate(void *gate) {
    pthread_mutex_lock(gate);
    pthread_mutex_unlock(gate);
    return NULL;
}

/* OpenMP ends the process if it cannot start a thread, so as many are tried first. Returns an
 * error number. */
static int try_threads(LwfrTeam *team) {
    pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
    int failure = 0;
    int started = 0;
    pthread_mutex_lock(&gate);
    while (failure == 0 && started < team->size - 1) {
        failure = pthread_create(&team->shares[started].trial, NULL, pass_gate, &gate);
        started += failure == 0;
    }
    pthread_mutex_unlock(&gate);
    while (started > 0) {
        pthread_join(team->shares[--started].trial, NULL);
    }
    return failure;
}

static void shrink_stacks(void) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) == 0) {
        pthread_attr_setstacksize(&attributes, LWFR_STACK_BYTES);
        pthread_setattr_default_np(&attributes);
        pthread_attr_destroy(&attributes);
    }
}

static void idle(void *context, int member, int item) {
    (void)context;
    (void)member;
    (void)item;
}

/* OpenMP keeps the threads of its first round, and they keep the signal mask that they began with.
 * Returns an error number. */
static int start_threads(LwfrTeam *team) {
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    shrink_stacks();
    int failure = try_threads(team);
    if (failure == 0) {
        lwfr_team_run(team, team->size, idle, NULL);
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return failure;
}

LwfrStatus lwfr_team_create(int size, LwfrTeam **team, LwfrError *error) {
    *team = aligned_alloc(LWFR_APART, sizeof **team + (size_t)size * sizeof(Share));
    if (*team == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory for %d threads", size);
    }
    (*team)->size = size;
    int failure = size > 1 ? start_threads(*team) : 0;
    if (failure != 0) {
        lwfr_team_destroy(*team);
        *team = NULL;
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY,
                         "could not start %d threads (%s); lower resources.threads, or raise the "
                         "system's limits on processes and memory",
                         size, strerror(failure));
    }
    return LWFR_OK;
}

void lwfr_team_destroy(LwfrTeam *team) {
    free(team);
}

int lwfr_team_size(const LwfrTeam *team) {
    return team->size;
}

static void work_through(LwfrTeam *team, int member, LwfrTask *task, void *context) {
    for (int turn = 0; turn < team->size; turn++) {
        Share *share = &team->shares[(member + turn) % team->size];
        /* Looking first spares the writes to shares that are done. */
        while (atomic_load(&share->next) < share->end) {
            int item = atomic_fetch_add(&share->next, 1);
            if (item < share->end) {
                task(context, member, item);
            }
        }
    }
}

void lwfr_team_run(LwfrTeam *team, int count, LwfrTask *task, void *context) {
    int size = team->size;
    if (size == 1 || count == 1) {
        for (int item = 0; item < count; item++) {
            task(context, 0, item);
        }
        return;
    }
    for (int member = 0; member < size; member++) {
        atomic_init(&team->shares[member].next, (int)((int64_t)count * member / size));
        team->shares[member].end = (int)((int64_t)count * (member + 1) / size);
    }
#pragma omp parallel for num_threads(size) schedule(static, 1)
    for (int member = 0; member < size; member++) {
        work_through(team, member, task, context);
    }
}
