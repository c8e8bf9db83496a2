# Each tests/unit/test_*.c is a cmocka program.

UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))

$(UNIT_TESTS): $(BUILD)/%: $(BUILD)/obj/%.o $(LAYERS)
	@mkdir -p $(@D)
	$(LINK) $^ $(call libraries,cmocka netcdf) $(API_LIBS) -o $@

ALLOCATORS := malloc calloc realloc aligned_alloc posix_memalign
$(BUILD)/tests/unit/test_solver: override LDFLAGS += $(ALLOCATORS:%=-Wl,--wrap=%)

# Which end-to-end tests to run, and how: make test PYTEST_ARGS="tests/e2e/test_command.py -x".
PYTEST_ARGS ?= tests/e2e --numprocesses auto

SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
# ASan finds the kernels' bad pointers by itself. With these checks too they run three times slower.
SANITIZED_KERNELS := -O2 -fno-sanitize=null,alignment,pointer-overflow,object-size \
    -fno-sanitize-address-use-after-scope

# Slurm starts only as root, and without it pytest says that it skipped those tests.
SLURM_GROUP = $(if $(filter 0,$(shell id -u)),slurm)

.PHONY: test run-tests sanitize
test:
	@$(PACKAGES) install build test mpi $(if $(WITH_WEB),web browser) $(SLURM_GROUP)
	@$(MAKE) run-tests

# Every test runs, also after one has failed. The browser's mostly wait, so they run beside the rest.
run-tests: all $(UNIT_TESTS)
	@failed=; \
	$(if $(WITH_WEB),$(RUN_BROWSER_TESTS) >$(BUILD)/browser.log 2>&1 & browser=$$!;) \
	for program in $(UNIT_TESTS); do $$program || failed="$$failed $$program"; done; \
	LWFR_BUILD=$(abspath $(BUILD)) PYTHONDONTWRITEBYTECODE=1 $(PYTHON) -m pytest --quiet -rfEs \
	    -o cache_dir=$(abspath $(BUILD))/cache/pytest $(PYTEST_ARGS) || failed="$$failed pytest"; \
	$(if $(WITH_WEB),wait $$browser || failed="$$failed browser"; cat $(BUILD)/browser.log;) \
	[ -z "$$failed" ] || { echo "Failed:$$failed" >&2; exit 1; }

# What `make sanitize` makes: `all` only builds.
SANITIZED ?= test

# A finding gets an exit status of its own, or it could pass for a run that was meant to fail.
sanitize:
	@ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99:print_stacktrace=1 \
	    $(MAKE) $(SANITIZED) BUILD=$(BUILD)/sanitize WEB_BUILD=$(WEB_BUILD) \
	    CFLAGS='-O1 -g1 $(SANITIZERS)' KERNEL_CFLAGS='$(SANITIZED_KERNELS)' LDFLAGS=-no-pie \
	    PYTEST_ARGS='$(PYTEST_ARGS) -m "not long"'
