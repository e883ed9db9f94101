#!/bin/bash
# The frame filter finds every payload, and passes what it cannot parse.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
# shellcheck source=tests/support/hardware.bash
source "$ROOT/tests/support/hardware.bash"

needle_automata
plan 100 1 coarse.ba 1 8 64 exact.ba 1 4 32 | nfa2vhdl -o design

# expect_software_frames DESIGN NFA CAPTURE [OPTION...]
expect_software_frames() {
    simulate "$1" "$3" --write hardware.pcap "${@:4}"
    expect_software_verdicts "$2" "$3"
    expect_that "$(measured matched) > 0"
    nfa-match --write software.pcap "$3" <"$2" >/dev/null 2>&1
    cmp software.pcap hardware.pcap
}

made-traffic every-length 300 1 lengths.pcap
made-traffic varied 300 2 varied.pcap
expect_software_frames design exact.ba lengths.pcap
expect_software_frames design exact.ba varied.pcap --input-stall 30 --output-stall 50
expect_equal "$(measured matched)" "$(tshark -r hardware.pcap 2>/dev/null | wc -l)"

simulate design varied.pcap --non-matching mark --back-to-back --write marked.pcap
cmp varied.pcap marked.pcap

for bits in 64 512 4096; do
    plan 10 1 exact.ba 1 2 64 | nfa2vhdl -o other --frame-bits $bits
    expect_software_frames other exact.ba varied.pcap --back-to-back --input-stall 10
done

made-traffic shortest 1000 3 shortest.pcap
simulate design shortest.pcap --back-to-back
expect_that "$(measured stall_cycles) == 0 && $(measured input_cycles) <= 1002"

made-traffic damaged 1500 4 damaged.pcap
simulate design damaged.pcap --back-to-back
expect_that "$(measured unparsed) > 300 && $(measured matched) > 300"

# Whatever the software can open and the hardware cannot is passed on.
sed -n '/^eth/s/$/\t..needle../p' "$ROOT/tests/fixtures/layers.txt" | layered-capture layers.pcap
simulate design layers.pcap --udp-tunnels --write hardware.pcap
cmp layers.pcap hardware.pcap
expect_equal 8 "$(measured matched)"

# Jumbo frames are checked. Longer ones pass, even those longer than the hold buffer.
made-traffic jumbo 8 5 jumbo.pcap
plan 100 1 coarse.ba 1 8 64 exact.ba 1 4 64 | nfa2vhdl -o small --hold-bytes 32768
simulate small jumbo.pcap --output-stall 30
expect_equal "2 5" "$(measured unparsed) $(measured matched)"
simulate small jumbo.pcap --payloads --overload bypass
expect_equal 1 "$(measured unparsed)"
