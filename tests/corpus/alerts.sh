#!/usr/bin/env bash
# In flow context, every alert that Snort 3 and Suricata raised on the corpus keeps its frames.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"

for rules in snort3-community large/et-open large/et-open-hashes; do
    expect_status 0 re2nfa --ports --context flow --software software.rules "$CORPUS/rules/$rules.rules"
    mv stdout exact.ba
    expect_equal "$rules: 0 left to software" "$rules: $(grep -c '^alert' software.rules) left to software"
    for name in train test; do
        capture=$CORPUS/traffic/$name.pcap
        expect_status 0 nfa-match --write passed.pcap "$capture" <exact.ba
        "$SHARED/check-alerts" "$CORPUS/expected/${rules#*/}.$name.alerts.tsv" "$capture" passed.pcap
    done
done
