#!/usr/bin/env bash
# Conversations made from real rules, with Snort 3 and Suricata as the judges: each one that its own
# rule alerts on must pass a flow filter made from that rule alone, and each one that any rule alerts
# on must pass the filter of them all. RULES, ROUNDS and SEED set the sample; missed.tsv lists the misses.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
# shellcheck source=tests/support/markdown.bash
source "$ROOT/tests/support/markdown.bash"
# shellcheck source=tests/support/engines.bash
source "$ROOT/tests/support/engines.bash"
RESULTS=${RESULTS:-$BUILD/bench/conversations}
mkdir -p "$RESULTS"
: >judged

# The draw favours rules with a rare combination of buffers, which would else be left out.
sample() {
    awk -v seed="${SEED:-1}" '/^alert/ {
        kind = $2
        for (rest = $0; match(rest, / (http|tls|dns|file)[._][a-z_.]+[;:]/); rest = substr(rest, RSTART + RLENGTH))
            kind = kind substr(rest, RSTART, RLENGTH)
        line[NR] = $0; kind_of[NR] = kind; size[kind]++
    } END {
        for (i in line)
            printf "%.9f\t%d\t%s\n", (i * 7919 + seed * 104729) % 10007 * sqrt(size[kind_of[i]]), i, line[i]
    }' "$1" | sort -k 1,1g -k 2,2n | awk -v most="${RULES:-2000}" 'NR <= most' | sort -k 2,2n | cut -f 3-
}

# judge ENGINE RULES [OPTION...]: adds "engine, a line of make-conversations, whether its own rule
# alerts, what the whole filter does to it if any rule alerts" to the file judged.
judge() {
    local engine=$1 config log
    have_engine "$engine" || return 0
    config=$(engine_config "$engine")
    sample "$2" >"$RESULTS/$engine.rules"
    set -- --rounds "${ROUNDS:-10}" --seed "${SEED:-1}" "${@:3}" "$RESULTS/$engine.rules"
    make-conversations --vars "$config" --write "$RESULTS/$engine.pcap" "$@" >made 2>"$RESULTS/$engine.skipped"
    log=$(run_engine "$engine" "$RESULTS/$engine.rules" "$RESULTS/$engine.pcap")

    re2nfa --ports --context flow --vars "$config" "$RESULTS/$engine.rules" 2>/dev/null >all.ba
    nfa-match --write passed.pcap "$RESULTS/$engine.pcap" <all.ba >/dev/null 2>&1
    { nfa-audit --whole "$RESULTS/$engine.pcap" --filtered passed.pcap "$log" /dev/null 2>/dev/null || [[ $? == 1 ]]; } |
        cut -f 2,4,5,10,11 >alerts
    awk -F '\t' -v OFS='\t' -v engine="$engine" 'NR == FNR {
        own[$1, $2, $3] = own[$1, $3, $2] = 1
        whole[$2, $3] = whole[$3, $2] = $4 == $5 ? "passes" : "dropped"
        next
    } { print engine, $0, ($1, $2, $3) in own, ($2, $3) in whole ? whole[$2, $3] : "" }' alerts made >>judged
}

judge snort "$CORPUS/rules/snort3-community.rules" --snort3
judge suricata "$CORPUS/rules/large/et-open.rules"

cp judged "$RESULTS/judged.tsv"
awk -F '\t' '($9 && $8 == "dropped") || $10 == "dropped"' judged >"$RESULTS/missed.tsv"
{
    table Engines Engine Rules 'Rules that alert' Conversations 'Alerts of the own rule' 'Missed, rule alone' \
        'Alerts of any rule' 'Missed, all rules'
    awk -F '\t' '{
        rules[$1] += !seen[$1, $2]++; made[$1]++; own[$1] += $9; any[$1] += $10 != ""
        if ($9) { alerting[$1] += !alerted[$1, $2]++; missed[$1] += $8 == "dropped" }
        dropped[$1] += $10 == "dropped"
    } END {
        for (e in made)
            printf "| %s | %d | %d | %d | %d | %d | %d | %d |\n", e, rules[e], alerting[e], made[e], own[e], missed[e], any[e], dropped[e]
    }' judged | sort
    table 'By way of encoding or cutting' Way 'Snort alerts' 'Suricata alerts' Missed
    awk -F '\t' '{
        for (i = split($7, ways, ","); i > 0; i--) {
            alerts[ways[i], $1] += $9; missed[ways[i]] += $9 && $8 == "dropped"
        }
    } END {
        for (way in missed) printf "| %s | %d | %d | %d |\n", way, alerts[way, "snort"], alerts[way, "suricata"], missed[way]
    }' judged | sort
} | tee "$RESULTS/conversations.md"
[[ ! -s $RESULTS/missed.tsv ]] || fail "conversations that alert are dropped; see $RESULTS/missed.tsv"
