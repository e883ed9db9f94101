#!/bin/bash
# The backdoor design's VHDL, on the whole of test.pcap.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
# shellcheck source=tests/support/hardware.bash
source "$ROOT/tests/support/hardware.bash"

expect_pcre2_verdicts backdoor | tee "$RESULTS/backdoor.txt"
