#!/bin/bash
# nfa2vhdl's folder and nfa-check, as far as they need no simulator.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
# shellcheck source=tests/support/hardware.bash
source "$ROOT/tests/support/hardware.bash"

needle_automata
plan 100 1 coarse.ba 1 8 64 exact.ba 1 2 32 >plan.tsv
made-traffic imix 3000 1 imix.pcap
made-traffic flood 20000 2 flood.pcap
made-traffic flood 1000 2 burst.pcap

# The same bytes in any folder, and again over an earlier design, whose neighbours stay.
nfa2vhdl -o first <plan.tsv
nfa2vhdl -o 'second one' --prefix old --lanes 2 <exact.ba
echo mine >'second one/rtl/mine.vhd'
nfa2vhdl -o 'second one' <plan.tsv
expect_equal 'Only in second one/rtl: mine.vhd' "$(diff -r first 'second one' || true)"
while read -r source; do [[ -s first/$source ]] || fail "no $source"; done <first/compile_order.txt

mkdir taken && echo mine >taken/notes.txt
expect_refusal 'taken: the folder is not empty' nfa2vhdl -o taken <plan.tsv
expect_equal notes.txt "$(ls -A taken)"

refused() {
    expect_refusal "$1" nfa2vhdl -o never "${@:2}"
    [[ ! -e never ]] || fail "a refused design left a folder"
}
refused 'stdin:[0-9]+: ' < <(head -n -1 plan.tsv)
refused 'stdin:[0-9]+: ' < <(head -n -1 exact.ba)
refused 'missing.ba' < <(plan 100 1 missing.ba 1 8 64)
refused 'power of two, not 3' < <(plan 100 1 exact.ba 1 3 64)
refused 'one engine for each' < <(plan 200 2 exact.ba 1 8 64)
refused 'must divide' < <(plan 300 3 coarse.ba 3 8 64 exact.ba 2 8 64)
refused 'exceed 2048 bits' --lanes 64 <exact.ba
refused '8, 16, 32 or 64' --lane-bits 24 <exact.ba
refused '8, 16, 32 or 64' --lane-bits 1024 <exact.ba
refused 'a plan has its own' --lanes 2 <plan.tsv
refused 'a prefix is' --prefix 'a; b' <plan.tsv
refused 'hold buffer takes' --hold-bytes 100 <plan.tsv
refused 'missing.pcap' --train missing.pcap <plan.tsv

# Rule ids reach a driver unharmed, whatever they hold.
printf '/a/\n' >'odd"*??).pcre'
printf '7:/b/\n' >plain.pcre
re2nfa 'odd"*??).pcre' plain.pcre 2>/dev/null | nfa2vhdl -o named --prefix my_ids
cat >driver.c <<'END'
#include <stdio.h>
#include "named/my_ids_registers.h"
int main(void) {
    const char *ids[MY_IDS_BITMAP_BITS] = {MY_IDS_RULE_IDS};
    printf("%s %s %x\n", ids[0], ids[1], MY_IDS_REG_STAGE_IN(1) + MY_IDS_BYTES);
}
END
cc -std=c11 -Wall -Werror driver.c -o driver
expect_equal 'odd"*??).pcre:1 7 68' "$(./driver)"
expect_match $'^1\t7\t' named/rules.tsv

# A lane clears its repeats from one end of the state vector, or GHDL's synthesis can lose a part.
printf '%s\n' '/a.{40}b/s' '/c[^\n]{40}d/' '/e\d{40}f/' | re2nfa 2>/dev/null | nfa2vhdl -o repeats
expect_equal '2 0' "$(awk -F '[( )]+' '/state_out\([0-9]+ downto/ {
    groups++; gaps += $5 != next_bit + 0; next_bit = $3 + 1 } END { print groups, gaps }' \
    repeats/rtl/nfasieve_matcher1.vhd)"

# Drift: traffic that the plan did not foresee.
expect_status 0 nfa-check first imix.pcap
expect_equal yes "$(value_of keeps_up <stdout)"
expect_status 1 nfa-check first flood.pcap
expect_equal no "$(value_of keeps_up <stdout)"
expect_match 'stage 2 overflows' stderr
expect_status 0 nfa-check --rate 10 first flood.pcap
expect_status 1 nfa-check --rate 120 first imix.pcap imix.pcap imix.pcap
expect_match 'stage 1 overflows' stderr
nfa2vhdl -o narrow --frame-bits 512 <plan.tsv 2>stderr
expect_match 'warning: .* only 71.2 of 100 Gbps' stderr
made-traffic 69 3000 1 awkward.pcap
expect_status 1 nfa-check narrow awkward.pcap
expect_match 'ports are too narrow' stderr

# Training deepens the buffers until a burst fits, and warns when none can.
mkdir built
expect_status 1 nfa-check first burst.pcap imix.pcap
nfa2vhdl -o built/design --train burst.pcap --train imix.pcap <plan.tsv
expect_status 0 nfa-check built burst.pcap imix.pcap
expect_that "$(value_of bram36 <built/design/design.tsv) > $(value_of bram36 <first/design.tsv)"
expect_status 0 nfa2vhdl -o swamped --train flood.pcap <plan.tsv
expect_match 'warning: .*training traffic' stderr

for channels in 1 2 4; do
    plan $((100 * channels)) $channels coarse.ba $channels 8 64 exact.ba 1 2 64 | nfa2vhdl -o fast
    expect_equal yes "$(size-sweep fast zeros 23 5000 | cut -f 2 | sort -u)"
done

expect_refusal 'no design.tsv' nfa-check taken imix.pcap
sed -i 's/^stage2_lanes.*/stage2_lanes\t3/' 'second one/design.tsv'
expect_refusal "design.tsv:[0-9]+: stage2_lanes cannot be '3'" nfa-check 'second one' imix.pcap
sed -i '$d' first/design.tsv
expect_refusal 'design.tsv:[0-9]+: cut short' nfa-sim first imix.pcap
