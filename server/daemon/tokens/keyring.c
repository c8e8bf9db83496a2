/* A daemon tells which revision it goes by through a lock on the data folder: it holds the bytes
 * from that number on. The lock ends with the daemon, and is apart from the flock that keeps a
 * second daemon out. Where locks do not work, `lwfrd token` merely returns a moment early. */
#include "server/daemon/tokens/keyring.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "server/daemon/base/log.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/store/path.h"

enum { WATCH_MILLISECONDS = 100, AWAIT_MILLISECONDS = 10000, AWAIT_STEP_MILLISECONDS = 5 };

struct Keyring {
    int folder;
    bool watching;
    uv_thread_t thread;
    uv_cond_t wake;

    uv_mutex_t refreshing; /* guards these two, and is held while the disk is read */
    Database *database;
    bool closing;

    uv_mutex_t swapping; /* to change `current` takes both mutexes, and to read it either */
    Credentials current;
};

/* A length of 0 means all bytes. */
static struct flock first_bytes(short type, int64_t length) {
    return (struct flock){.l_type = type, .l_whence = SEEK_SET, .l_len = length};
}

static void set_lock(int folder, struct flock lock) {
    fcntl(folder, F_OFD_SETLK, &lock);
}

static bool is_behind(int folder, int64_t revision) {
    struct flock lock = first_bytes(F_WRLCK, revision);
    return fcntl(folder, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

bool keyring_await(const char *folder, int64_t revision) {
    int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0) {
        return true;
    }
    int waited = 0;
    for (; waited < AWAIT_MILLISECONDS && is_behind(descriptor, revision);
         waited += AWAIT_STEP_MILLISECONDS) {
        uv_sleep(AWAIT_STEP_MILLISECONDS);
    }
    close(descriptor);
    return waited < AWAIT_MILLISECONDS;
}

static LwfrStatus refresh(Keyring *keyring, LwfrError *error) {
    Database *database = keyring->database;
    database_begin(database);
    bool changed = tokens_revision(database) != keyring->current.revision;
    Credentials fresh = changed ? tokens_read(database) : (Credentials){0};
    LwfrStatus status = database_end(database, error);
    if (status != LWFR_OK || !changed) {
        free(fresh.items);
        return status;
    }
    Credential *stale = keyring->current.items;
    fresh.guarded = fresh.guarded || keyring->current.guarded;
    uv_mutex_lock(&keyring->swapping);
    keyring->current = fresh;
    uv_mutex_unlock(&keyring->swapping);
    free(stale);
    if (fresh.revision > 0) {
        set_lock(keyring->folder, first_bytes(F_UNLCK, fresh.revision));
    }
    return LWFR_OK;
}

LwfrStatus keyring_refresh(Keyring *keyring, LwfrError *error) {
    uv_mutex_lock(&keyring->refreshing);
    LwfrStatus status = refresh(keyring, error);
    uv_mutex_unlock(&keyring->refreshing);
    return status;
}

static void watch(void *argument) {
    Keyring *keyring = argument;
    uv_mutex_lock(&keyring->refreshing);
    for (bool was_readable = true; !keyring->closing;) {
        LwfrError error;
        bool readable = refresh(keyring, &error) == LWFR_OK;
        if (was_readable && !readable) {
            log_line("cannot read the tokens, and goes by those last read: %s", error.message);
        }
        was_readable = readable;
        uv_cond_timedwait(&keyring->wake, &keyring->refreshing,
                          WATCH_MILLISECONDS * UINT64_C(1000000));
    }
    uv_mutex_unlock(&keyring->refreshing);
}

Keyring *keyring_open(const char *folder, LwfrError *error) {
    Keyring *keyring = memory_allocate(sizeof *keyring);
    char *path = path_of_database(folder);
    keyring->database = database_open(path, false);
    free(path);
    keyring->current.revision = -1;
    keyring->folder = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    uv_mutex_init(&keyring->refreshing);
    uv_mutex_init(&keyring->swapping);
    uv_cond_init(&keyring->wake);

    /* Locking before reading leaves no moment in which a change would go unawaited. */
    set_lock(keyring->folder, first_bytes(F_RDLCK, 0));
    LwfrError cause;
    if (refresh(keyring, &cause) != LWFR_OK) {
        lwfr_fail(error, cause.status, "cannot read the tokens in %s: %s", folder, cause.message);
    } else if (uv_thread_create(&keyring->thread, watch, keyring) != 0) {
        lwfr_fail(error, LWFR_OUT_OF_MEMORY, "cannot start a thread");
    } else {
        keyring->watching = true;
        return keyring;
    }
    keyring_close(keyring);
    return NULL;
}

void keyring_close(Keyring *keyring) {
    if (keyring == NULL) {
        return;
    }
    if (keyring->watching) {
        uv_mutex_lock(&keyring->refreshing);
        keyring->closing = true;
        uv_cond_signal(&keyring->wake);
        uv_mutex_unlock(&keyring->refreshing);
        uv_thread_join(&keyring->thread);
    }
    if (keyring->folder >= 0) {
        close(keyring->folder);
    }
    uv_cond_destroy(&keyring->wake);
    uv_mutex_destroy(&keyring->swapping);
    uv_mutex_destroy(&keyring->refreshing);
    database_close(keyring->database);
    free(keyring->current.items);
    free(keyring);
}

bool keyring_is_guarded(Keyring *keyring) {
    uv_mutex_lock(&keyring->swapping);
    bool guarded = keyring->current.guarded;
    uv_mutex_unlock(&keyring->swapping);
    return guarded;
}

bool keyring_is_empty(Keyring *keyring) {
    uv_mutex_lock(&keyring->swapping);
    bool empty = keyring->current.count == 0;
    uv_mutex_unlock(&keyring->swapping);
    return empty;
}

static int compare_with_hash(const void *hex, const void *credential) {
    return strcmp(hex, ((const Credential *)credential)->hash.hex);
}

/* The time that this takes can tell something of a stored hash, but nothing of its secret. */
bool keyring_find(Keyring *keyring, CredentialKind kind, const char *secret, Credential *found) {
    SecretHash hash = secret_hash(secret);
    uv_mutex_lock(&keyring->swapping);
    const Credentials *all = &keyring->current;
    const Credential *match =
        all->count > 0 ? bsearch(hash.hex, all->items, all->count, sizeof *match, compare_with_hash)
                       : NULL;
    bool valid = match != NULL && match->kind == kind && match->expires_at / 1000 > time(NULL);
    if (valid) {
        *found = *match;
    }
    uv_mutex_unlock(&keyring->swapping);
    return valid;
}
