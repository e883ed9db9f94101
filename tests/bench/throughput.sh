#!/bin/bash
# docs/throughput.svg and the latencies: one channel against frame size, when nothing matches.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
# shellcheck source=tests/support/hardware.bash
source "$ROOT/tests/support/hardware.bash"

needle_automata
nfa2vhdl -o 1024 <exact.ba
nfa2vhdl -o 512 --frame-bits 512 <exact.ba 2>/dev/null

# cycles_for DESIGN SIZE FRAMES
cycles_for() {
    made-traffic "$2" "$3" 1 frames.pcap
    simulate "$1" frames.pcap --back-to-back
    measured input_cycles
}

# The difference between two runs leaves out the filling of the buffers.
for bits in 1024 512; do
    size-sweep $bits zeros 1 2000 | awk -v bits=$bits '{ print "model", bits, $1, $3 }'
    for size in 64 69 110 133 175 256 512 1024 1518; do
        frames=$((200000 / size))
        cycles=$(($(cycles_for $bits $size $((2 * frames))) - $(cycles_for $bits $size $frames)))
        awk "BEGIN { print \"ghdl\", $bits, $size, ($size + 20) * $frames * 8 * 0.2 / $cycles }"
    done
done >"$RESULTS/points.txt"
awk -f "$ROOT/tests/bench/throughput.awk" "$RESULTS/points.txt" >"$RESULTS/throughput.svg"

for size in 64 594 1518 9018; do
    made-traffic $size 20 1 frames.pcap
    simulate 1024 frames.pcap --non-matching mark
    printf '%s\t%s\n' $size "$(measured max_latency_cycles)"
done | tee "$RESULTS/latency.tsv"
