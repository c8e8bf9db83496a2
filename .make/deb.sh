#!/bin/sh
# Usage: deb.sh BUILD FOLDER
# Packs the programs in BUILD as a Debian package in FOLDER, and prints its path.
set -eu
umask 022
build=$1 folder=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tree=$work/debian/lwfr

.make/install.sh install "$build" "$tree" /usr >/dev/null
install -D -m 644 docker/systemd/lwfrd.default "$tree/etc/default/lwfrd"
strip --remove-section=.comment --remove-section=.note "$tree"/usr/bin/*
gzip -9n "$tree"/usr/share/man/*/*

# Slim systems, such as the container's base, keep nothing of a package's manual but this file.
if [ -s "$build/NOTICES" ]; then
    { echo && cat "$build/NOTICES"; } >>"$tree/usr/share/doc/lwfr/copyright"
fi

version=$(sed -n 's/^#define LWFR_VERSION "\(.*\)"$/\1/p' solver/version.h)
architecture=$(dpkg --print-architecture)
{
    echo "Source: lwfr"
    echo "Maintainer: ${DEBFULLNAME:-The lwfr authors} <${DEBEMAIL:-root@localhost}>"
    cat docker/debian/control
} >"$work/debian/control"
cat >"$work/debian/changelog" <<END
lwfr ($version) unstable; urgency=medium

  * Version $version.

 -- ${DEBFULLNAME:-The lwfr authors} <${DEBEMAIL:-root@localhost}>  $(date -R -r solver/version.h)
END
gzip -9n <"$work/debian/changelog" >"$tree/usr/share/doc/lwfr/changelog.gz"

install -d "$tree/DEBIAN"
install -m 755 docker/debian/postinst docker/debian/prerm docker/debian/postrm "$tree/DEBIAN"
echo /etc/default/lwfrd >"$tree/DEBIAN/conffiles"
(
    cd "$work"
    dpkg-shlibdeps --warnings=0 debian/lwfr/usr/bin/*
    dpkg-gencontrol -Pdebian/lwfr
    cd "$tree"
    find usr -type f -exec md5sum {} + | sort -k 2 >DEBIAN/md5sums
)

mkdir -p "$folder"
package=$folder/lwfr_${version}_$architecture.deb
dpkg-deb --root-owner-group --build "$tree" "$package" >/dev/null
echo "$package"
