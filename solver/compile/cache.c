#include "solver/compile/cache.h"

#include <errno.h>
#include <fcntl.h>
#include <nettle/sha2.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>

#include "solver/compile/embedded.h"

#define ENTRY_SUFFIX ".so"
#define LOCK_SUFFIX ".lock"
#define PART_SUFFIX ".part"

enum {
    SOURCE_DIGITS = sizeof((LwfrCacheKey){0}.source) - 1,
    COMPILER_DIGITS = sizeof((LwfrCacheKey){0}.compiler) - 1,
    STEM_LENGTH = SOURCE_DIGITS + 1 + COMPILER_DIGITS,
    /* After which a lock or a part is taken to be a killed process's. */
    ABANDONED_SECONDS = 60 * 60,
};

typedef struct {
    char text[STEM_LENGTH + 32];
} Name;

typedef struct {
    Name name;
    int64_t bytes, used; /* the latter in nanoseconds */
} Entry;

/* The entries whose names start with `prefix`. */
typedef struct {
    const char *prefix;
    Entry *entries;
    size_t count, capacity;
} Listing;

static void add_text(struct sha256_ctx *hash, const char *text) {
    sha256_update(hash, strlen(text) + 1, (const uint8_t *)text);
}

static void finish_in_hex(struct sha256_ctx *hash, char *hex, size_t digits) {
    uint8_t digest[SHA256_DIGEST_SIZE];
    sha256_digest(hash, sizeof digest, digest);
    for (size_t i = 0; 2 * i < digits; i++) {
        snprintf(hex + 2 * i, 3, "%02x", digest[i]);
    }
}

LwfrCacheKey lwfr_cache_key(const char *text, const char *flags, const char *compiler) {
    LwfrCacheKey key = {0};
    struct utsname system = {0};
    uname(&system);
    struct sha256_ctx hash;
    sha256_init(&hash);
    add_text(&hash, system.machine);
    add_text(&hash, flags);
    add_text(&hash, text);
    for (const LwfrHeader *header = lwfr_embedded_headers; header->path != NULL; header++) {
        add_text(&hash, header->path);
        add_text(&hash, header->text);
    }
    finish_in_hex(&hash, key.source, SOURCE_DIGITS);
    if (compiler != NULL) {
        sha256_init(&hash);
        add_text(&hash, compiler);
        finish_in_hex(&hash, key.compiler, COMPILER_DIGITS);
    }
    return key;
}

/* With the source in it, an entry that was copied over another does not pass for that. */
static void digest_entry(const LwfrCacheKey *key, LwfrBytes object, uint8_t *digest) {
    struct sha256_ctx hash;
    sha256_init(&hash);
    add_text(&hash, key->source);
    sha256_update(&hash, object.size, (const uint8_t *)object.data);
    sha256_digest(&hash, SHA256_DIGEST_SIZE, digest);
}

static Name name_of(const LwfrCacheKey *key, const char *suffix) {
    Name name;
    snprintf(name.text, sizeof name.text, "%s-%s%s", key->source, key->compiler, suffix);
    return name;
}

/* What follows SOURCE-COMPILER, or "" for a file that is not ours. */
static const char *suffix_of(const char *name) {
    static const char digits[] = "0123456789abcdef";
    bool is_ours = strspn(name, digits) == SOURCE_DIGITS && name[SOURCE_DIGITS] == '-' &&
                   strspn(name + SOURCE_DIGITS + 1, digits) == COMPILER_DIGITS;
    return is_ours ? name + STEM_LENGTH : "";
}

static void list_entry(void *context, int cache, const char *name) {
    Listing *listing = context;
    struct stat status;
    if (strcmp(suffix_of(name), ENTRY_SUFFIX) != 0 ||
        strncmp(name, listing->prefix, strlen(listing->prefix)) != 0 ||
        fstatat(cache, name, &status, AT_SYMLINK_NOFOLLOW) != 0) {
        return;
    }
    if (listing->count == listing->capacity) {
        size_t capacity = 2 * listing->capacity + 16;
        Entry *entries = realloc(listing->entries, capacity * sizeof *entries);
        if (entries == NULL) {
            return;
        }
        listing->entries = entries;
        listing->capacity = capacity;
    }
    Entry *entry = &listing->entries[listing->count++];
    snprintf(entry->name.text, sizeof entry->name.text, "%s", name);
    entry->bytes = status.st_size;
    entry->used = (int64_t)status.st_mtim.tv_sec * 1000000000 + status.st_mtim.tv_nsec;
}

static int latest_first(const void *a, const void *b) {
    int64_t first = ((const Entry *)a)->used;
    int64_t second = ((const Entry *)b)->used;
    return (first < second) - (first > second);
}

static Listing list_entries(int cache, const char *prefix) {
    Listing listing = {.prefix = prefix};
    lwfr_visit_entries(cache, list_entry, &listing);
    if (listing.count > 0) {
        qsort(listing.entries, listing.count, sizeof *listing.entries, latest_first);
    }
    return listing;
}

