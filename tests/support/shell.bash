# Sourced by every test and benchmark script: tools on the PATH, a scratch folder, assertions.
# shellcheck shell=bash disable=SC2034
set -euo pipefail
export LC_ALL=C

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
BUILD=${BUILD:-$ROOT/build}
SHARED=${SHARED:-$ROOT/../shared}
CORPUS=$SHARED/corpus
PATH=$BUILD/bin:$BUILD/tests/programs:$BUILD/tests/bench:$PATH
unset MAKEFLAGS MAKELEVEL MFLAGS

SCRATCH=$(mktemp -d)
trap 'rm -rf "$SCRATCH"' EXIT
trap 'echo "${BASH_SOURCE[0]}:$LINENO: failed: $BASH_COMMAND" >&2' ERR
cd "$SCRATCH"

fail() {
    echo "${BASH_SOURCE[-1]}:${BASH_LINENO[-2]}: $*" >&2
    exit 1
}

# expect_equal WANTED GOT
expect_equal() {
    [[ $1 == "$2" ]] || fail "wanted '$1', got '$2'"
}

# expect_status STATUS COMMAND...: leaves the command's output in the files stdout and stderr.
expect_status() {
    local wanted=$1 status=0
    shift
    "$@" >stdout 2>stderr || status=$?
    ((status == wanted)) || fail "'$*' exited with $status, not $wanted: $(cat stderr)"
}

# expect_match REGEX FILE
expect_match() {
    grep -Eq -- "$1" "$2" || fail "no '$1' in $2: $(head -c 2000 "$2")"
}

# expect_refusal REGEX COMMAND...: exit status 2, that message, and nothing on standard output.
expect_refusal() {
    local message=$1
    shift
    expect_status 2 "$@"
    expect_match "$message" stderr
    [[ ! -s stdout ]] || fail "'$*' failed but wrote output"
}

# value_of KEY: the value in "key<TAB>value" lines on standard input.
value_of() {
    awk -F '\t' -v key="$1" '$1 == key { print $2 }'
}
