# `make figures` redraws docs/figures, and `make figures FIGURES=ten_moment` only one module's.

FIGURES ?= $(filter-out __init__ studio,$(basename $(notdir $(wildcard tests/figures/*.py))))
FIGURE_TARGETS := $(FIGURES:%=draw/%)

.PHONY: figures $(FIGURE_TARGETS)
figures:
	@$(PACKAGES) install build figures
	@$(MAKE) $(FIGURE_TARGETS)

$(FIGURE_TARGETS): draw/%: $(BUILD)/lwfr $(BUILD)/lwfrd
	@LWFR_BUILD=$(abspath $(BUILD)) PYTHONPATH=tests:api/python MPLBACKEND=agg \
	    $(PYTHON) -B -m figures.$*
