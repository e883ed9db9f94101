#!/usr/bin/env bash
# nfa-label, nfa-match and nfa-eval: counts worked out by hand, threads, and the sharding recipe.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"

automaton() {
    printf '%s\n' '[root]' '0x00:0xff,[root]->[root]' "$@"
}
automaton '0x61,[root]->[a]' '0x62,[a]->[ab]' '0x63,[root]->[c]' '[ab]' '[c]' >exact.ba
automaton '0x61,[root]->[ab]' '0x63,[root]->[c]' '[ab]' '[c]' >wider.ba
automaton '0x61,[root]->[c]' '0x63,[root]->[c]' '[c]' >wrong-rule.ba
automaton '0x61,[root]->[a]' '[a]' >only-a.ba
printf 'eth ip4 udp\t%s\n' ab xxa abcabc '' zzzzzzzzc xxxxx | layered-capture small.pcap

expect_equal $'1\tab\n3\tab\n3\tc\n5\tc' "$(nfa-match small.pcap <exact.ba | sort)"
nfa-label small.pcap <exact.ba >labelled.ba
for label in '\[root\] 5 25' '\[a\] 3 11' '\[ab\] 2 8' '\[c\] 2 15'; do
    expect_match "^% label $label\$" labelled.ba
done
nfa-label small.pcap <labelled.ba >again.ba
cmp labelled.ba again.ba

expect_values() {
    while (($#)); do
        expect_equal "$2" "$(value_of "$1" <stdout)"
        shift 2
    done
}
expect_status 0 nfa-eval --exact exact.ba small.pcap <wider.ba
expect_values packets 5 bytes 25 prob 0.800000000 byte_share 0.800000000 ap 0.750000000 \
    false_positives 1 false_negatives 0 software_rules 0
expect_status 1 nfa-eval --exact exact.ba small.pcap <wrong-rule.ba
expect_values false_negatives 2
expect_match 'frame 1, with rule ab' stderr
nfa-simred --any-match <wrong-rule.ba >any.ba
expect_status 0 nfa-eval --exact exact.ba small.pcap <any.ba
expect_status 1 nfa-eval --exact exact.ba --chain any.ba --chain only-a.ba small.pcap <labelled.ba
expect_values offered_packets 3 offered_bytes 11 accepted_packets 2 false_negatives 1
expect_status 0 nfa-eval --rules small.pcap <exact.ba
expect_equal "$(printf '%s\t%s\t%s\t%s\t%s\t%s\n' rule packets bytes byte_share only_bytes source \
    c 2 15 0.600000000 9 '' ab 2 8 0.320000000 2 '')" "$(cat stdout)"

# Enough traffic for many batches, so that threads have something to share.
awk 'BEGIN {
    srand(1)
    for (i = 0; i < 12000; i++) {
        text = sprintf("%" int(rand() * 400) "s", "")
        for (k = 0; k < 4; k++) text = text substr("abcxyz", 1 + int(rand() * 6), 1)
        print "eth ip4 tcp\t" text
    }
}' | tee lines | layered-capture large.pcap
for jobs in 1 3; do
    {
        nfa-match -j $jobs large.pcap --write kept.pcap <exact.ba
        cat kept.pcap
        nfa-label -j $jobs large.pcap <exact.ba
        nfa-eval -j $jobs --exact exact.ba --chain any.ba large.pcap <wider.ba
        nfa-eval -j $jobs --rules large.pcap <exact.ba
    } >all-$jobs
done
cmp all-1 all-3
expect_equal "$(cut -f 2 lines | grep -n ab | cut -d : -f 1)" \
    "$(nfa-match -j 3 large.pcap <exact.ba | awk '$2 == "ab" { print $1 }')"

# The recipes of docs/scanning.md, as they stand there.
recipe() {
    awk -v fence="\`\`\`$1" '/^```/ { inside = $0 == fence; next } inside' "$ROOT/docs/scanning.md"
}
mkdir shards
editcap -c 5000 large.pcap shards/part.pcap
recipe make >Makefile
make -s -j 3
nfa-label large.pcap <exact.ba | cmp - labelled.ba
rm labelled.ba shards/*.ba
PARALLEL_HOME=$SCRATCH bash -e <(recipe sh)
nfa-label large.pcap <exact.ba | cmp - labelled.ba

nfa-label small.pcap <wider.ba >other.ba
expect_refusal 'other.ba: labels of another automaton' nfa-label --sum labelled.ba other.ba
head -n -2 labelled.ba >cut.ba
expect_refusal 'cut.ba:[0-9]+: ' nfa-label --sum labelled.ba cut.ba
expect_refusal 'exact.ba: no labels' nfa-label --sum labelled.ba exact.ba
expect_refusal 'exact.ba: no labels' nfa-label --sum exact.ba labelled.ba
