#!/bin/bash
# The synthesised Verilog: the two largest designs on the whole of test.pcap, then random chains.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
# shellcheck source=tests/support/hardware.bash
source "$ROOT/tests/support/hardware.bash"

for set in spyware l7-all; do
    expect_pcre2_verdicts $set --simulator verilator | tee "$RESULTS/$set.txt"
done
"$ROOT/tests/hdl/random-designs.sh" 100 4 --simulator verilator | tee "$RESULTS/random.txt"
