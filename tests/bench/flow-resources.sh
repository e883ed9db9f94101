#!/bin/bash
# The flow filter at 100 Gbps in Yosys, without its matchers, beside the estimate.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
# shellcheck source=tests/support/hardware.bash
source "$ROOT/tests/support/hardware.bash"

flow_automata
sed '/^% context/a % header fields' exact.ba | nfa2vhdl -o design
design/yosys.sh --without-matchers >yosys.tsv
{
    cat yosys.tsv
    grep -E '^(other_luts|bram36|uram)' design/design.tsv | sed 's/^/estimated_/'
} | tee "$RESULTS/flow-filter.txt"
expect_equal 0 "$(value_of latches <yosys.tsv)"
