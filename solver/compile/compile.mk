# The headers and flags with which the programs compile kernels of their own.

EMBEDDED_HEADERS := $(sort $(shell find solver -name '*.h'))
EMBEDDED_FLAGS := $(foreach simd,$(SIMD_SETS),"-DSIMD=$(simd) $(SIMD_FLAGS_$(simd))",)

SOLVER_OBJECTS += $(BUILD)/embedded/lwfr_headers.o
SOLVER_LIBS += $(call libraries,nettle) -ldl

# The folders are prerequisites so that removing a file is noticed.
$(BUILD)/embedded/lwfr_headers.c: $(EMBEDDED_HEADERS) $(sort $(dir $(EMBEDDED_HEADERS))) \
    solver/compile/embed.awk solver/solver.mk
	@mkdir -p $(@D)
	$(call announce,embed)awk -v flags='$(EMBEDDED_FLAGS)' -f solver/compile/embed.awk \
	    $(EMBEDDED_HEADERS) >$@
