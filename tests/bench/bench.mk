# `make bench` measures the solver, and takes options: BENCH_ARGS="wave shocks --repeats 5".
# `make bench-service` measures the daemon, and takes options: BENCH_ARGS="--seconds 2 --jobs 5000".

.PHONY: bench bench-service
bench:
	@$(PACKAGES) install build mpi test $(if $(WITH_WEB),web)
	@$(MAKE) all $(BUILD)/peak
	@PYTHONPATH=tests $(PYTHON) -B -m bench.solver --build $(BUILD) $(BENCH_ARGS)

bench-service:
	@$(PACKAGES) install build bench $(if $(WITH_WEB),web)
	@$(MAKE) all
	@PYTHONPATH=tests $(PYTHON) -B -m bench.service --build $(BUILD) $(BENCH_ARGS)

# These time the Python package, and hold the estimates of errors against true ones.
.PHONY: bench-client bench-estimates
bench-client bench-estimates: bench-%:
	@$(PACKAGES) install build test $(if $(WITH_WEB),web)
	@$(MAKE) all
	@PYTHONPATH=tests:api/python $(PYTHON) -B -m bench.$* --build $(BUILD) $(BENCH_ARGS)

# The peak is the machine's, so it must not depend on CFLAGS.
$(BUILD)/peak: tests/bench/peak.c
	@mkdir -p $(@D)
	$(call announce,compile)$(CC) $(LANGUAGE) $(WARNINGS) -O2 -march=native -ffp-contract=fast $< -o $@
