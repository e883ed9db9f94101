#!/usr/bin/env bash
# The reducing tools, joined by pipes as users join them.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
train=$ROOT/data/train.pcap
test=$ROOT/data/test.pcap

re2nfa "$ROOT/data/demo.pcre" >exact.ba
nfa-label "$train" <exact.ba >labelled.ba
nfa-match "$test" <exact.ba | sort >exact.tsv
[[ -s exact.tsv ]]
states=$(nfa-info exact.ba | value_of states)

for method in edge border bfs; do
    nfa-merge <labelled.ba | nfa-prune --ratio 0.3 --method $method 2>note | nfa-simred >small.ba
    expect_match 'error bound [0-9]+ of [0-9]+ packets' note
    (($(nfa-info <small.ba | value_of states) < states / 2))
    expect_equal "" "$(nfa-match "$test" <small.ba | sort | comm -13 - exact.tsv)"
    expect_equal yes "$(nfa-verify exact.ba <small.ba | value_of included)"
done

nfa-simred <exact.ba | nfa-match "$test" | sort | cmp - exact.tsv
nfa-simred --any-match <exact.ba | nfa-match "$test" | sort >any.tsv
cut -f 1 exact.tsv | sort -u | sed 's/$/\tany/' | sort | cmp - any.tsv

# Other formats keep the language.
for conversion in --expand "--to fa" "--to mata"; do
    # shellcheck disable=SC2086 # an option and its value
    nfa-info $conversion <exact.ba | nfa-simred --any-match | nfa-match "$test" | sort | cmp - any.tsv
done

# A refutation names the rule and a payload; no budget means no answer.
echo '7:/ab[cd]/' >wanted.pcre
echo '7:/abc/' >narrow.pcre
re2nfa wanted.pcre >wanted.ba
re2nfa narrow.pcre >narrow.ba
expect_status 1 nfa-verify wanted.ba <narrow.ba
expect_equal $'included\tno\nrule\t7\npayload\tabd\npayload_hex\t616264' "$(cat stdout)"
expect_status 1 nfa-verify --budget 0 narrow.ba <wanted.ba
expect_equal unknown "$(value_of included <stdout)"

# Names stay text in the heat map.
printf '%s\n' '% nfasieve 1' '% rule a"];x\&lt;' '[0]' '0x22|0x5c,[0]->[1]' '% accept [1] a"];x\&lt;' '[1]' |
    nfa-label "$train" | nfa-info --dot | dot -Tsvg >heat.svg
expect_match '>rule a&quot;\];x\\&amp;lt;<' heat.svg
expect_equal 2 "$(grep -o '<ellipse fill="#[0-9a-f]*"' heat.svg | sort -u | wc -l)"

expect_refusal 'nfa-prune: stdin: the automaton has no labels' nfa-prune --ratio 0.5 <exact.ba
expect_refusal 'ratio' nfa-prune --ratio 1.5 <labelled.ba
expect_refusal 'takes edge.border.bfs' nfa-prune --ratio 0.5 --method best <labelled.ba
expect_refusal 'at least 1' nfa-merge -D 0.5 <labelled.ba
head -c 3000 labelled.ba >cut.ba
ln -s "$train" train.pcap
for tool in nfa-info nfa-simred nfa-merge "nfa-prune --ratio 1" "nfa-verify exact.ba" "nfa-sweep -o out train.pcap"; do
    read -ra command <<<"$tool"
    expect_refusal "^${command[0]}: stdin:[0-9]+: the automaton is cut short" "${command[@]}" <cut.ba
    expect_refusal "^${command[0]}: stdin:1: the input is empty" "${command[@]}" </dev/null
done
[[ ! -e out ]]

# Rules are proved in batches, and the first that is lost is named whatever the thread count.
seq -f '/word%03g!/' 600 >many.pcre
re2nfa many.pcre >many.ba 2>/dev/null
nfa-simred --any-match <many.ba >all.ba
nfa-verify many.ba <all.ba >/dev/null
sed -e 300d -e 590d many.pcre | re2nfa - 2>/dev/null | nfa-simred --any-match >fewer.ba
for jobs in 1 3; do
    expect_status 1 nfa-verify -j $jobs many.ba <fewer.ba
    expect_equal 'word300!' "$(value_of payload <stdout)"
done
