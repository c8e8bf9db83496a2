# `make lint` checks all code, and `make lint FILES="api/job.c tests/e2e"` only those files and
# folders. `make format` takes FILES too.

FILES ?= .ci .make api docker server solver tests web
lint_files = $(sort $(shell find $(wildcard $(FILES)) -name node_modules -prune -o -type f \
    \( $(1) \) -print))
LINT_C := $(call lint_files,-name '*.[ch]')
LINT_PYTHON := $(call lint_files,-name '*.py')
LINT_TYPED := $(filter-out tests/e2e/% tests/deploy/%,$(LINT_PYTHON))
LINT_SHELL := $(call lint_files,-name '*.sh' -o -path .ci/run -o -path 'docker/debian/p*')
LINT_SCRIPT := $(if $(WITH_WEB),$(call lint_files,-name '*.ts' -o -name '*.tsx' -o -name '*.js'))
LINT_WEB := $(strip $(LINT_SCRIPT) $(if $(WITH_WEB),$(call lint_files,-name '*.css' -o -name '*.html')))
TIDY_TARGETS := $(addprefix tidy/,$(filter %.c,$(LINT_C)))

BLACK := BLACK_CACHE_DIR=$(BUILD)/cache/black $(PYTHON) -m black --quiet --line-length 100
PRETTIER := $(NODE_BIN)/prettier --log-level warn --print-width 100

# What is compiled in many variants is checked in one, at the width whose headers are quick to read.
tidy/%.simd.c: TIDY_FLAGS = -DSIMD=baseline $(SIMD_FLAGS_baseline)
tidy/solver/kernel/prebuilt.c: TIDY_FLAGS = $(call kernel_flags,ten_moment 2 3 baseline)
tidy/solver/equation/describe.c: TIDY_FLAGS = $(call equation_flags,euler)

LINTS := lint-format lint-python lint-shell lint-web $(TIDY_TARGETS)

.PHONY: lint format lint-packages $(LINTS)
lint: $(LINTS)

$(LINTS) format: lint-packages
lint-packages:
	@$(PACKAGES) check lint $(if $(LINT_WEB),web)
lint-web format: $(if $(LINT_WEB),$(NODE_MODULES))

lint-format:
	@$(if $(LINT_C),clang-format --dry-run --Werror $(LINT_C))

lint-python:
	@$(if $(LINT_PYTHON),$(BLACK) --check --diff $(LINT_PYTHON))
	@$(if $(LINT_PYTHON),$(PYTHON) -m flake8 $(LINT_PYTHON))
	@$(if $(LINT_TYPED),$(PYTHON) -m mypy --strict --cache-dir $(BUILD)/cache/mypy $(LINT_TYPED))

lint-shell:
	@$(if $(LINT_SHELL),shellcheck $(LINT_SHELL))

lint-web:
	@$(if $(LINT_WEB),$(PRETTIER) --check $(LINT_WEB))
	@$(if $(LINT_SCRIPT),$(NODE_BIN)/eslint --config web/eslint.config.js $(LINT_SCRIPT))
	@$(if $(filter web/src/%,$(LINT_SCRIPT)),$(NODE_BIN)/tsc --project web)

# Without carets, clang does not count aloud the warnings that it hid in system headers.
# With the build's warnings, this also shows that clang builds the code with WERROR=1.
$(TIDY_TARGETS): tidy/%:
	@clang-tidy --quiet $* -- $(LANGUAGE) $(WARNINGS) -Werror $(CPPFLAGS) $(TIDY_FLAGS) \
	    -fno-caret-diagnostics

format:
	@$(if $(LINT_WEB),$(PRETTIER) --write $(LINT_WEB))
	@$(if $(LINT_C),clang-format -i $(LINT_C))
	@$(if $(LINT_PYTHON),$(BLACK) $(LINT_PYTHON))
