#!/bin/bash
# The whole backdoor design in Yosys, beside the estimate.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
# shellcheck source=tests/support/hardware.bash
source "$ROOT/tests/support/hardware.bash"

corpus_design backdoor 100
backdoor-100/yosys.sh >yosys.tsv
{
    echo "== backdoor: $(shape backdoor-100)"
    cat yosys.tsv
    grep -E '^(matcher_luts|other_luts|bram36)' backdoor-100/design.tsv | sed 's/^/estimated_/'
} | tee "$RESULTS/backdoor.txt"
expect_equal 0 "$(value_of latches <yosys.tsv)"
