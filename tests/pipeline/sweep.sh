#!/usr/bin/env bash
# Every candidate of every method keeps the promise, and the frontier tells the truth about it.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
train=$ROOT/data/train.pcap

check_candidates() {
    local exact=$1 frontier=$2 nfa claimed measured count=0
    while read -r nfa claimed; do
        nfa-verify "$exact" <"$nfa" >/dev/null
        measured=$(nfa-eval "$train" <"$nfa" | value_of byte_share)
        awk -v claimed="$claimed" -v measured="$measured" 'BEGIN { exit measured > claimed + 1e-8 }'
        count=$((count + 1))
    done < <(awk -F '\t' '$5 == 8 { print $1, $4 }' "$frontier")
    ((count >= 3)) || fail "$frontier has only $count candidates"
}

re2nfa "$ROOT/data/demo.pcre" >exact.ba
for method in best edge border bfs paper; do
    nfa-sweep -j 1 --method $method -o $method "$train" <exact.ba >$method.tsv
    check_candidates exact.ba $method.tsv
done
expect_equal 8 "$(awk -F '\t' '/^paper/ { print $5 }' paper.tsv | sort -u)"
nfa-verify best/precise.ba <exact.ba >/dev/null

re2nfa --ports "$ROOT/data/demo.rules" >ports.ba
nfa-sweep -o ports "$train" <ports.ba >ports.tsv
check_candidates ports.ba ports.tsv

# The thread count changes nothing, and an earlier sweep leaves nothing behind.
mv best first
cp -r paper best
nfa-sweep -j 3 -o best "$train" <exact.ba | cmp - best.tsv
diff -r first best

# Traffic beyond the sample's size is thinned, not cut off.
nfa-sweep --sample 1 -o thinned "$train" "$train" "$train" "$train" "$train" "$train" <exact.ba >/dev/null
packets=$(grep -c '^[0-9]' best/trace.tsv)
thinned=$(grep -c '^[0-9]' thinned/trace.tsv)
((thinned > packets && thinned < 3 * packets))

expect_refusal 'no payload' nfa-sweep --filter arp -o none "$train" <exact.ba
