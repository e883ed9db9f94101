#!/usr/bin/env bash
# The compiler against PCRE2's verdicts and test cases, and against a naive rule interpreter.
# With "all", as `make bench-rules` runs it, on the whole of the traffic and not on slices.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"

traffic=$CORPUS/traffic/test.pcap
frames=1500 stride=16
[[ ${1:-} != all ]] || frames=1000000 stride=1

for set in sprobe pop3 backdoor spyware l7-all bro; do
    echo "== $set"
    re2nfa "$CORPUS/rules/$set.pcre" | nfa-match "$traffic" |
        "$SHARED/check-verdicts" "$CORPUS/expected/$set.tsv"
done

echo '== snort-all'
editcap -r "$traffic" slice.pcapng "1-$frames"
re2nfa --skip-invalid --report report.tsv "$CORPUS/rules/snort-all.pcre" | nfa-match slice.pcapng |
    "$SHARED/check-verdicts" --frames "$frames" "$CORPUS/expected/snort-all.tsv"
invalid_rules() { awk -F '\t' '$2 == "invalid" { print $1 }' "$1"; }
expect_equal "$(invalid_rules "$CORPUS/expected/snort-all.tsv")" "$(invalid_rules report.tsv)"

echo '== testinput1'
pcre2-cases "$CORPUS"/pcre2/test{input,output}1 | tee counts
(($(value_of matches <counts) > 1900)) || fail 'too few cases were read'

# check_rules DIALECT RULES FILE...
check_rules() {
    echo "== ${3##*/}"
    rule-check "$1" "$traffic" "$stride" "${@:3}" | tee counts
    expect_equal "$2" "$(value_of rules <counts)"
    (($(value_of rules_with_generated_match <counts) * 10 >= $2 * 9)) || fail 'too few rules were tried'
}

for file in "$CORPUS"/rules/*.rules; do
    dialect=snort2
    [[ $file != */snort3-* ]] || dialect=snort3
    [[ $file != */et-* ]] || dialect=suricata
    check_rules "$dialect" "$(grep -c '^alert' "$file")" "$file"
done
check_rules l7 5 "$CORPUS"/rules/l7/*.pat
