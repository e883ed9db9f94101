#!/usr/bin/env bash
# Payloads as tshark finds them, and labels as the paper's authors count them.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
# shellcheck source=tests/support/tshark.bash
source "$ROOT/tests/support/tshark.bash"

mergecap -a -w all.pcapng "$CORPUS"/captures/*
# tshark shows no transport in the later fragments, whose data we scan.
list-payloads --udp-tunnels "$CORPUS"/captures/* 2>/dev/null |
    awk -F '\t' '$6 != "" && !($2 == "fragment" && $4 == 0) { print $1 "\t" $6 }' >ours
tshark_payloads all.pcapng | diff - ours
for file in "$CORPUS"/captures/*; do
    [[ -n $(our_payloads --udp-tunnels "$file") ]] || fail "no payload in $file"
done

closed=$(our_payloads "$CORPUS"/captures/{vxlan,gtp}.pcap)
mergecap -a -w tunnels.pcapng "$CORPUS"/captures/{vxlan,gtp}.pcap
expect_equal "$closed" \
    "$(tshark_payloads tunnels.pcapng --disable-protocol vxlan --disable-protocol gtp)"

nfa-label -j 2 "$CORPUS/traffic/train.pcap" <"$CORPUS/automata/backdoor.fa" >labelled.ba
diff <(nfa-info --labels <labelled.ba | sort) <(sort "$CORPUS/expected/backdoor.fa.labels.tsv")

nfa-eval "$CORPUS/traffic/test.pcap" <labelled.ba >summary
expect_equal 16370 "$(value_of packets <summary)"
expect_equal 6644825 "$(value_of bytes <summary)"

re2nfa "$CORPUS/rules/backdoor.pcre" | nfa-eval --rules "$CORPUS/traffic/test.pcap" >ranking
expect_equal $'42\t205' "$(sed -n 2p ranking | cut -f 1,2)"

# These rules overflow a DFA, so the scanner changes its ways, at other moments in each run.
re2nfa --ports "$CORPUS/rules/snort3-community.rules" >community.ba
for name in train test; do
    nfa-label "$CORPUS/traffic/$name.pcap" <community.ba >$name.ba
done
nfa-label -j 2 "$CORPUS"/traffic/{test,train}.pcap <community.ba | cmp - <(nfa-label --sum train.ba test.ba)
