#include "server/daemon/base/thread_pool.h"

#include <pthread.h>
#include <stdlib.h>
#include <time.h>

#include "server/daemon/base/memory.h"

enum { LASTING_THREADS = 4, SPARE_SECONDS = 2 };
enum { SLOW_MILLISECONDS = 20, STUCK_MILLISECONDS = 10000 };

static const FairLimits limits = {.quick = LASTING_THREADS, .per_group = 4, .total = 128};

typedef STAILQ_HEAD(, Work) WorkList;

typedef struct Thread {
    SLIST_ENTRY(Thread) link;
    ThreadPool *pool;
    pthread_t id;
} Thread;

struct ThreadPool {
    uv_loop_t *loop;
    FairQueue queue;
    uv_timer_t tick; /* runs while any work is quick, or lacks a thread */
    uv_async_t woken;

    pthread_mutex_t mutex; /* guards all below */
    pthread_cond_t has_work, thread_ended;
    WorkList ready, finished;
    int unfinished; /* what is ready, or on a thread */
    int threads;
    SLIST_HEAD(, Thread) ended; /* for the loop to join */
    bool closing;
};

/* NULL if the thread is to end. */
static Work *await_work(ThreadPool *pool) {
    while (STAILQ_EMPTY(&pool->ready) && !pool->closing) {
        if (pool->threads <= LASTING_THREADS) {
            pthread_cond_wait(&pool->has_work, &pool->mutex);
            continue;
        }
        struct timespec until;
        clock_gettime(CLOCK_MONOTONIC, &until);
        until.tv_sec += SPARE_SECONDS;
        if (pthread_cond_clockwait(&pool->has_work, &pool->mutex, CLOCK_MONOTONIC, &until) != 0 &&
            pool->threads > LASTING_THREADS) {
            break;
        }
    }
    return STAILQ_FIRST(&pool->ready);
}

static void *serve(void *argument) {
    Thread *thread = argument;
    ThreadPool *pool = thread->pool;
    pthread_mutex_lock(&pool->mutex);
    for (Work *work; (work = await_work(pool)) != NULL;) {
        STAILQ_REMOVE_HEAD(&pool->ready, link);
        pthread_mutex_unlock(&pool->mutex);
        work->run(work->context);
        pthread_mutex_lock(&pool->mutex);
        pool->unfinished--;
        STAILQ_INSERT_TAIL(&pool->finished, work, link);
        uv_async_send(&pool->woken);
    }
    pool->threads--;
    SLIST_INSERT_HEAD(&pool->ended, thread, link);
    uv_async_send(&pool->woken);
    pthread_cond_signal(&pool->thread_ended);
    pthread_mutex_unlock(&pool->mutex);
    return NULL;
}

/* These two need the mutex. */
static bool add_thread(ThreadPool *pool) {
    Thread *thread = memory_allocate(sizeof *thread);
    thread->pool = pool;
    if (pthread_create(&thread->id, NULL, serve, thread) != 0) {
        free(thread);
        return false;
    }
    pool->threads++;
    return true;
}

static void join_ended(ThreadPool *pool) {
    for (Thread *thread; (thread = SLIST_FIRST(&pool->ended)) != NULL;) {
        SLIST_REMOVE_HEAD(&pool->ended, link);
        pthread_join(thread->id, NULL);
        free(thread);
    }
}

static void on_tick(uv_timer_t *handle);

static void dispatch(ThreadPool *pool) {
    int taken = 0;
    pthread_mutex_lock(&pool->mutex);
    for (FairItem *item; (item = fair_queue_take(&pool->queue, uv_now(pool->loop))) != NULL;) {
        Work *work = item->data;
        STAILQ_INSERT_TAIL(&pool->ready, work, link);
        taken++;
    }
    pool->unfinished += taken;
    bool lacks_thread = false;
    while (pool->threads < pool->unfinished && !lacks_thread) {
        lacks_thread = !add_thread(pool);
    }
    pthread_mutex_unlock(&pool->mutex);
    for (; taken > 0; taken--) {
        pthread_cond_signal(&pool->has_work);
    }
    if ((pool->queue.quick_count > 0 || lacks_thread) &&
        !uv_is_active((uv_handle_t *)&pool->tick)) {
        uv_timer_start(&pool->tick, on_tick, SLOW_MILLISECONDS / 2, 0);
    }
}

static void on_tick(uv_timer_t *handle) {
    ThreadPool *pool = handle->data;
    for (FairItem *oldest; (oldest = TAILQ_FIRST(&pool->queue.quick)) != NULL &&
                           uv_now(pool->loop) - oldest->started_at >= SLOW_MILLISECONDS;) {
        fair_queue_mark_slow(&pool->queue, oldest);
    }
    dispatch(pool);
}

static void on_woken(uv_async_t *handle) {
    ThreadPool *pool = handle->data;
    pthread_mutex_lock(&pool->mutex);
    Work *work = STAILQ_FIRST(&pool->finished);
    STAILQ_INIT(&pool->finished);
    join_ended(pool);
    pthread_mutex_unlock(&pool->mutex);
    while (work != NULL) {
        Work *next = STAILQ_NEXT(work, link);
        fair_queue_remove(&pool->queue, &work->item);
        dispatch(pool);
        work->done(work->context);
        work = next;
    }
}

ThreadPool *thread_pool_open(uv_loop_t *loop) {
    ThreadPool *pool = memory_allocate(sizeof *pool);
    *pool = (ThreadPool){
        .loop = loop,
        .tick.data = pool,
        .woken.data = pool,
        .mutex = PTHREAD_MUTEX_INITIALIZER,
        .has_work = PTHREAD_COND_INITIALIZER,
        .thread_ended = PTHREAD_COND_INITIALIZER,
        .ready = STAILQ_HEAD_INITIALIZER(pool->ready),
        .finished = STAILQ_HEAD_INITIALIZER(pool->finished),
    };
    fair_queue_init(&pool->queue, limits);
    uv_timer_init(loop, &pool->tick);
    uv_async_init(loop, &pool->woken, on_woken);
    return pool;
}

void thread_pool_run(ThreadPool *pool, Work *work, const char *group) {
    work->item.data = work;
    fair_queue_add(&pool->queue, &work->item, group);
    dispatch(pool);
}

bool thread_pool_is_stuck(const ThreadPool *pool, const char *group) {
    uint64_t now = uv_now(pool->loop);
    return now > STUCK_MILLISECONDS &&
           fair_queue_is_stuck(&pool->queue, group, now - STUCK_MILLISECONDS);
}

static void on_closed(uv_handle_t *handle) {
    free(handle->data);
}

static void on_tick_closed(uv_handle_t *handle) {
    ThreadPool *pool = handle->data;
    uv_close((uv_handle_t *)&pool->woken, on_closed);
}

void thread_pool_close(ThreadPool *pool) {
    pthread_mutex_lock(&pool->mutex);
    pool->closing = true;
    pthread_cond_broadcast(&pool->has_work);
    while (pool->threads > 0) {
        pthread_cond_wait(&pool->thread_ended, &pool->mutex);
    }
    join_ended(pool);
    pthread_mutex_unlock(&pool->mutex);
    uv_close((uv_handle_t *)&pool->tick, on_tick_closed);
}
