# The dashboard, as a table of files for the daemon. With WEB=0 the table is empty.

WEB_BUILD ?= $(BUILD)/web
NODE_MODULES := web/node_modules/.package-lock.json
NODE_BIN := web/node_modules/.bin

$(NODE_MODULES): web/package-lock.json
	$(call announce,npm ci)cd web && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error || \
	    { echo 'The dashboard needs its packages from npm. WEB=0 builds without it.' >&2; exit 1; }
	@touch $@

# The types of the service's replies, against which `make lint` checks the page. They lie where
# neither git nor the linters look.
API_TYPES := web/node_modules/.cache/openapi.d.ts

$(API_TYPES): api/openapi.json api/job.schema.json web/types.js $(NODE_MODULES)
	$(call announce,types)mkdir -p $(@D) && node web/types.js $< >$@

lint-web: $(API_TYPES)

# The folders are prerequisites too, so that removing a file is noticed.
$(WEB_BUILD)/meta.json: $(shell find web/src web/thumbnails docs api/examples) web/bundle.js \
    web/tsconfig.json $(NODE_MODULES)
	$(call announce,bundle)node web/bundle.js $(WEB_BUILD)

# Draws the examples that the gallery has no picture of, or those in EXAMPLES="euler-sod euler-jet".
.PHONY: thumbnails
thumbnails: $(BUILD)/lwfr
	$(PYTHON) -B web/thumbnails/draw.py $< $(EXAMPLES)

PAGE := web/icon.svg web/index.html

# This makes a change of WEB count as a change of source.
$(BUILD)/embedded/web-$(WEB).choice:
	@mkdir -p $(@D) && rm -f $(@D)/web-*.choice && touch $@

$(BUILD)/embedded/lwfr_dashboard.c: $(if $(WITH_WEB),$(PAGE) $(WEB_BUILD)/meta.json) \
    $(BUILD)/embedded/web-$(WEB).choice .make/embed.sh
	$(call announce,embed).make/embed.sh lwfr_dashboard \
	    $(if $(WITH_WEB),$(PAGE) $(WEB_BUILD)/assets/*) >$@

# The licences of the packages in the dashboard. With WEB=0 it is empty, and is not installed.
all: $(BUILD)/NOTICES
$(BUILD)/NOTICES: $(if $(WITH_WEB),$(WEB_BUILD)/meta.json web/notices.js) \
    $(BUILD)/embedded/web-$(WEB).choice
	$(call announce,list)$(if $(WITH_WEB),node web/notices.js $(WEB_BUILD)/meta.json,:) >$@
