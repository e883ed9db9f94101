#!/usr/bin/env bash
# Prints the measurements of docs/scanning.md, as Markdown. It wants an idle machine.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
# shellcheck source=tests/support/markdown.bash
source "$ROOT/tests/support/markdown.bash"
RESULTS=${RESULTS:-$BUILD/bench/scan}
mkdir -p "$RESULTS"

sets=(sprobe pop3 backdoor spyware l7-all)
train=$CORPUS/traffic/train.pcap
test=$CORPUS/traffic/test.pcap
passes=27 # of both captures: a million packets

# timed RUNS NFA COMMAND...: sets `seconds` to the best wall time, and `peak` to the memory in MB.
timed() {
    local runs=$1 nfa=$2 best=0 started
    shift 2
    while ((runs--)); do
        started=${EPOCHREALTIME/./}
        /usr/bin/time -f %M -o memory "$@" <"$nfa" >/dev/null 2>stderr || fail "$(cat stderr)"
        started=$((${EPOCHREALTIME/./} - started))
        ((best != 0 && best < started)) || best=$started
    done
    seconds=$(quotient "$best" 1000000 4)
    peak=$(quotient "$(<memory)" 1000 0)
}

# measured SET KEY: a figure from scan-rates.
measured() {
    value_of "$2" <"$RESULTS/$1.tsv"
}

prepare() {
    for set in "${sets[@]}"; do
        re2nfa --skip-invalid "$CORPUS/rules/$set.pcre" >"$set.ba" 2>stderr
    done
    re2nfa --skip-invalid --ports "$CORPUS/rules/snort3-community.rules" >community.ba 2>stderr
    echo '/a([a-z][a-y]){12}0/' | re2nfa - >endless.ba 2>stderr
    scan-noise noise-1.pcap 10 ab
    scan-noise noise-10.pcap 100 ab
    {
        head -c 24 "$train"
        for ((i = 0; i < passes; i++)); do tail -q -c +25 "$train" "$test"; done
    } >million.pcap
    sync million.pcap noise-{1,10}.pcap # so that writing them out disturbs no run
    nfa-eval million.pcap <sprobe.ba >summary 2>stderr
    megabytes=$(quotient "$(value_of bytes <summary)" 1000000 1)
}

describe_machine() {
    local processor simd=no
    processor=$(sed -n '/^model name/ { s/.*: //p; q }' /proc/cpuinfo)
    ! grep -qw avx2 /proc/cpuinfo || simd=AVX2
    ! grep -qw avx512_vbmi2 /proc/cpuinfo || simd=AVX-512
    echo "$processor, $(nproc) processors, $simd SIMD, load $(cut -d ' ' -f 1 /proc/loadavg) at the" \
        "start; Hyperscan $(pkg-config --modversion libhs)."
    echo "A million packets are $(value_of packets <summary), with $megabytes MB of payload."
}

# ratios SET KEY...: our rates for matching and labelling, over Hyperscan's.
ratios() {
    local rival
    rival=$(measured "$1" "hyperscan_${2##*_}")
    echo "$(quotient "$(measured "$1" "match_$2")" "$rival" 2) /" \
        "$(quotient "$(measured "$1" "label_$2")" "$rival" 2)"
}

scan_alone() {
    table "The scan alone: match / label, as multiples of Hyperscan's rate" \
        Set 'Hyperscan, MB/s' Cold Unseen Million 'Unseen, AVX2' 'Unseen, no SIMD' \
        "Matches: ours / Hyperscan's"
    for set in "${sets[@]}"; do
        scan-rates "$CORPUS/rules/$set.pcre" "$set.ba" "$train" "$test" $passes million.pcap \
            >"$RESULTS/$set.tsv"
        local cells=() key
        for key in cold unseen million avx2_unseen plain_unseen; do
            cells+=("$(ratios "$set" $key)")
        done
        row "$set" "$(measured "$set" hyperscan_million)" "${cells[@]}" \
            "$(measured "$set" match_matches) / $(measured "$set" hyperscan_matches)"
    done
}

whole_tools() {
    table 'Whole tools, by the clock' Set Tool 'Cold, ms' 'Million, MB/s' \
        "Over Hyperscan's scan" 'Gain on two cores' 'Memory, MB'
    for set in "${sets[@]}"; do
        local rival one two cold
        rival=$(measured "$set" hyperscan_million)
        for tool in nfa-match nfa-label Hyperscan; do
            if [[ $tool == Hyperscan ]]; then
                cold=- peak=-
                one=$(measured "$set" file_seconds_1)
                two=$(measured "$set" file_seconds_2)
            else
                timed 5 "$set.ba" $tool "$train"
                cold=$(quotient "$seconds" 0.001 0)
                timed 5 "$set.ba" $tool -j 2 million.pcap
                two=$seconds
                timed 5 "$set.ba" $tool million.pcap
                one=$seconds
            fi
            local rate
            rate=$(quotient "$megabytes" "$one" 0)
            row "$set" $tool "$cold" "$rate" "$(quotient "$rate" "$rival" 2)" \
                "$(quotient "$one" "$two" 2)" "$peak"
        done
    done
}

# scale TOOL NAME TRAFFIC SMALL LARGE...
scale() {
    timed 1 "$2.ba" "$1" "$4"
    local small=("$(quotient "$seconds" 1 2)" "$peak")
    timed 1 "$2.ba" "$1" "${@:5}"
    row "$2" "$3" "$1" "${small[@]}" "$(quotient "$seconds" 1 2)" "$peak"
}

scaling() {
    table 'Ten times the traffic, on one core' Rules Traffic Tool Seconds MB 'Seconds, x10' 'MB, x10'
    for tool in nfa-match nfa-label; do
        scale $tool l7-all 'a million packets' million.pcap million.pcap{,,,,,,,,,}
        scale $tool endless '10 MB of noise' noise-{1,10}.pcap
    done
}

community() {
    table "The community rules with ports: $(nfa-info <community.ba | value_of states) states" \
        Tool 'Cold, seconds' 'Million, seconds' 'Memory, MB'
    for tool in nfa-match nfa-label; do
        timed 1 community.ba $tool "$train"
        local cold=$seconds
        timed 1 community.ba $tool million.pcap
        row $tool "$(quotient "$cold" 1 2)" "$(quotient "$seconds" 1 1)" "$peak"
    done
}

prepare
{
    describe_machine
    scan_alone
    whole_tools
    scaling
    community
} | tee "$RESULTS/scan.md"
