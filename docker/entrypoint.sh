#!/bin/sh
# The container's first process. It stores the token from LWFR_TOKEN or LWFR_TOKEN_FILE, and then
# becomes its command, which therefore gets the signal to stop.
set -eu

say() {
    printf 'lwfr-entrypoint: %s\n' "$1" >&2
}

refuse() {
    say "$1"
    exit 2
}

has_tokens() {
    [ -n "$(lwfrd token list 2>/dev/null)" ]
}

admit() {
    token=${LWFR_TOKEN:-}
    file=${LWFR_TOKEN_FILE:-}
    if [ -n "$file" ]; then
        [ -z "$token" ] || refuse "set LWFR_TOKEN or LWFR_TOKEN_FILE, but not both"
        token=$(cat "$file") || refuse "user $(id -u) cannot read LWFR_TOKEN_FILE, $file"
    elif [ -z "$token" ]; then
        has_tokens || say "there is no token; give one in LWFR_TOKEN or LWFR_TOKEN_FILE"
        return
    fi
    status=0
    printf '%s\n' "$token" | lwfrd token add admin --role admin --stdin || status=$?
    # A first token that was since revoked or replaced must not keep the service from starting.
    if [ $status = 2 ] && has_tokens; then
        say "the given token is ignored, and the stored ones hold"
    elif [ $status != 0 ]; then
        exit $status
    fi
}

case ${1:--} in
-*) set -- lwfrd "$@" ;;
esac
case "$1 ${2:--}" in
"lwfrd --help" | "lwfrd -h" | "lwfrd --version") ;;
"lwfrd -"*) admit ;;
esac
unset LWFR_TOKEN LWFR_TOKEN_FILE
exec "$@"
