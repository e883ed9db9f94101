#!/usr/bin/env bash
# Runs the given test programs side by side and shows the output of those that fail, and what the
# others had to skip.
set -euo pipefail

logs=$(mktemp -d)
trap 'rm -rf "$logs"' EXIT

run_one() {
    local name=tests/${2##*tests/} started=$SECONDS
    local log=$1/${name//\//_}
    if "$2" >"$log" 2>&1 </dev/null; then
        printf 'ok    %s (%d s)\n' "$name" $((SECONDS - started))
        sed -n 's/^SKIPPED/      &/p' "$log"
    else
        printf 'FAIL  %s\n%s\n' "$name" "$(tail -n 60 "$log" | sed 's/^/      /')"
        touch "$log.failed"
    fi
}
export -f run_one

# shellcheck disable=SC2016 # the inner shell expands them
printf '%s\0' "$@" | xargs -0 -n 1 -P "$(nproc)" bash -c 'run_one "$0" "$1"' "$logs"

failed=$(find "$logs" -name '*.failed' | wc -l)
echo "$(($# - failed)) passed, $failed failed"
((failed == 0))
