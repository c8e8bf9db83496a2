#!/bin/sh
# Usage: packages.sh check|install|list GROUP...
# Fails with a list if packages of those groups in packages.txt are missing or too old. Where apt is
# at hand, `install` installs them instead. `list` prints the names of all of them.
set -eu
mode=$1
shift
groups=" $* "
list=$(dirname "$0")/packages.txt

has() {
    case $1 in
    browser) command -v "${CHROMIUM:-$2}" ;;
    compiler) echo '#include <stdio.h>' | ${CC:-cc} -E - ;;
    command) command -v "$2" ;;
    fuzzer) echo | clang -x c - -fsanitize=fuzzer -Wl,--unresolved-symbols=ignore-all -o /dev/null ;;
    glibc)
        printf '#include <features.h>\n#if !__GLIBC_PREREQ(%s, %s)\n#error\n#endif\n' \
            "${2%.*}" "${2#*.}" | ${CC:-cc} -E -
        ;;
    library) pkg-config --exists "$2" ;;
    module)
        "${PYTHON:-/usr/bin/python3}" -c \
            'import importlib.util, sys; sys.exit(not importlib.util.find_spec(sys.argv[1]))' "$2"
        ;;
    esac </dev/null >/dev/null 2>&1
}

# Sets `missing` to the packages' names, and `details` to a line on each.
survey() {
    missing=
    details=
    while read -r group package kind name; do
        case $groups in
        *" $group "*) ;;
        *) continue ;;
        esac
        if [ "$mode" = list ]; then
            echo "$package"
        elif ! has "$kind" "$name"; then
            missing="$missing $package"
            [ "$kind" != module ] || kind="Python module"
            [ "$kind" != glibc ] || kind="library glibc >="
            details="$details
  the $kind ${name:-for C} (in Debian: $package)"
        fi
    done <"$list"
}

refuse() {
    printf 'These are missing, or too old:%s\n%s\n' "$details" "$1" >&2
    exit 1
}

# shellcheck disable=SC2086 # Both variables are lists of words.
install() {
    as_root=
    if [ "$(id -u)" != 0 ]; then
        has command sudo || refuse "There is no sudo here. As root, run: apt-get install$missing"
        as_root=sudo
    fi
    echo "Installing with ${as_root:+sudo }apt-get:$missing"
    # A fresh system has no package lists, and old ones name versions that are gone.
    $as_root apt-get update -qq || echo "Going on with the package lists at hand."
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends \
        -o DPkg::Lock::Timeout=120 $missing
}

survey
[ -n "$missing" ] || exit 0
has command apt-get || refuse "Install them, with the libraries' development files, and try again."
if [ "$mode" = check ]; then
    refuse "To install them, run: sudo apt-get install$missing"
fi
install
survey
[ -z "$missing" ] || refuse "Their packages are installed, so check their versions, CC, PYTHON and PKG_CONFIG_PATH."
