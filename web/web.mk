# The dashboard, as a table of files for the daemon. With WEB=0 the table is empty.

WEB_BUILD ?= $(BUILD)/web
NODE_MODULES := web/node_modules/.package-lock.json
NODE_BIN := web/node_modules/.bin

$(NODE_MODULES): web/package-lock.json
	$(call announce,npm ci)cd web && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error || \
	    { echo 'The dashboard needs its packages from npm. WEB=0 builds without it.' >&2; exit 1; }
	@touch $@

BUNDLE := $(WEB_BUILD)/main.js $(WEB_BUILD)/main.css $(WEB_BUILD)/meta.json

# The folders are prerequisites too, so that removing a file is noticed.
$(BUNDLE) &: $(shell find web/src) web/tsconfig.json $(NODE_MODULES)
	$(call announce,bundle)$(NODE_BIN)/esbuild web/src/main.tsx --bundle --minify --format=esm \
	    --target=es2022 --log-level=warning --outdir=$(WEB_BUILD) --metafile=$(WEB_BUILD)/meta.json
	@touch $(BUNDLE)

DASHBOARD := $(if $(WITH_WEB),web/icon.svg web/index.html $(WEB_BUILD)/main.css $(WEB_BUILD)/main.js)

# This makes a change of WEB count as a change of source.
$(BUILD)/embedded/web-$(WEB).choice:
	@mkdir -p $(@D) && rm -f $(@D)/web-*.choice && touch $@

$(BUILD)/embedded/lwfr_dashboard.c: $(DASHBOARD) $(BUILD)/embedded/web-$(WEB).choice .make/embed.sh
	$(call announce,embed).make/embed.sh lwfr_dashboard $(DASHBOARD) >$@

# The licences of the packages in the dashboard. With WEB=0 it is empty, and is not installed.
all: $(BUILD)/NOTICES
$(BUILD)/NOTICES: $(if $(WITH_WEB),$(WEB_BUILD)/meta.json web/notices.js) \
    $(BUILD)/embedded/web-$(WEB).choice
	$(call announce,list)$(if $(WITH_WEB),node web/notices.js $(WEB_BUILD)/meta.json,:) >$@
