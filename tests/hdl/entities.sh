#!/bin/bash
# The flow filter's entities that need no automaton, each in a bench of its own.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"

echo /a/ | re2nfa --context flow 2>/dev/null | nfa2vhdl -o design
cat design/{,sim/}compile_order.txt | sed 's|^|design/|' | xargs ghdl -a --std=08
ghdl -a --std=08 "$ROOT"/tests/hdl/entities/*.vhd

# bench NAME GENERIC=VALUE...
bench() {
    local generics=("${@:2}")
    ghdl --elab-run --std=08 "$1_bench" --ieee-asserts=disable "${generics[@]/#/-g}" >log 2>&1 ||
        fail "$*: $(cat log)"
    expect_match passed log
}

bench horizon SEED=1
bench marks ENTRIES=32 KEYS=32 SEED=1
bench marks ENTRIES=16 KEYS=100 SEED=2
bench delay_line BYTES=32 SEED=1 ERRORS=0 LASTING=false
bench delay_line BYTES=128 SEED=2 ERRORS=15 LASTING=false
bench delay_line BYTES=64 SEED=3 ERRORS=40 LASTING=true
