/* The ranks' table in MPI. A failed call ends all ranks, which is MPI's default. */
#include <mpi.h>
#include <sys/param.h>

#include "server/worker/world.h"
#include "solver/parallel/ranks.h"

/* Open MPI leaks as it starts, and unloads the plug-ins that did so as it ends, after which no
 * suppression could name them. So its start is not watched, and leaks are sought before its end. */
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#define LEAK_CHECKER(action) __lsan_##action()

/* Its PMIx library also leaks in a thread of its own. */
const char *__lsan_default_suppressions(void) {
    return "leak:libpmix.so";
}

const char *__lsan_default_options(void);
const char *__lsan_default_options(void) {
    return "print_suppressions=0";
}
#else
#define LEAK_CHECKER(action) (void)0
#endif

/* MPI counts in ints, and a very long row has more bytes than one holds. */
enum { PIECE_BYTES = 1 << 30 };

/* Two ranks on a periodic mesh are each other's neighbours twice, so halos carry their direction.
 */
enum { TAG_DOWN, TAG_UP, TAG_PASS };

static MPI_Op operation;
static LwfrMerge *current_merge;
static size_t current_size;

static int piece(size_t size, size_t done) {
    return (int)MIN(size - done, (size_t)PIECE_BYTES);
}

static void broadcast(void *data, size_t size) {
    MPI_Bcast(data, (int)size, MPI_BYTE, 0, MPI_COMM_WORLD);
}

static void apply_merge(void *lower, void *higher, int *count, MPI_Datatype *type) {
    (void)type;
    if (*count > 0) {
        current_merge(higher, lower, current_size);
    }
}

/* The data is a single item of a type of its own, or MPI could merge it in pieces. */
static void reduce(void *data, size_t size, LwfrMerge *merge) {
    MPI_Datatype whole = MPI_DATATYPE_NULL;
    MPI_Type_contiguous((int)size, MPI_BYTE, &whole);
    MPI_Type_commit(&whole);
    current_merge = merge;
    current_size = size;
    MPI_Allreduce(MPI_IN_PLACE, data, 1, whole, operation, MPI_COMM_WORLD);
    MPI_Type_free(&whole);
}

static void exchange(const LwfrEdge *edges, size_t size) {
    for (size_t done = 0; done < size; done += PIECE_BYTES) {
        MPI_Request requests[4];
        for (int side = 0; side < 2; side++) {
            const LwfrEdge *edge = &edges[side];
            int rank = edge->rank == LWFR_NO_RANK ? MPI_PROC_NULL : edge->rank;
            int bytes = rank == MPI_PROC_NULL ? 0 : piece(size, done);
            MPI_Irecv(bytes > 0 ? (char *)edge->in + done : NULL, bytes, MPI_BYTE, rank,
                      side == 0 ? TAG_UP : TAG_DOWN, MPI_COMM_WORLD, &requests[side]);
            MPI_Isend((const char *)edge->out + done, bytes, MPI_BYTE, rank,
                      side == 0 ? TAG_DOWN : TAG_UP, MPI_COMM_WORLD, &requests[2 + side]);
        }
        MPI_Waitall(4, requests, MPI_STATUSES_IGNORE);
    }
}

/* A sender waits until it is heard, or the strips of all ranks could pile up in rank 0. */
static void pass(int from, int to, void *data, size_t size) {
    for (size_t done = 0; done < size && from != to; done += PIECE_BYTES) {
        char *bytes = (char *)data + done;
        if (lwfr_ranks.rank == from) {
            MPI_Ssend(bytes, piece(size, done), MPI_BYTE, to, TAG_PASS, MPI_COMM_WORLD);
        } else if (lwfr_ranks.rank == to) {
            MPI_Recv(bytes, piece(size, done), MPI_BYTE, from, TAG_PASS, MPI_COMM_WORLD,
                     MPI_STATUS_IGNORE);
        }
    }
}

void world_join(void) {
    int provided = 0;
    LEAK_CHECKER(disable);
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    LEAK_CHECKER(enable);
    /* Declared not to commute, so that it is applied in the order of the ranks. */
    MPI_Op_create(apply_merge, false, &operation);
    lwfr_ranks = (LwfrRanks){0, 1, broadcast, reduce, exchange, pass};
    MPI_Comm_rank(MPI_COMM_WORLD, &lwfr_ranks.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &lwfr_ranks.count);
}

void world_leave(void) {
    MPI_Op_free(&operation);
    LEAK_CHECKER(do_leak_check);
    MPI_Finalize();
}