LwfrStatus lwfr_cache_open(const char *path, int *cache, LwfrError *error) {
    int refusal = lwfr_make_parents(AT_FDCWD, path);
    if (mkdir(path, S_IRWXU) != 0 && errno != EEXIST && refusal == 0) {
        refusal = errno;
    }
    *cache = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (*cache < 0) {
        return lwfr_fail(error, LWFR_STORAGE, "cannot keep kernels in %.300s: %s", path,
                         strerror(refusal != 0 ? refusal : errno));
    }
    if (!lwfr_is_private(*cache)) {
        close(*cache);
        *cache = -1;
        return lwfr_fail(error, LWFR_STORAGE,
                         "cannot keep kernels in %.300s: another user can write there", path);
    }
    return LWFR_OK;
}

static bool read_entry(int cache, const LwfrCacheKey *key, const Name *name, LwfrBytes *object) {
    LwfrBytes entry;
    if (!lwfr_bytes_read(cache, name->text, &entry)) {
        return false;
    }
    if (entry.size > SHA256_DIGEST_SIZE) {
        entry.size -= SHA256_DIGEST_SIZE;
        uint8_t digest[SHA256_DIGEST_SIZE];
        digest_entry(key, entry, digest);
        if (memcmp(digest, entry.data + entry.size, sizeof digest) == 0) {
            utimensat(cache, name->text, NULL, AT_SYMLINK_NOFOLLOW);
            *object = entry;
            return true;
        }
    }
    free(entry.data);
    return false;
}

bool lwfr_cache_read(int cache, const LwfrCacheKey *key, LwfrBytes *object) {
    if (key->compiler[0] != '\0') {
        Name name = name_of(key, ENTRY_SUFFIX);
        return read_entry(cache, key, &name, object);
    }
    Listing listing = list_entries(cache, key->source);
    bool found = false;
    for (size_t i = 0; !found && i < listing.count; i++) {
        found = read_entry(cache, key, &listing.entries[i].name, object);
    }
    free(listing.entries);
    return found;
}

static void remove_if_abandoned(void *context, int cache, const char *name) {
    (void)context;
    const char *suffix = strrchr(suffix_of(name), '.');
    struct stat status;
    if (suffix != NULL && (strcmp(suffix, LOCK_SUFFIX) == 0 || strcmp(suffix, PART_SUFFIX) == 0) &&
        fstatat(cache, name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
        time(NULL) - status.st_mtime > ABANDONED_SECONDS) {
        unlinkat(cache, name, 0);
    }
}

static void trim(int cache, const Name *kept, int64_t room) {
    lwfr_visit_entries(cache, remove_if_abandoned, NULL);
    Listing listing = list_entries(cache, "");
    for (size_t i = 0; i < listing.count; i++) {
        const Entry *entry = &listing.entries[i];
        if (strcmp(entry->name.text, kept->text) != 0 && (room -= entry->bytes) < 0) {
            unlinkat(cache, entry->name.text, 0);
        }
    }
    free(listing.entries);
}

bool lwfr_cache_write(int cache, const LwfrCacheKey *key, LwfrBytes object, int64_t max_bytes) {
    /* Machines that share the folder have the same process ids. */
    unsigned long long unique = (unsigned long long)getpid();
    (void)!getrandom(&unique, sizeof unique, GRND_NONBLOCK);
    char suffix[32];
    snprintf(suffix, sizeof suffix, ".%016llx" PART_SUFFIX, unique);
    Name part = name_of(key, suffix);
    Name name = name_of(key, ENTRY_SUFFIX);
    int file = openat(cache, part.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0644);
    if (file < 0) {
        return false;
    }
    uint8_t digest[SHA256_DIGEST_SIZE];
    digest_entry(key, object, digest);
    bool whole = lwfr_bytes_write(file, object.data, object.size) &&
                 lwfr_bytes_write(file, digest, sizeof digest);
    if (close(file) != 0 || !whole || renameat(cache, part.text, cache, name.text) != 0) {
        int cause = errno;
        unlinkat(cache, part.text, 0);
        errno = cause;
        return false;
    }
    trim(cache, &name, max_bytes - (int64_t)(object.size + sizeof digest));
    return true;
}

bool lwfr_cache_try_lock(int cache, const LwfrCacheKey *key, int *lock) {
    *lock = openat(cache, name_of(key, LOCK_SUFFIX).text, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC,
                   S_IRUSR | S_IWUSR);
    if (*lock < 0) {
        return true;
    }
    bool is_held = flock(*lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    /* Its last holder may have removed it since it was opened, and then it locks nobody out. */
    struct stat status;
    if (is_held || (fstat(*lock, &status) == 0 && status.st_nlink == 0)) {
        close(*lock);
        *lock = -1;
        return false;
    }
    return true;
}

void lwfr_cache_unlock(int cache, const LwfrCacheKey *key, int lock) {
    if (lock >= 0) {
        unlinkat(cache, name_of(key, LOCK_SUFFIX).text, 0);
        close(lock);
    }
}
