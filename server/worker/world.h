/* The one difference between the programs: lwfr has world_alone.c, and lwfr-mpi world_mpi.c. */
#ifndef LWFR_SERVER_WORKER_WORLD_H
#define LWFR_SERVER_WORKER_WORLD_H

/* Finds the other ranks, and sets lwfr_ranks. */
void world_join(void);

/* Waits for the other ranks. */
void world_leave(void);

#endif
