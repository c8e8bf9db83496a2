# make            builds the programs
# make run        installs what is missing, builds, and starts the service
# make test       installs what is missing, builds, and runs the tests
# make test-all   the same, with the tests that need nginx, Slurm, Snakemake or Java
# make install    installs to PREFIX (/usr/local), under DESTDIR; `make uninstall` undoes it
# make deb        builds a Debian package
# make test-install, make test-image  the slow checks of installing, and of the Dockerfile
# make test-debian-13  builds and tests on Debian 13, in a chroot
# make test-browser  only the dashboard's tests
# make sanitize   the same tests under ASan and UBSan
# make lint       checks the code; `make format` formats it
# make fuzz       fuzzes the job and formula parsers
# make bench      measures the solver, and `make bench-service` the daemon
# make figures    redraws the figures of the manual
#
# V=1 shows whole commands, and WERROR=1 makes warnings errors. WEB=0 leaves out the dashboard, and
# so needs no Node. MPI=0 leaves out lwfr-mpi. Each layer's rules are in its own folder.

BUILD ?= build
WEB ?= 1
WITH_WEB := $(filter-out 0,$(WEB))
CFLAGS ?= -O2 -g1
# The system's own, because it sees the modules that apt installs.
PYTHON ?= /usr/bin/python3
MAKEFLAGS += --no-builtin-rules --no-print-directory $(if $(filter 0,$(MAKELEVEL)),-j$(shell nproc))

PACKAGES := CC='$(CC)' PYTHON='$(PYTHON)' .make/packages.sh
ifneq ($(filter all install deb,$(or $(MAKECMDGOALS),all)),)
ifneq ($(shell $(PACKAGES) check build || echo missing),)
$(error Cannot build without them. On Debian, `make run` installs them for you)
endif
ifneq ($(if $(WITH_WEB),$(shell $(PACKAGES) check web || echo missing)),)
$(error The dashboard needs them. On Debian, `make run` installs them. `make WEB=0` does without)
endif
endif

# Starts a recipe's line, and shows a word and the target in its place.
announce = $(if $(V),,@$(if $(findstring s,$(firstword -$(MAKEFLAGS))),,echo '  $(1) $@' && ))

WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla
# clang would take a long message in a table for two that lack a comma.
WARNINGS += -Wno-string-concatenation
# Results rely on NaN and infinity behaving, so never add -ffast-math or -ffinite-math-only.
LANGUAGE := -std=gnu11 -D_GNU_SOURCE -I. -fno-math-errno
COMPILE = $(call announce,compile)$(CC) $(LANGUAGE) $(WARNINGS) $(if $(WERROR),-Werror) $(CPPFLAGS) \
    $(CFLAGS) -MMD -MP
LINK = $(call announce,link)$(CC) $(CFLAGS) $(LDFLAGS)

sources = $(sort $(shell find $(1) -name '*.c' 2>/dev/null))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
libraries = $(shell pkg-config --libs $(1))

# $(call embed,TABLE,FILES) makes $(BUILD)/embedded/TABLE.o, a table as in api/asset.h. The folders
# are prerequisites so that removing a file is noticed.
define embed
$(BUILD)/embedded/$(1).c: $(2) $(sort $(dir $(2))) .make/embed.sh
	@mkdir -p $$(@D)
	$$(call announce,embed).make/embed.sh $(1) $(sort $(2)) >$$@
endef

.PHONY: all run clean
.DELETE_ON_ERROR:
all: $(BUILD)/lwfr $(BUILD)/lwfrd
	@:

# The layers' rules question the compiler, which a bare system has yet to install. That is also why
# the targets that install go on in a second make.
ifneq ($(shell command -v $(firstword $(CC))),)
include solver/solver.mk api/api.mk server/server.mk
endif
include web/web.mk tests/tests.mk $(wildcard tests/*/*.mk) .make/install.mk .make/lint.mk

run:
	@$(PACKAGES) install build $(if $(WITH_WEB),web)
	@$(MAKE) all
	@.make/run.sh $(BUILD)/lwfrd $(if $(WITH_WEB),dashboard)

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

$(BUILD)/embedded/%.o: $(BUILD)/embedded/%.c
	$(COMPILE) -c $< -o $@

$(BUILD)/%.a:
	@rm -f $@
	$(call announce,archive)$(AR) rcs $@ $^

clean:
	rm -rf $(BUILD)

ifneq ($(filter clean,$(MAKECMDGOALS)),)
.NOTPARALLEL:
endif

# The containers of tests/deploy hold whole systems, with names such as rc2.d.
-include $(shell find $(BUILD) -path $(BUILD)/deploy -prune -o -name '*.d' -print 2>/dev/null)
