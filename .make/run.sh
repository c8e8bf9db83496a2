#!/bin/bash
# Usage: run.sh DAEMON [dashboard]
# Becomes the daemon. Once that listens, prints what to try.
set -eu
dashboard=${2:-}

greet() {
    while IFS= read -r line; do
        printf '%s\n' "$line"
        [[ $line == "listening on "* ]] || continue
        address=${line#listening on }
        [ -z "$dashboard" ] || printf '\nThe dashboard is at %s\n' "$address"
        cat <<END

Jobs and results are kept in $LWFRD_DATA. Ctrl-C stops the service.
In another terminal, run the paper's convergence test:

  curl -sS $address/v1/examples/ten-moment-convergence | curl -sS --data-binary @- '$address/v1/jobs?wait=60'

END
        command -v curl >/dev/null || echo "(That needs curl: sudo apt-get install curl)"
    done
}

export LWFRD_DATA=${LWFRD_DATA:-$PWD/.data}
# The greeter outlasts Ctrl-C, so that the daemon never writes to a closed pipe while it stops.
exec "$1" > >(
    trap '' INT TERM
    greet
)
