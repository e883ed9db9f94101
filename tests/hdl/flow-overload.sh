#!/bin/bash
# Whatever goes wrong in the flow filter passes more, and is counted. nfa-sim checks in each case
# that nothing is lost.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
# shellcheck source=tests/support/hardware.bash
source "$ROOT/tests/support/hardware.bash"

flow_automata
made-traffic flows 300 2 flows.pcap
made-traffic new-flows 400 3 new.pcap

# A flood of new flows fills the table.
nfa2vhdl -o tiny --max-frame 1024 --marks 64 --lanes 4 <exact.ba
simulate tiny new.pcap --back-to-back
expect_that "$(measured table_full) > 100 && $(measured out_frames) > 300"
expect_equal 0 "$(measured missed_marks)"

# The look-back does not fit: frames leave early, and so pass. The model sees that too.
for place in chip external; do
    nfa2vhdl -o short --max-frame 1024 --marks 1024 --lanes 2 --line-bytes 16384 --line $place \
        <exact.ba 2>stderr
    expect_match 'warning: .*delay line holds only' stderr
    simulate short flows.pcap --look-back 100
    expect_that "$(measured early) > 100 && $(measured stall_cycles) == 0"
done
expect_status 1 nfa-check short flows.pcap --look-back 100
expect_that "$(value_of early_frames <stdout) > 100"
expect_match 'delay line is too short' stderr

# Error responses cost nothing while they pass. A memory that fails for good is left out.
nfa2vhdl -o design --max-frame 1024 --marks 1024 --lanes 4 <exact.ba
simulate design flows.pcap --memory-errors 20
expect_that "$(measured memory_errors) > 3 && $(measured status) == 1"
expect_that "$(measured out_frames) < 150"
simulate design flows.pcap --memory-errors 100
expect_that "$(measured out_frames) == 300 && $(measured status) == 5"

# With the 24-byte header, the first stage is too slow for these frames. The input does not wait.
sed '/^% context/a % header fields' exact.ba | nfa2vhdl -o fields --max-frame 1024 --marks 1024 \
    --queue-bytes 16384 2>stderr
expect_match 'checks 85.6 of 100 Gbps' stderr
made-traffic 87 1500 1 awkward.pcap
simulate fields awkward.pcap
expect_that "$(measured stall_cycles) == 0 && $(measured lag_cycles) < 4"
expect_that "$(measured bypassed) > 50 && $(measured out_frames) > 500"
expect_status 1 nfa-check fields awkward.pcap
expect_match 'stage 1 overflows' stderr
expect_that "($(value_of bypassed_frames <stdout) - $(measured bypassed)) ** 2 <= 15 ** 2"

# A later stage is so slow that the keys cannot wait for it.
plan 50 1 coarse.ba 1 4 64 exact.ba 1 1 8 |
    nfa2vhdl -o slow --max-frame 1024 --marks 1024 --hold-bytes 16384
simulate slow new.pcap new.pcap
expect_that "$(measured stage2_bypassed) > 100 && $(measured stall_cycles) == 0"
expect_status 1 nfa-check slow new.pcap new.pcap
expect_that "($(value_of bypassed_frames <stdout) - $(measured bypassed)) ** 2 <= 40 ** 2"

# More marks than the table takes, and headers beyond the walker's reach: filtering stops.
plan 200 4 exact.ba 4 4 64 | nfa2vhdl -o four --max-frame 1024 --marks 64 --hold-bytes 16384
echo $'eth ip4 udp\tneedle' | layered-capture needle.pcap
mapfile -t copies < <(yes needle.pcap | head -n 1400)
simulate four "${copies[@]}" --back-to-back
expect_that "$(measured missed_marks) > 0 && $(measured status) == 3"
printf -v tags '81 00 00 01 %.0s' {1..140}
echo "0000 $(printf '00 %.0s' {1..12})$tags" | text2pcap -q - deep.pcap >/dev/null 2>&1
echo $'eth ip4 udp\thay' | layered-capture hay.pcap
simulate design deep.pcap hay.pcap
expect_equal '1 3 2' "$(measured missed_marks) $(measured status) $(measured out_frames)"
