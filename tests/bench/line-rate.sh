#!/bin/bash
# Whether the designs keep up: all of them in the cycle model, and backdoor's in Verilator too.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
# shellcheck source=tests/support/hardware.bash
source "$ROOT/tests/support/hardware.bash"

test=$CORPUS/traffic/test.pcap
made-traffic imix 12000 1 imix.pcap
made-traffic imix-zeros 12000 1 zeros.pcap
made-traffic every-size $((32 * 1455)) 1 sizes.pcap

# keeps_up DESIGN CAPTURE...
keeps_up() {
    { nfa-check "$@" 2>/dev/null || true; } | value_of keeps_up
}

# Of the sizes from 64 to 1,518 bytes, how many the design falls behind at, and its lowest rate.
sizes_missed() {
    size-sweep "$1" "$2" 1 4000 | awk '$2 == "no" { missed++ }
        $2 != "all-match" && (!least || $3 < least) { least = $3 }
        END { printf "%d\t%s", missed, least }'
}

{
    printf '%s\t' set gbps stages test imix_zeros imix_noise
    printf '%s\t' zeros_missed zeros_gbps noise_missed noise_gbps other_luts
    echo bram36
    for set in sprobe pop3 backdoor spyware l7-all; do
        for rate in 100 200 400; do
            corpus_design $set $rate
            design=$set-$rate
            printf '%s\t' $set $rate "$(shape $design)" "$(keeps_up $design "$test")" \
                "$(keeps_up $design zeros.pcap{,,,,,,,})" \
                "$(keeps_up $design imix.pcap{,,,,,,,})" \
                "$(sizes_missed $design zeros)" "$(sizes_missed $design noise)" \
                "$(value_of other_luts <$design/design.tsv)"
            value_of bram36 <$design/design.tsv
        done
    done
} | tee "$RESULTS/model.tsv"

for rate in 100 200 400; do
    echo "== backdoor at $rate Gbps: test.pcap, IMIX, then 32 frames of every size"
    simulate backdoor-$rate "$test" imix.pcap sizes.pcap --simulator verilator
    cat stats
done | tee "$RESULTS/verilator.txt"
