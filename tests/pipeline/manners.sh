#!/usr/bin/env bash
# What every tool owes its user.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"

for source in "$ROOT"/tools/*.c; do
    tool=$(basename "$source" .c)
    "$tool" --help >help
    expect_match "^Usage: $tool " help
    sed '1,/^Example:/d' help | grep -q -- "$tool" || fail "$tool has no example"
    "$tool" --version | grep -Eq "^$tool \(nfasieve\) [0-9.]+$"
    expect_refusal "^$tool: unknown option '--no-such-option'" "$tool" --no-such-option
done

cp "$ROOT"/data/{demo.pcre,train.pcap} .
re2nfa demo.pcre | nfa-label train.pcap >a.ba
nfa-sweep -o candidates train.pcap <a.ba >frontier.tsv

# The input, then the command.
while read -r input line; do
    read -ra command <<<"$line"
    status=0
    "${command[@]}" <"$input" >/dev/full 2>stderr || status=$?
    expect_equal "$line: 2" "$line: $status"
    expect_match 'No space left' stderr

    [[ $input != /dev/null ]] || continue
    expect_status 2 script -qec "$line" /dev/null </dev/null
    expect_match 'expects .* on standard input' stdout
done <<'COMMANDS'
/dev/null re2nfa demo.pcre
a.ba nfa-label train.pcap
a.ba nfa-match train.pcap
a.ba nfa-eval train.pcap
a.ba nfa-info
a.ba nfa-merge
a.ba nfa-prune --ratio 0.5
a.ba nfa-simred
a.ba nfa-verify a.ba
a.ba nfa-sweep -o again train.pcap
frontier.tsv stage-opt --rate 100
COMMANDS

# A reader that leaves early gets no complaint, even if the shell ignores SIGPIPE.
(
    trap '' PIPE
    { nfa-info --expand <a.ba 2>stderr || true; } | head -n 1 >first
)
expect_equal '% nfasieve 1' "$(cat first stderr)"
