# The programs: the worker command and the daemon.

$(eval $(call embed,lwfr_migrations,$(wildcard migrations/*.sql)))

# Only the team is compiled with OpenMP. The fuzzers take no step, so they need no library for it.
OPENMP := -fopenmp
$(BUILD)/obj/solver/parallel/team.o: LANGUAGE += $(OPENMP)
$(BUILD)/fuzz_%: OPENMP :=
# gcc's library is linked in where it can be, so that team.c has its say before that starts.
STATIC_GOMP := $(wildcard $(shell $(CC) -print-file-name=libgomp.a))
API_LIBS += $(STATIC_GOMP) $(OPENMP)

LAYERS := $(BUILD)/libapi.a $(BUILD)/libsolver.a

WORKER_OBJECTS := $(call objects,$(filter-out server/worker/world_%,$(call sources,server/worker)))

$(BUILD)/lwfr: $(WORKER_OBJECTS) $(call objects,server/worker/world_alone.c) $(LAYERS)
	$(LINK) $^ $(call libraries,netcdf) $(API_LIBS) -o $@

# lwfr-mpi is built where Open MPI is found, unless MPI=0.
MPI ?= $(shell pkg-config --exists ompi-c && echo 1)
ifneq ($(filter-out 0,$(MPI)),)
all: $(BUILD)/lwfr-mpi
endif

$(call objects,server/worker/world_mpi.c) tidy/server/worker/world_mpi.c: \
    LANGUAGE += $(patsubst -I%,-isystem %,$(shell pkg-config --cflags ompi-c))

$(BUILD)/lwfr-mpi: $(WORKER_OBJECTS) $(call objects,server/worker/world_mpi.c) $(LAYERS)
	$(LINK) $^ $(call libraries,netcdf ompi-c) $(API_LIBS) -o $@

$(BUILD)/lwfrd: $(call objects,$(call sources,server/daemon)) \
    $(BUILD)/embedded/lwfr_migrations.o $(BUILD)/embedded/lwfr_dashboard.o $(LAYERS)
	$(LINK) $^ $(call libraries,libmicrohttpd gnutls libuv sqlite3 zlib) $(API_LIBS) -pthread -o $@
