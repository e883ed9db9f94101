#!/usr/bin/env bash
# The tables of docs/results.md, as Markdown, and its plots. Yosys takes over an hour the first
# time. Its results are kept by content, so a run that was stopped goes on where it was. After
# SYNTH_SECONDS, if that is set, costs that are not known yet stay estimates and are marked so.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
# shellcheck source=tests/support/markdown.bash
source "$ROOT/tests/support/markdown.bash"
shopt -s inherit_errexit
RESULTS=${RESULTS:-$BUILD/bench/luts}
mkdir -p "$RESULTS/cache"

read -ra sets <<<"${SETS:-sprobe pop3 backdoor spyware l7-all}"
train=$CORPUS/traffic/train.pcap
test=$CORPUS/traffic/test.pcap
device_luts=737000
goals=(precise 4 17) # percent of the traffic

quietly() {
    "$@" 2>log || fail "$*: $(cat log)"
}

# plan SET METHOD RATE GOAL OPTION...: writes plan.tsv, or returns 1 if there is no such plan.
plan() {
    local frontier=$1-$2.tsv options=(--rate "$3" "${@:5}") status=0
    [[ $4 == precise ]] || options+=(--max-output $(($3 * $4 / 100)))
    # The paper's model knows no bursts, and its narrow lanes are not held to them.
    [[ $2 == best ]] || options+=(--max-delay 0)
    ((SECONDS >= ${SYNTH_SECONDS:-SECONDS + 1})) || options+=(--synth --cache "$RESULTS/cache")
    stage-opt "${options[@]}" --save-frontier "$frontier" "$frontier" >plan.tsv 2>log || status=$?
    ((status <= 1)) || fail "$(cat log)"
    return $status
}

# over_stages PROGRAM: runs awk over the rows of plan.tsv, with cell["luts"] and so on.
over_stages() {
    awk -F '\t' '/^#/ { next } $1 == "stage" { split($0, names); next }
        { for (i in names) cell[names[i]] = $i }'"$1" plan.tsv
}

planned_luts() {
    over_stages '{ sum += cell["stage_luts"]; if (cell["lut_source"] != "yosys") mark = " est." }
        END { printf (sum < 1e5 ? "%.1fk%s" : "%.0fk%s"), sum / 1000, mark }'
}

planned_flip_flops() {
    over_stages '{ sum += cell["flip_flops"] * cell["engines"] * cell["lanes"] }
        END { printf "%.1fk", sum / 1000 }'
}

# Builds plan.tsv in the folder `design`, and tells whether that carries test.pcap.
carries_test() {
    local status=0
    quietly nfa2vhdl -o design --train "$train" <plan.tsv
    nfa-check design "$test" >load 2>log || status=$?
    ((status <= 1)) || fail "$(cat log)"
    return $status
}

# The chain of plan.tsv on test.pcap. Fails if it loses a packet.
evaluate() {
    local stages
    mapfile -t stages < <(over_stages '{ print cell["nfa"] }')
    quietly nfa-eval --exact "$1.ba" "${stages[@]/#/--chain=}" "$test" <"${stages[-1]}"
}

# cell SET METHOD RATE GOAL OPTION...
cell() {
    plan "$@" || { echo none && return; }
    planned_luts
    carries_test || printf '!'
    [[ $4 == precise ]] || evaluate "$1" | value_of byte_share |
        awk -v goal="$4" '100 * $1 > goal { printf "+" }'
}

# stage_table METHOD GOAL TITLE
stage_table() {
    local set rate stages cells
    table "$3" Set Gbps '1 stage' '2 stages' '3 stages' '4 stages'
    for set in "${sets[@]}"; do
        plan "$set" "$1" 100 "$2" || { row "$set" any none none none none && continue; }
        for rate in 100 200 400; do
            cells=()
            for stages in 1 2 3 4; do
                cells+=("$(cell "$set" "$1" "$rate" "$2" --min-stages "$stages" --stages "$stages")")
            done
            row "$set" "$rate" "${cells[@]}"
        done
    done
}

stage_tables() {
    stage_table "$1" precise "$2, precise"
    for goal in "${goals[@]:1}"; do
        stage_table "$1" "$goal" "$2, at most $goal% of the traffic"
    done
}

