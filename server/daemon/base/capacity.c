#include "server/daemon/base/capacity.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <uv.h>

#include "server/daemon/base/log.h"
#include "server/daemon/base/memory.h"

#define CGROUP_ROOT "/sys/fs/cgroup"

/* Some descriptors are kept back for the database, the checks and the runs. */
enum { RESERVED_FILES = 256, LEAST_FILES = 128 };

/* The word at that index in a cgroup's file. No limit is written "max" or -1, and gives NaN. */
static double read_figure(const char *folder, const char *name, int index) {
    char *path = memory_format("%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    free(path);
    char words[2][32] = {"", ""};
    if (file == NULL) {
        return NAN;
    }
    double figure =
        fscanf(file, "%31s %31s", words[0], words[1]) > index ? strtod(words[index], NULL) : 0;
    fclose(file);
    return figure > 0 ? figure : NAN;
}

/* Of these pairs of files, the first is cgroup v2's and the second v1's. fmin ignores a NaN. */
static double memory_limit(const char *folder) {
    return fmin(read_figure(folder, "memory.max", 0),
                read_figure(folder, "memory.limit_in_bytes", 0));
}

static double core_limit(const char *folder) {
    return fmin(read_figure(folder, "cpu.max", 0) / read_figure(folder, "cpu.max", 1),
                read_figure(folder, "cpu.cfs_quota_us", 0) /
                    read_figure(folder, "cpu.cfs_period_us", 0));
}

/* Each line of /proc/self/cgroup is ID:CONTROLLERS:PATH, and the limits of all folders on that path
 * hold. In a container only the top one may be there. */
static double least_limit(double least, double (*limit_in)(const char *folder)) {
    FILE *groups = fopen("/proc/self/cgroup", "re");
    if (groups == NULL) {
        return least;
    }
    char *line = NULL;
    size_t capacity = 0;
    while (getline(&line, &capacity, groups) > 0) {
        char *rest = line;
        strsep(&rest, ":");
        const char *controllers = strsep(&rest, ":");
        char *path = strsep(&rest, "\n");
        while (path != NULL) {
            char *folder = memory_format(CGROUP_ROOT "/%s%s", controllers, path);
            least = fmin(least, limit_in(folder));
            free(folder);
            char *slash = strrchr(path, '/');
            if (slash == NULL) {
                break;
            }
            *slash = '\0';
        }
    }
    free(line);
    fclose(groups);
    return least;
}

int64_t capacity_memory(void) {
    return (int64_t)least_limit((double)uv_get_total_memory(), memory_limit);
}

int capacity_cores(void) {
    return (int)ceil(least_limit(uv_available_parallelism(), core_limit));
}

/* A connection may hold two descriptors: its socket, and a duplicate or a file. */
LwfrStatus capacity_claim_files(int64_t *connections, LwfrError *error) {
    const rlim_t reserved = RESERVED_FILES;
    const rlim_t wanted = 2 * (rlim_t)*connections + reserved;
    struct rlimit files = {0};
    getrlimit(RLIMIT_NOFILE, &files);
    if (files.rlim_cur < wanted) {
        files.rlim_cur = files.rlim_max < wanted ? files.rlim_max : wanted;
        setrlimit(RLIMIT_NOFILE, &files);
    }
    if (files.rlim_cur < LEAST_FILES) {
        return lwfr_fail(error, LWFR_STORAGE,
                         "the limit on open files is %d, and must be at least %d; raise it with "
                         "`ulimit -n`, or LimitNOFILE= in a systemd unit",
                         (int)files.rlim_cur, LEAST_FILES);
    }
    rlim_t room =
        (files.rlim_cur > 2 * reserved ? files.rlim_cur - reserved : files.rlim_cur / 2) / 2;
    if (room < (rlim_t)*connections) {
        log_line("the limit on open files allows %u connections, not %" PRId64, (unsigned)room,
                 *connections);
        *connections = (int64_t)room;
    }
    return LWFR_OK;
}
