/* A process that relays signals from the daemon to mpirun, and takes them as a worker does.
 *
 * mpirun answers SIGTERM by killing its ranks a second later, too soon for a large checkpoint. It
 * passes on SIGUSR1, but only to ranks that have started. So somebody has to repeat that signal
 * until they are gone, also when the daemon has died. */
#ifndef LWFR_SERVER_DAEMON_EXECUTORS_RELAY_H
#define LWFR_SERVER_DAEMON_EXECUTORS_RELAY_H

/* Call it between fork and exec, with all signals blocked. It returns only in a new child, which is
 * to become mpirun, and exits as that does. After SIGTERM, the ranks have `grace_seconds`. */
void relay_fork(int grace_seconds);

#endif
