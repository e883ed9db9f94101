#!/bin/bash
# The flow filter at 100 Gbps, synthesised and run in Verilator against the model of a DRAM: four
# frames of every size, then long runs of the sizes that are worst for the ports, the records and
# the memory. The input must never wait, and frames must not pile up in the delay line.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
# shellcheck source=tests/support/hardware.bash
source "$ROOT/tests/support/hardware.bash"

flow_automata
nfa2vhdl -o design --marks 65536 <exact.ba
made-traffic every-size-briefly $((4 * 1455)) 1 0.pcap
for size in 64 69 109 117 133 1518 9018; do
    made-traffic $size $((400000 / size)) 1 $size.pcap
done
simulate design ./*.pcap --simulator verilator --non-matching mark
tee "${RESULTS:-.}/flow-line-rate.tsv" <stats
expect_that "$(measured stall_cycles) == 0 && $(measured lag_cycles) <= 4"
expect_that "$(measured max_latency_cycles) < 8192 && $(measured bypassed) == 0"
