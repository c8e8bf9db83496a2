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

# The tests are of two kinds. The `extra` ones need programs that are large, or that Debian starts
# as services once they are installed, or they take long. `make test-all KINDS=extra` runs only
# those.
test: KINDS := basic
KINDS ?= basic extra
BASIC = $(filter basic,$(KINDS))
EXTRA = $(filter extra,$(KINDS))
EXTRA_BROWSER_TESTS := examples proxy
CHOSEN_BROWSER_TESTS = $(filter-out $(SKIPPED_BROWSER_TESTS), \
    $(if $(BASIC),$(filter-out $(EXTRA_BROWSER_TESTS),$(BROWSER_TESTS))) \
    $(if $(EXTRA),$(filter $(EXTRA_BROWSER_TESTS),$(BROWSER_TESTS))))
EXTRA_MARKS := (extra or long)
CHOSEN_MARKS = ($(if $(BASIC),not )$(EXTRA_MARKS)$(if $(and $(BASIC),$(EXTRA)), or $(EXTRA_MARKS))) \
    $(SKIPPED_MARKS:%=and not %)

# Slurm starts only as root, and without it pytest says that it skipped those tests.
TEST_GROUPS = build test mpi $(if $(WITH_WEB),web browser) \
    $(if $(EXTRA),extra $(if $(filter 0,$(shell id -u)),slurm))

.PHONY: test test-all run-tests sanitize
test test-all:
	@$(PACKAGES) install $(TEST_GROUPS)
	@$(MAKE) run-tests KINDS='$(KINDS)' BROWSER_TESTS='$(strip $(CHOSEN_BROWSER_TESTS))'

WITH_BROWSER = $(and $(WITH_WEB),$(BROWSER_TESTS))

# No test writes to the user's own cache of kernels. `make sanitize` inherits this one, and so does
# not compile them all again.
export LWFR_TEST_CACHE ?= $(abspath $(BUILD))/cache/kernels
run-tests test-browser: export LWFR_CACHE := $(LWFR_TEST_CACHE)

# Every test runs, also after one has failed. The browser's mostly wait, so they run beside the rest.
run-tests: all $(UNIT_TESTS)
	@failed=; \
	$(if $(WITH_BROWSER),$(RUN_BROWSER_TESTS) >$(BUILD)/browser.log 2>&1 & browser=$$!;) \
	for program in $(if $(BASIC),$(UNIT_TESTS)); do $$program || failed="$$failed $$program"; done; \
	LWFR_BUILD=$(abspath $(BUILD)) PYTHONDONTWRITEBYTECODE=1 $(PYTHON) -m pytest --quiet -rfEs \
	    -o cache_dir=$(abspath $(BUILD))/cache/pytest -m '$(strip $(CHOSEN_MARKS))' $(PYTEST_ARGS) || \
	    failed="$$failed pytest"; \
	$(if $(WITH_BROWSER),wait $$browser || failed="$$failed browser"; cat $(BUILD)/browser.log;) \
	[ -z "$$failed" ] || { echo "Failed:$$failed" >&2; exit 1; }

# What `make sanitize` makes: `test`, `test-all`, or `all`, which only builds.
SANITIZED ?= test

# These spend their time in the page, and ask nothing of the daemon that others do not.
LONG_BROWSER_TESTS := custom editor examples export labels looking plots setup usability

# A finding gets an exit status of its own, or it could pass for a run that was meant to fail.
sanitize:
	@ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99:print_stacktrace=1 \
	    $(MAKE) $(SANITIZED) BUILD=$(BUILD)/sanitize WEB_BUILD=$(WEB_BUILD) \
	    CFLAGS='-O1 -g1 $(SANITIZERS)' KERNEL_CFLAGS='$(SANITIZED_KERNELS)' LDFLAGS=-no-pie \
	    SKIPPED_MARKS=long SKIPPED_BROWSER_TESTS='$(LONG_BROWSER_TESTS)'
