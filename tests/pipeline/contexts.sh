#!/usr/bin/env bash
# Every tool honours an automaton's context, and counts what really leaves the filter.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
train=$ROOT/data/train.pcap
test=$ROOT/data/test.pcap
rules=$ROOT/data/demo.rules

# frames CAPTURE [FILTER]: the time, which no two share, and the length of each.
frames() {
    tshark -r "$1" -Y "${2:-frame}" -T fields -e frame.time_epoch -e frame.len 2>/dev/null
}

for context in packet tcp flow; do
    re2nfa --ports --context $context "$rules" >$context.ba 2>$context.log
    nfa-match --write $context.pcap "$test" <$context.ba | cut -f 1 | uniq >$context.matches
    nfa-match --write - "$test" <$context.ba >piped.pcap
    frames $context.pcap >$context.frames
    frames piped.pcap | cmp - $context.frames
    nfa-eval "$test" <$context.ba >counts
    expect_equal "$(awk '{ sum += $2 } END { print NR, sum }' $context.frames)" \
        "$(value_of out_frames <counts) $(value_of out_frame_bytes <counts)"
done
expect_match 'will lose alerts.*--context flow' packet.log
expect_match 'alerts.*--context flow' tcp.log
expect_status 1 grep -q alerts flow.log
expect_equal '% nfasieve 1|% nfasieve 2|% nfasieve 2' "$(head -qn 1 {packet,tcp,flow}.ba | paste -sd '|')"

# tshark picks the frames that each context should pass. The flows of the demo are all short.
frames "$test" "frame.number in {$(paste -sd , tcp.matches)} or tcp.len == 0" | cmp - tcp.frames
tshark -r "$test" -T fields -e frame.number -e frame.time_epoch -e frame.len -e tcp.stream -e udp.stream \
    2>/dev/null >streams
awk -F '\t' 'FILENAME == ARGV[1] { matched[$1]; next }
    ++lines == FNR { if ($1 in matched) marked[$4, $5]; next }
    ($4, $5) in marked { print $2 "\t" $3 }' flow.matches streams streams | cmp - flow.frames
nfa-match --look-back 0 --write late.pcap "$test" <flow.ba >/dev/null
(($(frames late.pcap | wc -l) < $(wc -l <flow.frames)))

# Reductions keep the context, and a proof across contexts is refused.
nfa-label "$train" <flow.ba | nfa-prune --ratio 0.3 | nfa-simred >small.ba
expect_match '^% context flow$' small.ba
nfa-verify flow.ba <small.ba >/dev/null
expect_refusal 'for tcp context and the other for packet context' nfa-verify tcp.ba <packet.ba

# The frontier's output is what the gate passes, and each candidate is proved.
nfa-sweep -o candidates "$train" <flow.ba >frontier.tsv
expect_equal '# nfasieve trace 2' "$(head -n 1 candidates/trace.tsv)"
count=0
while read -r nfa claimed; do
    nfa-verify flow.ba <"$nfa" >/dev/null
    measured=$(nfa-eval "$train" <"$nfa" | value_of out_frame_byte_share)
    awk -v claimed="$claimed" -v measured="$measured" 'BEGIN { exit measured > claimed + 1e-8 }'
    count=$((count + 1))
done < <(awk -F '\t' '$5 == 8 { print $1, $11 }' frontier.tsv)
((count >= 3))

# A limit that cannot be met names the noisiest rule, and disabling it saves what was promised.
expect_status 1 stage-opt --rate 100 --max-output 0.01 frontier.tsv
read -r culprit saving < <(sed -En 's/^stage-opt: +([0-9]+): ([0-9.]+) Gbps$/\1 \2/p' stderr)
echo "$culprit" >disable.conf
before=$(nfa-eval "$train" <flow.ba | value_of out_frame_byte_share)
expect_status 0 nfa-build --ports --context flow --disable disable.conf --rate 100 --train "$train" -o built "$rules"
expect_match '0 left to software, 1 disabled' stdout
expect_match 'in flow context' stdout
jq -e --argjson before "$before" --argjson saving "$saving" '
    .context == "flow" and .rules.disabled == 1 and (.guards | length) > 0 and .proved and
    (100 * ($before - .output_frame_byte_share) - $saving | fabs) < 0.01' built/report.json >/dev/null
expect_match 'guard:http-path' built/report.html
