#!/usr/bin/env bash
# Reduced automata of real rules against PCRE2's verdicts, and the files of other automata tools.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
train=$CORPUS/traffic/train.pcap
test=$CORPUS/traffic/test.pcap

check() {
    nfa-match "$test" 2>/dev/null | "$SHARED/check-verdicts" "$@" "$CORPUS/expected/$set.tsv"
}

for set in sprobe pop3 backdoor spyware l7-all; do
    re2nfa --skip-invalid "$CORPUS/rules/$set.pcre" | nfa-label "$train" >exact.ba
    nfa-simred <exact.ba | check
    for method in edge border bfs; do
        nfa-prune --ratio 0.25 --method $method <exact.ba | nfa-simred | check --superset
    done
    nfa-merge <exact.ba | nfa-prune --ratio 0.5 | tee merged.ba | check --superset
    nfa-verify exact.ba <merged.ba
done

states=$(nfa-simred --any-match <"$CORPUS/automata/pop3.fa" | nfa-info | value_of states)
((states <= 481))
for name in backdoor pop3; do
    nfa-simred <"$CORPUS/automata/$name.fa" >reduced.ba
    nfa-verify "$CORPUS/automata/$name.fa" <reduced.ba
    nfa-verify reduced.ba <"$CORPUS/automata/$name.fa"
done

size() { nfa-info "$1" | grep -E '^(states|transitions|final_states)\b'; }
for file in test1.ba phils.1.1.c.ba chat.mata; do
    for format in ba mata; do
        nfa-info --to $format "$CORPUS/automata/$file" >converted
        expect_equal "$(size "$CORPUS/automata/$file")" "$(size converted)"
    done
    nfa-simred --any-match --whole-word <"$CORPUS/automata/$file" >reduced.ba
    (($(nfa-info reduced.ba | value_of states) <= $(nfa-info converted | value_of states)))
done
