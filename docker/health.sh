#!/bin/sh
# Succeeds if the daemon that the LWFRD_* variables describe is serving.
set -eu
address=${LWFRD_LISTEN:-127.0.0.1:8080}
case $address in
0.0.0.0:*) address=127.0.0.1:${address##*:} ;;
"[::]":*) address="[::1]:${address##*:}" ;;
esac
# The certificate is for the public name, and nothing secret is sent.
exec curl --fail --silent --show-error --globoff --insecure --noproxy '*' --max-time 8 \
    "http${LWFRD_TLS_CERT:+s}://$address/healthz"