# What Yosys makes of all but the matchers of `design`.
synthesise_rest() {
    local known
    known=$RESULTS/cache/rest-$({ yosys -V && cat design/yosys.sh design/rtl/*; } | sha256sum | cut -c1-24)
    if [[ ! -s $known ]] && ((SECONDS < ${SYNTH_SECONDS:-SECONDS + 1})); then
        quietly design/yosys.sh --without-matchers >rest
        mv rest "$known"
    fi
    cat "$known" 2>/dev/null
}

# design_row SET RATE
design_row() {
    local carried=yes mark='' stage matchers others
    plan "$1" best "$2" precise || fail "$(cat log)"
    carries_test || carried=no
    evaluate "$1" >traffic
    for stage in $(over_stages '{ print cell["nfa"] }'); do
        quietly nfa-verify "$1.ba" <"$stage" >proof
    done
    if (($2 > 100)) || ! synthesise_rest >resources; then
        cp design/design.tsv resources
        mark=' est.'
    fi
    matchers=$(value_of matcher_luts <design/design.tsv)
    others=$(value_of other_luts <resources)
    row "$1" "$2" "$(over_stages '{ printf "%s%d x %d bits", comma, cell["engines"] * cell["lanes"],
            cell["lane_bits"]; comma = ", " }')" "$(planned_luts)" \
        "$(planned_flip_flops)" \
        "$(over_stages 'cell["levels"] > most { most = cell["levels"] } END { print most }')" \
        "$(quotient $((matchers + others)) 1000 1)k$mark" "$(value_of bram36 <resources)$mark" \
        "$carried"
}

# simulate SET: the first frames of test.pcap, and the first match of each rule.
simulate() {
    local frames
    mapfile -t frames < <(quietly nfa-match "$test" <"$1.ba" | awk '!seen[$2]++ { print $1 }')
    editcap -r "$test" slice.pcap 1-300 "${frames[@]}"
    quietly nfa2vhdl -o design --train "$train" <plan.tsv
    quietly nfa-sim --stats stats design slice.pcap >verdicts
    (($(value_of matched <stats) > 0)) || fail "nothing in the slice matches $1"
    echo "$(value_of matched <stats) of $(value_of frames <stats)"
}

highest_rate() {
    local rate
    for ((rate = 6400; rate > 0; rate -= 100)); do
        if plan "$1" "$2" "$rate" precise --exact --max-luts "$device_luts"; then
            echo "$rate ($(planned_luts))"
            return
        fi
    done
    echo none
}

# curve SET METHOD: LUTs of an 8-bit lane, precision and acceptance of each candidate.
curve() {
    local nfa luts
    quietly nfa-sweep --method "$2" -o curve "$train" <"$1.ba" >curve.tsv
    awk '$5 == 8 { print $1, $2 }' curve.tsv | sort -k2,2n | while read -r nfa luts; do
        quietly nfa-eval --exact "$1.ba" "$test" <"$nfa" >traffic
        echo "$luts $(value_of ap <traffic) $(value_of prob <traffic)"
    done
}

for set in "${sets[@]}"; do
    quietly re2nfa "$CORPUS/rules/$set.pcre" >"$set.ba"
    for method in best paper; do
        quietly nfa-sweep --method "$method" -o "$set-$method" "$train" <"$set.ba" >"$set-$method.tsv"
    done
done

# The figures that matter most are synthesised first.
for method in best paper; do
    for rate in 100 400; do
        for set in "${sets[@]}"; do
            plan "$set" "$method" "$rate" precise || fail "$(cat log)"
            echo "$set, $method, $rate Gbps: $(planned_luts)" >&2
        done
    done
done

{
    table 'Precise designs' Set Gbps Lanes 'Matcher LUTs' 'Their flip-flops' 'LUT levels' \
        'LUTs in all' BRAM36 'Carries test.pcap'
    for rate in 100 400; do
        for set in "${sets[@]}"; do design_row "$set" "$rate"; done
    done

    table "Against the paper's method, both without a limit on delay" Set Gbps 'Its LUTs' \
        'Its flip-flops' 'Our LUTs' 'Our flip-flops'
    for rate in 100 400; do
        for set in "${sets[@]}"; do
            cells=()
            for method in paper best; do
                cells+=("$(cell "$set" "$method" "$rate" precise --max-delay 0)")
                cells+=("$(planned_flip_flops)")
            done
            row "$set" "$rate" "${cells[@]}"
        done
    done

    table 'Simulated at 100 Gbps: frames that match' Set Precise 'At most 4%' 'At most 17%'
    for set in "${sets[@]}"; do
        cells=()
        for goal in "${goals[@]}"; do
            if plan "$set" best 100 "$goal"; then cells+=("$(simulate "$set")"); else cells+=(none); fi
        done
        row "$set" "${cells[@]}"
    done

    stage_tables best Ours

    table 'The highest rate in 737k LUTs, in Gbps' Set "The paper's method" Ours
    for set in "${sets[@]}"; do
        cells=("$(highest_rate "$set" paper)")
        cells+=("$(highest_rate "$set" best)")
        row "$set" "${cells[@]}"
    done

    stage_tables paper "The paper's method"
} | tee "$RESULTS/tables.md"

methods=(best edge border paper bfs)
for set in "${sets[@]}"; do
    for method in "${methods[@]}"; do curve "$set" "$method" >"$set-$method.dat"; done
done
gnuplot -e "sets = '${sets[*]}'; methods = '${methods[*]}'" "$ROOT/tests/bench/luts.gnuplot" \
    >"$RESULTS/results.svg"
cp ./*-{best,paper}.tsv ./*.dat "$RESULTS"
