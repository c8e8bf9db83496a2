# The numerical library. Files named *.simd.c are compiled once per vector width.

SIMD_SETS := baseline
SIMD_FLAGS_baseline := -DLANES=2
ifneq ($(filter x86_64-%,$(shell $(CC) -dumpmachine)),)
SIMD_SETS += avx2 avx512
SIMD_FLAGS_avx2 := -DLANES=4 -mavx2 -mfma
SIMD_FLAGS_avx512 := -DLANES=8 -mavx512f -mavx512dq -mfma
endif

EQUATIONS := $(shell sed -n 's/^LISTED(\(.*\))$$/\1/p' solver/equation/list.h)
TEMPLATES := solver/equation/describe.c solver/kernel/prebuilt.c
SOLVER_SOURCES := $(call sources,solver)
SOLVER_OBJECTS := $(call objects,$(filter-out %.simd.c $(TEMPLATES),$(SOLVER_SOURCES)))
SOLVER_LIBS := -lm

define simd_rules
SOLVER_OBJECTS += $(patsubst %.simd.c,$(BUILD)/obj/%.$(1).o,$(filter %.simd.c,$(SOLVER_SOURCES)))
$(BUILD)/obj/%.$(1).o: %.simd.c
	@mkdir -p $$(@D)
	$$(COMPILE) -DSIMD=$(1) $(SIMD_FLAGS_$(1)) -c $$< -o $$@
endef
$(foreach simd,$(SIMD_SETS),$(eval $(call simd_rules,$(simd))))

# $(call equation_flags,EQUATION COMPONENTS)
equation_flags = -DEQUATION=$(firstword $(1)) -DEQUATION_FILE='"solver/equation/$(firstword $(1)).h"' \
    -DCOMPONENTS=$(or $(word 2,$(1)),2)

# $(call kernel_flags,EQUATION DIMENSIONS DEGREE SIMD). Contraction gives fused multiply-adds.
kernel_flags = $(call equation_flags,$(word 1,$(1))) -DDIMENSIONS=$(word 2,$(1)) \
    -DDEGREE=$(word 3,$(1)) -DSIMD=$(word 4,$(1)) $(SIMD_FLAGS_$(word 4,$(1))) -ffp-contract=fast

DESCRIPTIONS := $(foreach count,2 3,$(EQUATIONS:%=$(BUILD)/obj/equations/%-$(count).o))

# The widths for which kernels are built ahead: this processor's, or all for what is installed and may
# run anywhere. The others are compiled on demand. Where that fails, the `portable` kernels serve,
# which are quick to build and slow to run.
NATIVE_MACROS := $(shell $(CC) -march=native -dM -E - </dev/null 2>/dev/null | grep -Eo '__AVX(2|512DQ)__')
NATIVE_SIMD := $(if $(filter __AVX512DQ__,$(NATIVE_MACROS)),avx512,$(if $(NATIVE_MACROS),avx2,baseline))
KERNEL_SIMD ?= $(if $(filter install deb,$(MAKECMDGOALS)),all,$(NATIVE_SIMD))
WIDTHS := $(patsubst all,$(SIMD_SETS),$(KERNEL_SIMD))
WIDTHS += $(if $(filter baseline,$(or $(WIDTHS),baseline)),,portable)
SIMD_FLAGS_portable := $(SIMD_FLAGS_baseline) -DQUICK_TO_COMPILE
$(BUILD)/obj/prebuilt/%-portable.o: override KERNEL_CFLAGS += -Og -g0

PREBUILT := $(foreach equation,$(EQUATIONS),$(foreach dimensions,2 1,$(foreach degree,4 3 2 1, \
    $(WIDTHS:%=$(equation)-$(dimensions)-$(degree)-%))))
KERNELS := $(PREBUILT:%=$(BUILD)/obj/prebuilt/%.o)
comma := ,
$(BUILD)/obj/solver/kernel/table.o tidy/solver/kernel/table.c: \
    LANGUAGE += -DPREBUILT='$(foreach name,$(PREBUILT),KERNEL($(subst -,$(comma),$(name))))'
SOLVER_OBJECTS += $(DESCRIPTIONS) $(KERNELS)

$(DESCRIPTIONS): $(BUILD)/obj/equations/%.o: solver/equation/describe.c
	@mkdir -p $(@D)
	$(COMPILE) $(call equation_flags,$(subst -, ,$*)) -c $< -o $@

$(KERNELS): $(BUILD)/obj/prebuilt/%.o: solver/kernel/prebuilt.c
	@mkdir -p $(@D)
	$(COMPILE) $(call kernel_flags,$(subst -, ,$*)) $(KERNEL_CFLAGS) -c $< -o $@

include solver/compile/compile.mk

$(BUILD)/libsolver.a: $(SOLVER_OBJECTS)

# This makes a change of KERNEL_SIMD count as a change of source.
KERNEL_CHOICE := $(BUILD)/obj/prebuilt/$(subst $() ,-,widths $(strip $(WIDTHS))).choice
$(BUILD)/obj/solver/kernel/table.o: $(KERNEL_CHOICE)
$(KERNEL_CHOICE):
	@mkdir -p $(@D) && rm -f $(@D)/*.choice && touch $@
