#!/bin/bash
# Engines of random automata agree with the software, at every lane width and many lane counts,
# with random stalls on both sides.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
# shellcheck source=tests/support/hardware.bash
source "$ROOT/tests/support/hardware.bash"

lane_counts=(1 2 4 8 16)
for ((seed = ${ENGINE_SEED:-0}; seed < ${ENGINE_SEED:-0} + ${ENGINE_COUNT:-20}; seed++)); do
    random-automaton "$seed" >random.ba
    made-traffic letters 60 "$seed" letters.pcap
    nfa2vhdl -o design --lanes "${lane_counts[seed % 5]}" --lane-bits $((8 << seed % 4)) \
        --max-frame 512 <random.ba
    top=()
    ((seed % 3 == 0)) || top=(--payloads)
    simulate design letters.pcap "${top[@]}" --back-to-back --seed "$seed" \
        --input-stall $((seed * 13 % 60)) --output-stall $((seed * 29 % 70))
    expect_software_verdicts random.ba letters.pcap
done

# The widest bus, from the widest lanes and from the narrowest.
needle_automata
made-traffic varied 40 1 varied.pcap
for bits in 64 8; do
    nfa2vhdl -o design --lanes $((2048 / bits)) --lane-bits $bits --max-frame 2048 <exact.ba
    simulate design varied.pcap --payloads --input-stall 20 --output-stall 20
    expect_software_verdicts exact.ba varied.pcap
done
