/* A local worker that has outlived its daemon. It is not our child, so its pid may pass to another
 * process at any moment. It is therefore held by a pidfd, which means one process for good. */
#ifndef LWFR_SERVER_DAEMON_EXECUTORS_ORPHAN_H
#define LWFR_SERVER_DAEMON_EXECUTORS_ORPHAN_H

/* A pidfd for the lwfr or lwfr-mpi that holds the lock on that folder, or -1. It becomes readable
 * when the process ends. This waits for the disk. */
int orphan_find(const char *folder);

void orphan_signal(int pidfd, int number);

#endif
