#!/usr/bin/env bash
# The figures of docs/scanning.md. Rates are MB of payload a second.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
RESULTS=${RESULTS:-$BUILD/bench/scan}
mkdir -p "$RESULTS"

sets=(sprobe pop3 backdoor spyware l7-all)
train=$CORPUS/traffic/train.pcap
test=$CORPUS/traffic/test.pcap
passes=27 # of both captures: a million packets

table() {
    echo
    echo "$2"
    tee "$RESULTS/$1.tsv" | expand -t 15
}

row() {
    local IFS=$'\t'
    echo "$*"
}

quotient() {
    awk -v a="$1" -v b="$2" -v digits="$3" 'BEGIN { printf "%." digits "f", a / b }'
}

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
    seconds=$(quotient "$best" 1000000 3)
    peak=$(($(<memory) / 1000))
}

for set in "${sets[@]}"; do
    re2nfa --skip-invalid "$CORPUS/rules/$set.pcre" >"$set.ba" 2>stderr
done
re2nfa --skip-invalid --ports "$CORPUS/rules/snort3-community.rules" >community.ba 2>stderr
{
    head -c 24 "$train"
    for ((i = 0; i < passes; i++)); do tail -q -c +25 "$train" "$test"; done
} >million.pcap
nfa-eval million.pcap <sprobe.ba >summary 2>stderr
megabytes=$(quotient "$(value_of bytes <summary)" 1000000 1)
echo "$(value_of packets <summary) packets, $megabytes MB; load $(cut -d ' ' -f 1 /proc/loadavg)"

{
    row set engine cold unseen million matches left_out cold_ratio unseen_ratio million_ratio
    for set in "${sets[@]}"; do
        scan-rates "$CORPUS/rules/$set.pcre" "$set.ba" "$train" "$test" $passes |
            awk -v set="$set" 'NR == 1 { split($0, rival) } {
                printf "%s\t%s\t%.2f\t%.2f\t%.2f\n", set, $0, $2 / rival[2], $3 / rival[3],
                    $4 / rival[4] }'
    done
} | table scanners "The scan alone, from memory, on one core, and its ratio to Hyperscan"

{
    row set tool cold_ms one_core ratio two_cores speedup memory_mb
    for set in "${sets[@]}"; do
        rival=$(awk -v set="$set" '$1 == set && $2 == "hyperscan" { print $5 }' "$RESULTS/scanners.tsv")
        for tool in nfa-match nfa-label; do
            timed 5 "$set.ba" $tool "$train"
            cold=$seconds
            timed 5 "$set.ba" $tool -j 2 million.pcap
            two=$seconds
            timed 5 "$set.ba" $tool million.pcap
            rate=$(quotient "$megabytes" "$seconds" 0)
            row "$set" $tool "$(quotient "$cold" 0.001 0)" "$rate" "$(quotient "$rate" "$rival" 2)" \
                "$(quotient "$megabytes" "$two" 0)" "$(quotient "$seconds" "$two" 2)" "$peak"
        done
    done
} | table tools "Whole tools by the clock: train.pcap once, then a million packets from a file"

# scaling NAME NFA SMALL LARGE...
scaling() {
    timed 1 "$2" nfa-label "$3"
    local small=("$seconds" "$peak")
    timed 1 "$2" nfa-label "${@:4}"
    row "$1" "${small[@]}" "$seconds" "$peak"
}
echo '/a[a-z]{24}0/' >endless.pcre
re2nfa endless.pcre >endless.ba 2>stderr
scan-noise noise-1.pcap 10 ab
scan-noise noise-10.pcap 100 ab
{
    row case seconds memory_mb seconds_10x memory_mb_10x
    scaling l7-all l7-all.ba million.pcap million.pcap{,,,,,,,,,}
    scaling endless endless.ba noise-{1,10}.pcap
    timed 1 community.ba nfa-label million.pcap
    row community "$seconds" "$peak" - -
} | table scaling "nfa-label on one core, and with ten times the traffic: a million packets, or 10 MB for endless"
