# Each tests/unit/test_*.c is a cmocka program.

UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))

$(UNIT_TESTS): $(BUILD)/%: $(BUILD)/obj/%.o $(LAYERS)
	@mkdir -p $(@D)
	$(LINK) $^ $(call libraries,cmocka netcdf) $(API_LIBS) -o $@
