/* Room on the disk that is held back for the database. When results have filled the disk, giving it
 * up lets the daemon record that a job failed, and lets users delete jobs to make room. */
#ifndef LWFR_SERVER_DAEMON_STORE_RESERVE_H
#define LWFR_SERVER_DAEMON_STORE_RESERVE_H

#include <stdbool.h>

/* For one thread at a time. */
typedef struct {
    char *path;
    const char *neighbour; /* a file on the same disk */
    bool held;
} Reserve;

/* Takes the room, unless it is held already or the disk is nearly full. */
void reserve_take(Reserve *reserve);

/* Gives up a part of it if the disk is full. Returns whether it did. */
bool reserve_release(Reserve *reserve);

#endif
