# `make bench-service` measures the daemon, and takes options: BENCH_ARGS="--seconds 2 --jobs 5000".

.PHONY: bench-service
bench-service:
	@$(PACKAGES) install build bench
	@$(MAKE) all
	@PYTHONPATH=tests $(PYTHON) -B -m bench.service --build $(BUILD) $(BENCH_ARGS)
