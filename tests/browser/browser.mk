# Each tests/browser/*.test.ts drives Chromium against a daemon of its own.
# `make test-browser BROWSER_TESTS="jobs access"` runs only those.

BROWSER_TESTS ?= $(patsubst tests/browser/%.test.ts,%,$(wildcard tests/browser/*.test.ts))
BROWSER_SCRIPTS := $(BROWSER_TESTS:%=$(WEB_BUILD)/tests/%.test.cjs)
RUN_BROWSER_TESTS = LWFR_BUILD=$(abspath $(BUILD)) NODE_PATH=$(abspath web/node_modules) \
    node --enable-source-maps --test --test-reporter=spec $(BROWSER_SCRIPTS)

$(WEB_BUILD)/tests/%.cjs: tests/browser/%.ts $(wildcard tests/browser/*.ts) \
    $(shell find web/src) $(NODE_MODULES)
	$(call announce,bundle)$(NODE_BIN)/esbuild $< --bundle --platform=node --target=node18 \
	    --packages=external --sourcemap --log-level=warning --outfile=$@

ifdef WITH_WEB
run-tests: $(BROWSER_SCRIPTS)
endif

.PHONY: test-browser
test-browser: all $(BROWSER_SCRIPTS)
	@$(PACKAGES) check browser
	@$(RUN_BROWSER_TESTS)

.PHONY: bench-dashboard
bench-dashboard: BROWSER_SCRIPTS := $(WEB_BUILD)/tests/frame.bench.cjs
bench-dashboard: all $(WEB_BUILD)/tests/frame.bench.cjs
	@$(PACKAGES) check browser
	@$(RUN_BROWSER_TESTS)
