#!/usr/bin/env bash
# Link types, tunnels and file formats, with Wireshark's tools as judge and as writer.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
# shellcheck source=tests/support/tshark.bash
source "$ROOT/tests/support/tshark.bash"

printf '%s\n' '[0]' '0x00:0xff,[0]->[0]' '0x21,[0]->[bang]' '[bang]' >bang.ba

awk '{ print $0 "\tframe " NR "!" }' "$ROOT/tests/fixtures/layers.txt" | layered-capture all.pcap
tshark_payloads all.pcap >judged
expect_equal "$(wc -l <"$ROOT/tests/fixtures/layers.txt")" "$(wc -l <judged)"
our_payloads --udp-tunnels all.pcap | diff judged -
expect_status 0 nfa-match all.pcap --write again.pcap <bang.ba
expect_match '^nfa-match: 8 of those are on the ports of VXLAN' stderr
cmp all.pcap again.pcap

printf '%s\t%s\n' 'eth ip4 tcp' 'one!' 'eth ip4 tcp' '' 'eth ip6 udp' 'three' 'eth arp' '' \
    'eth ip4-first udp' 'five' 'eth ip4-later' 'six!' 'eth ip4 udp' 'the seventh is the longest!' |
    layered-capture plain.pcap
expect_status 0 nfa-match plain.pcap --write kept.pcap <bang.ba
cp stdout matches
expect_equal $'1\tbang\n6\tbang\n7\tbang' "$(cat matches)"
expect_match '3 of 7 frames .* 0 cut .* 2 fragmented, 1 not understood' stderr
editcap -F pcap -r plain.pcap wanted.pcap 1 4-7
cmp -i 24 wanted.pcap kept.pcap

same_matches() {
    expect_status 0 nfa-match "$@"
    diff matches stdout
}
for format in pcapng nsecpcap modpcap; do
    editcap -F $format plain.pcap other
    same_matches other <bang.ba
done
gzip -c plain.pcap >packed.gz
zstd -qc plain.pcap >packed.zst
same_matches packed.gz <bang.ba
same_matches <(cat packed.zst) <bang.ba
same_matches <(head -c 99 plain.pcap | gzip; tail -c +100 plain.pcap | gzip) <bang.ba
same_matches <(head -c 99 plain.pcap | zstd; tail -c +100 plain.pcap | zstd) <bang.ba
same_matches --nfa bang.ba - <packed.gz
expect_refusal 'both the automaton and a capture' nfa-match - <bang.ba

# Frame numbers run on through files, and a filter leaves them as they are.
expect_status 0 nfa-match --filter 'tcp' plain.pcap packed.gz <bang.ba
expect_equal $'1\tbang\n8\tbang' "$(cat stdout)"
printf '%s\tx!\n' 'raw ip6 udp' 'null6 ip6 udp' 'sll2 ip4 udp' 'eth ip6 udp' | layered-capture mix
expect_equal '1 2 4' "$(nfa-match --filter ip6 mix <bang.ba | cut -f 1 | xargs)"
expect_refusal "filter 'port banana'" nfa-match --filter 'port banana' plain.pcap <bang.ba

# A frame whose match the snapshot length removed is kept all the same.
editcap -s 67 plain.pcap short.pcapng
expect_status 0 nfa-match short.pcapng --write kept.pcap <bang.ba
expect_equal '1 6' "$(cut -f 1 stdout | xargs)"
expect_match ' 1 cut by the snapshot length' stderr
expect_equal 'payload unknown fragment fragment cut' \
    "$(list-payloads kept.pcap 2>/dev/null | cut -f 2 | xargs)"

for file in plain.pcap short.pcapng; do
    expect_status 0 nfa-match <(head -c -5 $file) <bang.ba
    expect_match 'warning: truncated mid-packet; using the 6 whole frames' stderr
    expect_equal '1 6' "$(cut -f 1 stdout | xargs)"
done
expect_status 0 nfa-match <(head -c -20 packed.gz) <bang.ba
expect_match 'warning: truncated' stderr

: >empty
head -c 10 plain.pcap >stump
{ cat plain.pcap; printf 'this is no record header'; } >damaged
{ head -c -8 packed.gz; printf 'wrongsum'; } >damaged.gz
echo precious >kept.pcap
for tool in 'nfa-match --write kept.pcap' nfa-label nfa-eval; do
    read -ra command <<<"$tool plain.pcap"
    expect_refusal '^nfa-[a-z]+: missing: No such file' "${command[@]}" missing <bang.ba
    expect_refusal ': empty: empty, so not a capture' "${command[@]}" empty <bang.ba
    expect_refusal ": stump: ends inside the capture's header" "${command[@]}" stump <bang.ba
    expect_refusal ': matches: not a pcap or pcapng' "${command[@]}" matches <bang.ba
    expect_refusal ': damaged:8: damaged record' "${command[@]}" damaged <bang.ba
    expect_refusal ': damaged.gz: damaged gzip data' "${command[@]}" damaged.gz <bang.ba
    expect_refusal ': \.: Is a directory' "${command[@]}" . <bang.ba
done
expect_equal precious "$(cat kept.pcap*)"
expect_refusal 'No space left' nfa-match plain.pcap --write /dev/full <bang.ba
