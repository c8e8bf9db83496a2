#include "solver/output/seal.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#define OPENING "\nlwfr format "

enum { SEAL_SIZE = 44, PIECE_SIZE = 1 << 16 };

static uint64_t mix(uint64_t sum, uint64_t word) {
    sum = (sum ^ le64toh(word)) * 0x9E3779B97F4A7C15 + 1;
    return sum ^ (sum >> 32);
}

uint64_t lwfr_checksum(uint64_t sum, const void *bytes, size_t size) {
    const char *next = bytes;
    uint64_t word = 0;
    for (; size >= sizeof word; size -= sizeof word, next += sizeof word) {
        memcpy(&word, next, sizeof word);
        sum = mix(sum, word);
    }
    word = 0;
    memcpy(&word, next, size);
    return size > 0 ? mix(sum, word) : sum;
}

/* Writes seal[SEAL_SIZE + 1] for the first `size` bytes. */
static bool make_seal(int descriptor, off_t size, int format, char *seal) {
    char piece[PIECE_SIZE];
    uint64_t sum = (uint64_t)size;
    for (off_t at = 0; at < size; at += PIECE_SIZE) {
        size_t count = (size_t)MIN(PIECE_SIZE, size - at);
        if (!lwfr_read_at(descriptor, at, piece, count)) {
            return false;
        }
        sum = lwfr_checksum(sum, piece, count);
    }
    snprintf(seal, SEAL_SIZE + 1, OPENING "%04u checksum %016" PRIx64 "\n",
             (unsigned)format % 10000, sum);
    return true;
}

LwfrStatus lwfr_seal_write(LwfrFile *file, int format, LwfrError *error) {
    int descriptor = lwfr_file_descriptor(file);
    off_t size = lseek(descriptor, 0, SEEK_END);
    char seal[SEAL_SIZE + 1];
    if (size < 0 || !make_seal(descriptor, size, format, seal)) {
        return lwfr_file_fail(file, strerror(errno), error);
    }
    return lwfr_file_write_at(file, (size_t)size, seal, SEAL_SIZE, error);
}

LwfrSeal lwfr_seal_check(int descriptor, int format) {
    off_t size = lseek(descriptor, 0, SEEK_END);
    if (size < SEAL_SIZE) {
        return size < 0 ? LWFR_SEAL_UNREADABLE : LWFR_SEAL_MISSING;
    }
    char found[SEAL_SIZE + 1] = "";
    if (!lwfr_read_at(descriptor, size - SEAL_SIZE, found, SEAL_SIZE)) {
        return LWFR_SEAL_UNREADABLE;
    }
    if (strncmp(found, OPENING, strlen(OPENING)) != 0) {
        return LWFR_SEAL_MISSING;
    }
    int written = (int)strtol(found + strlen(OPENING), NULL, 10);
    if (written > format) {
        return LWFR_SEAL_NEWER;
    }
    char expected[SEAL_SIZE + 1];
    if (!make_seal(descriptor, size - SEAL_SIZE, written, expected)) {
        return LWFR_SEAL_UNREADABLE;
    }
    return strcmp(found, expected) == 0 ? LWFR_SEAL_GOOD : LWFR_SEAL_BROKEN;
}
