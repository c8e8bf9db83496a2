#include "server/daemon/store/reserve.h"

#include <fcntl.h>
#include <stdint.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

/* It is given up in parts, because a running worker may take whatever becomes free. */
enum { PART_BYTES = 256 << 10, RESERVE_BYTES = 16 * PART_BYTES };

static bool has_room(const Reserve *reserve, uint64_t bytes) {
    struct statvfs disk;
    return statvfs(reserve->neighbour, &disk) == 0 && disk.f_bavail * disk.f_frsize >= bytes;
}

void reserve_take(Reserve *reserve) {
    if (reserve->held || !has_room(reserve, 2 * (uint64_t)RESERVE_BYTES)) {
        return;
    }
    int file = open(reserve->path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    if (file >= 0) {
        reserve->held = posix_fallocate(file, 0, RESERVE_BYTES) == 0;
        close(file);
    }
}

bool reserve_release(Reserve *reserve) {
    struct stat status;
    if (has_room(reserve, PART_BYTES) || stat(reserve->path, &status) != 0 || status.st_size == 0) {
        return false;
    }
    reserve->held = false;
    return truncate(reserve->path, status.st_size > PART_BYTES ? status.st_size - PART_BYTES : 0) ==
           0;
}
