# Checks that are too slow for CI. They need root, and install nothing but their tools on the host.
# `make test-install` installs the package on a bare Debian, and builds and installs from a clone.
# `make test-image` builds the Dockerfile and runs jobs in it.
# `make test-debian-13` builds there, with its compiler and libraries, and runs `make test-all`.

DEPLOY := $(abspath $(BUILD))/deploy
# Neither needs a container engine, or more of the kernel than chroot and mount.
BUILDAH := buildah --root $(DEPLOY)/storage --runroot $(DEPLOY)/run --storage-driver vfs
DEPLOY_TESTS = BUILDAH='$(BUILDAH)' LWFR_BUILD=$(abspath $(BUILD)) $(PYTHON) -B -m pytest --quiet \
    -p no:cacheprovider
export BUILDAH_ISOLATION := chroot

.PHONY: test-install test-image test-debian-13 deploy-packages
deploy-packages:
	@[ "$$(id -u)" = 0 ] || { echo 'This check needs root.' >&2; exit 1; }
	@$(PACKAGES) install build test deb deploy $(if $(WITH_WEB),web)

# A base made from Debian's packages needs no image registry. It trusts what this machine trusts.
$(DEPLOY)/base: | deploy-packages
	@mkdir -p $(@D)/certificates
	@[ ! -d /usr/local/share/ca-certificates ] || cp -RL /usr/local/share/ca-certificates/. $(@D)/certificates
	mmdebstrap --quiet --variant=minbase bookworm $@.tar
	container=$$($(BUILDAH) from scratch) && $(BUILDAH) add --quiet $$container $@.tar / && \
	    $(BUILDAH) copy --quiet $$container $(@D)/certificates /usr/local/share/ca-certificates && \
	    $(BUILDAH) commit --quiet --rm $$container localhost/base >$@
	@rm -r $@.tar $(@D)/certificates

test-install: $(DEPLOY)/base | deploy-packages
	@$(MAKE) deb DEB_DIR=$(DEPLOY)
	@WEB=$(WEB) $(DEPLOY_TESTS) tests/deploy/test_package.py tests/deploy/test_clone.py

# Only Docker's format has a place for the health check.
test-image: $(DEPLOY)/base | deploy-packages
	$(BUILDAH) build --pull-never --format docker --build-arg BASE=localhost/base \
	    --file docker/Dockerfile --tag localhost/lwfr .
	@$(DEPLOY_TESTS) tests/deploy/test_image.py

$(DEPLOY)/debian-13: | deploy-packages
	@rm -rf --one-file-system $@.unfinished && mkdir -p $(@D)
	mmdebstrap --quiet --variant=minbase --dpkgopt=force-unsafe-io \
	    --include="$$($(PACKAGES) list $(TEST_GROUPS) | paste -sd,)" trixie $@.unfinished
	@mv $@.unfinished $@

# The dashboard's packages are the host's, since the sources are read-only there. The variables of
# this make's command line hold there too.
test-debian-13: $(DEPLOY)/debian-13 $(if $(WITH_WEB),$(NODE_MODULES))
	tests/deploy/enter.sh $< make test-all WERROR=1 $(MAKEOVERRIDES) BUILD=/build
