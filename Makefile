# `make` builds the programs. Each layer's rules are in its own folder.

BUILD ?= build
CFLAGS ?= -O2 -g1
# The system's own, because it sees the modules that apt installs.
PYTHON ?= /usr/bin/python3
MAKEFLAGS += -j$(shell nproc) --no-builtin-rules

WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla
# Results rely on NaN and infinity behaving, so never add -ffast-math or -ffinite-math-only.
LANGUAGE := -std=gnu11 -D_GNU_SOURCE -I. -fno-math-errno
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(if $(WERROR),-Werror )$(CPPFLAGS) $(CFLAGS) -MMD -MP
LINK = $(CC) $(CFLAGS) $(LDFLAGS)

sources = $(sort $(shell find $(1) -name '*.c' 2>/dev/null))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
libraries = $(shell pkg-config --libs $(1))

# $(call embed,TABLE,FILES) makes $(BUILD)/embedded/TABLE.o, a table as in api/asset.h. The folders
# are prerequisites so that removing a file is noticed.
define embed
$(BUILD)/embedded/$(1).c: $(2) $(sort $(dir $(2))) .make/embed.sh
	@mkdir -p $$(@D)
	.make/embed.sh $(1) $(sort $(2)) >$$@
endef

.PHONY: all clean
.DELETE_ON_ERROR:
all: $(BUILD)/lwfr $(BUILD)/lwfrd

include solver/solver.mk api/api.mk server/server.mk tests/tests.mk .make/lint.mk

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

$(BUILD)/embedded/%.o: $(BUILD)/embedded/%.c
	$(COMPILE) -c $< -o $@

$(BUILD)/%.a:
	rm -f $@
	$(AR) rcs $@ $^

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)
