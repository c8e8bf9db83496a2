# `make install` and `make uninstall` take PREFIX and DESTDIR. `make deb` writes to DEB_DIR.

PREFIX ?= /usr/local
DEB_DIR ?= $(BUILD)
INSTALL_SCRIPT = .make/install.sh $(1) '$(BUILD)' '$(DESTDIR)' '$(PREFIX)'

.PHONY: install uninstall deb
install: all
	@$(call INSTALL_SCRIPT,install)

uninstall:
	@$(call INSTALL_SCRIPT,uninstall)

deb: all
	@$(PACKAGES) check deb
	@.make/deb.sh '$(BUILD)' '$(DEB_DIR)'
