#!/bin/bash
# A folder of version 1 still loads and simulates, although its parser checks what today's passes.
# The first release wrote the fixture, from /needle/, with --lanes 2 --max-frame 2048.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
# shellcheck source=tests/support/hardware.bash
source "$ROOT/tests/support/hardware.bash"

zstd -dc "$ROOT/tests/fixtures/design-1.tar.zst" | tar -x
expect_equal '# nfasieve design 1' "$(head -n 1 released/design.tsv)"
made-traffic damaged 300 4 damaged.pcap
printf 'eth ip4 %s\t..needle..\n' 'udp vxlan' 'udp geneve' udp-too-short udp-too-long |
    layered-capture doubtful.pcap

simulate released damaged.pcap --output-stall 30
nfa-check released damaged.pcap --rate 5 >model 2>/dev/null
expect_equal "$(measured out_frames)" "$(value_of out_frames <model)"
simulate released doubtful.pcap
expect_equal '4 0' "$(measured matched) $(measured unparsed)"
simulate released doubtful.pcap --udp-tunnels
expect_equal '3 1' "$(measured matched) $(measured unparsed)"
simulate released damaged.pcap --payloads --frames 50
