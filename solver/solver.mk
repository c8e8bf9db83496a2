# The numerical library. Files named *.simd.c are compiled once per vector width.

SIMD_SETS := baseline
SIMD_FLAGS_baseline := -DLANES=2
ifneq ($(filter x86_64-%,$(shell $(CC) -dumpmachine)),)
SIMD_SETS += avx2 avx512
SIMD_FLAGS_avx2 := -DLANES=4 -mavx2 -mfma
SIMD_FLAGS_avx512 := -DLANES=8 -mavx512f -mavx512dq -mfma
endif

SOLVER_SOURCES := $(call sources,solver)
SOLVER_OBJECTS := $(call objects,$(filter-out %.simd.c solver/kernel/kernel.c,$(SOLVER_SOURCES)))
SOLVER_LIBS := -lm

define simd_rules
SOLVER_OBJECTS += $(patsubst %.simd.c,$(BUILD)/obj/%.$(1).o,$(filter %.simd.c,$(SOLVER_SOURCES)))
$(BUILD)/obj/%.$(1).o: %.simd.c
	@mkdir -p $$(@D)
	$$(COMPILE) -DSIMD=$(1) $(SIMD_FLAGS_$(1)) -c $$< -o $$@
endef
$(foreach simd,$(SIMD_SETS),$(eval $(call simd_rules,$(simd))))

$(BUILD)/libsolver.a: $(SOLVER_OBJECTS)
