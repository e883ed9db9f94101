#!/usr/bin/env bash
# Small rule files and captures on which an engine alerts. For each, cases.tsv gives the arguments of
# re2nfa, the frames that must pass and those that must not, whether the rule may be left to
# software, and how we know.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"

cases=$ROOT/tests/fixtures/cases

# frames CAPTURE: the records of a little-endian pcap in hexadecimal, one a line.
frames() {
    local hex length
    hex=$(od -An -v -tx1 -j 24 "$1" | tr -d ' \n')
    while [[ $hex ]]; do
        length=$((2 * (16 + 16#${hex:18:2}${hex:16:2})))
        echo "${hex:0:length}"
        hex=${hex:length}
    done
}

# fault NAME ARGUMENTS PASS DROP SOFTWARE: prints what is wrong, if anything.
fault() {
    local sent number
    # shellcheck disable=SC2086 # several words
    (cd "$cases/$1" && re2nfa --report "$SCRATCH/report.tsv" $2) >exact.ba 2>stderr || { head -n 1 stderr && return; }
    if cut -f 2 report.tsv | grep -qx software; then
        [[ $5 == allowed ]] || echo 'left to software'
        return
    fi
    nfa-match --write kept.pcap "$cases/$1/capture.pcap" <exact.ba >/dev/null 2>stderr || { head -n 1 stderr && return; }
    mapfile -t sent < <(frames "$cases/$1/capture.pcap")
    frames kept.pcap >kept
    for number in $(if [[ $3 == all ]]; then seq "${#sent[@]}"; else echo "${3//,/ }"; fi); do
        grep -qxF "${sent[number - 1]}" kept || echo "frame $number is dropped"
    done
    for number in ${4//,/ }; do
        ! grep -qxF "${sent[number - 1]}" kept || echo "frame $number passes"
    done
}

while IFS='|' read -r name arguments pass drop software _; do
    why=$(fault "$name" "$arguments" "$pass" "$drop" "$software")
    [[ -z $why ]] || echo "$name: ${why//$'\n'/, }"
done < <(tail -n +2 "$cases/cases.tsv" | tr '\t' '|') >faults
expect_equal '' "$(cat faults)"
