#!/bin/bash
# The flow filter passes what the software's gate does, and little more: through stalls and resets,
# across channels, for hours, and wherever the flow lies in the frame.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
# shellcheck source=tests/support/hardware.bash
source "$ROOT/tests/support/hardware.bash"

flow_automata
made-traffic flows 400 1 flows.pcap
small=(--max-frame 2048 --marks 1024)

# A line of 64 KiB wraps round, as the clock does in every simulation.
plan 100 1 coarse.ba 1 8 64 exact.ba 1 4 64 |
    nfa2vhdl -o one "${small[@]}" --line-bytes 65536 --line external --prefix ids 2>/dev/null
simulate one flows.pcap --rate 30 --write hardware.pcap
nfa-match --write software.pcap flows.pcap <exact.ba >/dev/null 2>&1
expect_within software.pcap hardware.pcap
expect_within hardware.pcap flows.pcap
expect_equal "$(frames_of software.pcap | wc -l)" "$(measured software_frames)"
expect_that "$(measured frame_bytes) > 65536 && $(measured control) > 0 && $(measured early) == 0"
expect_equal "$(measured out_frames)" "$(wc -l <stdout)"
nfa-check one flows.pcap --rate 30 >model 2>/dev/null
expect_that "$(value_of out_frames <model) >= $(measured software_frames)"
expect_that "$(value_of out_frames <model) <= $(measured out_frames)"
expect_that "$(value_of out_frames <model) * 5 / 4 >= $(measured out_frames)"
expect_equal "$(measured frame_bytes)" "$(value_of frame_bytes <model)"

briefly=$(measured software_frames)
simulate one flows.pcap --look-back 2 --reset-at 300 --input-stall 20 --output-stall 50
expect_that "$(measured software_frames) > $briefly"
simulate one flows.pcap --frames 100 --unfiltered --write hardware.pcap
expect_that "$(measured out_frames) == 100 && $(measured unfiltered) > 50"

# A flow's frames come on all three channels, whose ports are narrow and whose lines are on chip.
plan 60 3 coarse.ba 3 2 64 exact.ba 1 4 64 |
    nfa2vhdl -o three "${small[@]}" --line-bytes 131072 2>/dev/null
expect_equal 256 "$(value_of frame_bits <three/design.tsv)"
expect_equal yes "$(value_of line_on_chip <three/design.tsv)"
simulate three flows.pcap --input-stall 10 --output-stall 30 --reset-at 200
expect_that "$(measured out_frames) < 150"
simulate three flows.pcap --frames 100 --back-to-back --non-matching mark --write marked.pcap
expect_that "$(measured out_frames) == 100 && $(wc -l <stdout) < 60"

# A flow keeps its mark for as long as it goes on; one that is silent for nine hours loses it.
nfa2vhdl -o plain --max-frame 2048 --marks 16 --lanes 2 <exact.ba
made-traffic ageing 24 1 ageing.pcap
simulate plain ageing.pcap
expect_equal "1 2 $(seq 3 2 23 | xargs)" "$(awk '$2 == "marked" { print $1 }' stdout | xargs)"

nfa2vhdl -o plain --max-frame 2048 --marks 2048 --lanes 2 <exact.ba
wrapped_layers | wrapped-flows 3 1 wrapped.pcap
simulate plain wrapped.pcap
expect_that "$(measured walked) > 70 && $(measured missed_marks) == 0"
expect_that "$(measured out_frames) <= $(measured software_frames) + 15"
expect_that "$(measured out_frames) < $(measured frames) * 3 / 4"

# Frames longer than a record, than the longest that is checked, and than the line.
made-traffic jumbo 8 5 jumbo.pcap
nfa2vhdl -o short --marks 16 --frame-bits 512 --lanes 4 --line-bytes 32768 <exact.ba 2>/dev/null
simulate short jumbo.pcap --write hardware.pcap
cmp jumbo.pcap hardware.pcap
made-traffic damaged 300 4 damaged.pcap
simulate one damaged.pcap --back-to-back
expect_that "$(measured unparsed) > 50"

one/simulate.sh -gINPUT_STALL=20 -gOUTPUT_STALL=20 >log
expect_equal 3 "$(grep -c 'passed: ' log)"

# The bench and nfa-sim notice a filter that does not look back.
sed -i 's/look_back => look_back, crowded/look_back => 40x"0", crowded/' one/rtl/ids_flow_filter.vhd
expect_status 1 nfa-sim one flows.pcap --frames 150 --look-back 2 --rate 10
expect_match 'was lost: the software passes it' stderr
