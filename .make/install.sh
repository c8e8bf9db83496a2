#!/bin/sh
# Usage: install.sh install|uninstall BUILD DESTDIR PREFIX
# Both modes go through one list of files, so that neither can miss one.
set -eu
umask 022
mode=$1 build=$2 prefix=${4%/}
case $4 in
/*) ;;
*)
    echo "PREFIX is \"$4\", but must be an absolute path." >&2
    exit 2
    ;;
esac
top=$3$prefix
manual=share/doc/lwfr

# Usage: place PERMISSIONS SOURCE TARGET
# `install` replaces a file and does not write into it, so a running program is not disturbed.
place() {
    if [ "$mode" = install ]; then
        install -D -m "$1" "$2" "$top/$3"
    else
        rm -f "$top/$3"
    fi
}

# The daemon looks for the workers beside itself.
place 755 "$build/lwfr" bin/lwfr
place 755 "$build/lwfrd" bin/lwfrd
place 644 docs/man/lwfr.1 share/man/man1/lwfr.1
place 644 docs/man/lwfrd.8 share/man/man8/lwfrd.8
if [ -e "$build/lwfr-mpi" ] || [ "$mode" = uninstall ]; then
    place 755 "$build/lwfr-mpi" bin/lwfr-mpi
    place 644 docs/man/lwfr.1 share/man/man1/lwfr-mpi.1
fi

unit=lib/systemd/system/lwfrd.service
place 644 docker/systemd/lwfrd.service $unit

if [ "$mode" = uninstall ]; then
    rm -rf "$top/share/doc/lwfr"
    exit
fi

# A % is special to systemd, and the other three to sed.
escaped=$(printf '%s\n' "$prefix" | sed 's/%/%%/g; s/[\\|&]/\\&/g')
sed -i "s|@PREFIX@|$escaped|" "$top/$unit"

place 644 LICENSE $manual/copyright
if [ -s "$build/NOTICES" ]; then
    place 644 "$build/NOTICES" $manual/NOTICES
else
    rm -f "$top/$manual/NOTICES"
fi
place 644 README.md $manual/README.md
place 644 docker/systemd/lwfrd.default $manual/lwfrd.default
tar -c --exclude docs/man docs | tar -x -C "$top/$manual" --no-same-owner
chmod -R u=rwX,go=rX "$top/$manual"
echo "Installed lwfr in $top"
