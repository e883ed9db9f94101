#!/usr/bin/env bash
# The figures of docs/rules.md: the checks on all the traffic, and what the community rules pass.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"

"$ROOT/tests/corpus/rules.sh" all | tee "$RESULTS/checks.txt"

for options in '' --ports '--ports --service-ports'; do
    echo "== community rules: re2nfa $options"
    # shellcheck disable=SC2086 # several words
    command time -f '%U s, %M kB' re2nfa $options "$CORPUS/rules/snort3-community.rules" >exact.ba
    nfa-eval "$CORPUS/traffic/test.pcap" <exact.ba | grep -E '^(prob|byte_share)'
    nfa-eval --rules "$CORPUS/traffic/test.pcap" <exact.ba | sed -n 1,6p
done 2>&1 | tee "$RESULTS/community.txt"
