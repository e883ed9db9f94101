#!/bin/bash
# Lanes of random automata, at every width, agree with the naive matcher in GHDL.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"

automata=${LANE_AUTOMATA:-45}
lane-bench "${LANE_SEED:-1}" "$automata" >bench.vhd
ghdl -c --std=08 bench.vhd -r lane_bench >log 2>&1 || fail "$(grep -v 'lane passed' log)"
expect_equal $((4 * automata)) "$(grep -c 'lane passed' log)"
