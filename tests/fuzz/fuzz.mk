# `make fuzz` runs each tests/fuzz/fuzz_*.c under libFuzzer, ASan and UBSan, for FUZZ_SECONDS.
# FUZZERS=job chooses one. What they learn stays in $(BUILD)/fuzz/corpus, and an input that fails is
# saved in $(BUILD)/fuzz/findings; give that file to $(BUILD)/fuzz/fuzz_NAME to see it fail again.

FUZZERS ?= $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ_SECONDS ?= 60
FUZZ_PROGRAMS := $(FUZZERS:%=$(BUILD)/fuzz_%)
FUZZ_RUNS := $(FUZZERS:%=fuzz/%)

# Reading a job takes no step, so the kernels, which are slow to compile, are left out.
.PHONY: fuzz $(FUZZ_RUNS)
fuzz:
	@$(PACKAGES) install build fuzz
	@$(MAKE) $(FUZZ_RUNS) BUILD=$(BUILD)/fuzz CC=clang KERNEL_SIMD= \
	    CFLAGS='-O1 -g1 $(SANITIZERS) -fsanitize=fuzzer-no-link -Wno-unknown-attributes'

$(FUZZ_PROGRAMS): $(BUILD)/%: $(BUILD)/obj/tests/fuzz/%.o $(LAYERS)
	$(LINK) -fsanitize=fuzzer $^ $(call libraries,netcdf) $(API_LIBS) -o $@

$(BUILD)/seeds/job: $(wildcard api/examples/*.json)
	@mkdir -p $@ && cp $^ $@

# Each string of an example that stands as a value and has an operator or a call in it.
$(BUILD)/seeds/formula: $(wildcard api/examples/*.json)
	@mkdir -p $@
	@grep -hv '"description"' $^ | grep -o '": "[^"]*[(*/?^][^"]*' | cut -c5- | split -l 1 - $@/

$(FUZZ_RUNS): fuzz/%: $(BUILD)/fuzz_% $(BUILD)/seeds/%
	@mkdir -p $(BUILD)/corpus/$* $(BUILD)/findings
	@$< $(BUILD)/corpus/$* $(BUILD)/seeds/$* -dict=tests/fuzz/$*.dict -verbosity=0 -timeout=10 \
	    -max_total_time=$(FUZZ_SECONDS) -max_len=4096 -malloc_limit_mb=256 -print_final_stats=1 \
	    -print_funcs=0 -artifact_prefix=$(BUILD)/findings/$*-
