#!/usr/bin/env bash
# The figures of docs/alerts.md: what real Snort 3 and Suricata lose behind the exact filter.
# SURICATA_VERIFY names a checkout of that test suite, CONTEXTS the contexts to try, and PARTS which of
# community, et-open and suite.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
# shellcheck source=tests/support/markdown.bash
source "$ROOT/tests/support/markdown.bash"
# shellcheck source=tests/support/engines.bash
source "$ROOT/tests/support/engines.bash"
RESULTS=${RESULTS:-$BUILD/bench/alerts}
read -ra contexts <<<"${CONTEXTS:-packet tcp flow}"
parts=${PARTS:-community et-open suite}
left_alone='fuzz|crash|security|cve|evader|evasion'
mkdir -p "$RESULTS"
: >totals
: >losses

frames_and_bytes() {
    capinfos -TrMcd "$1" | cut -f 2,3
}

# compile ENGINE RULES CONTEXT
compile() {
    re2nfa --ports --context "$3" --vars "$(engine_config "$1")" --skip-invalid --report "$3.tsv" \
        "$2" >"$3.ba" 2>messages || fail "re2nfa: $(cat messages)"
}

# rules_for CONTEXT RULES LOG: loading a large set takes minutes. So outside flow context, a run behind
# the filter has only the rules that alert on the whole capture, and those that can bear on others.
rules_for() {
    if [[ $1 == flow ]] || (($(wc -l <"$2") < 10000)); then
        echo "$2"
        return
    fi
    { jq -r '"sid:\(.alert.signature_id);"' "$3" | sort -u; printf '%s\n' bits: flowint: 'pass '; } |
        grep -Ff - "$2" >alerting.rules
    echo alerting.rules
}

# audit GROUP NAME CONTEXT ENGINE RULES CAPTURE [OPTION...]: adds to the files totals and losses.
audit() {
    local group=$1 name=$2 context=$3 capture=$6 whole filtered frames bytes passed passed_bytes
    whole=$(run_engine "${@:4}")
    nfa-match --write passed.pcap "$capture" <"$context.ba" >/dev/null 2>messages || fail "$(cat messages)"
    read -r frames bytes < <(frames_and_bytes "$capture")
    read -r passed passed_bytes < <(frames_and_bytes passed.pcap)
    case $passed in
    "$frames") filtered=$whole ;;
    0) filtered=/dev/null ;;
    *) filtered=$(run_engine "$4" "$(rules_for "$context" "$5" "$whole")" passed.pcap "${@:7}") ;;
    esac
    nfa-audit --build "$context.tsv" --context "$context" --whole "$capture" --filtered passed.pcap \
        "$whole" "$filtered" >lost 2>summary || [[ $? == 1 ]] || fail "$(cat summary)"
    printf '%s\t' "$group" "$context" "$bytes" "$passed_bytes" >>totals
    sed -En 's/.* ([0-9]+) of ([0-9]+) alerts lost.*/\2\t\1/p' summary >>totals
    awk -v lead="$group\t$name\t$context\t" 'NR > 1 { print lead $0 }' lost >>losses
}

# audit_corpus ENGINE TITLE RULES
audit_corpus() {
    have_engine "$1" || return 0
    local context name
    for context in "${contexts[@]}"; do
        compile "$1" "$3" "$context"
        for name in train test; do
            audit "$2, $name.pcap" $name.pcap "$context" "$1" "$3" "$CORPUS/traffic/$name.pcap"
        done
    done
}

# Of the tests that are about alerts and not for a later release, the rules and capture run
# in the stock configuration, with only the test's stream and parser settings. None of its commands,
# scripts, data sets or outputs is used.
audit_test() {
    local folder=$1 named context settings whole rules=("$1"/*.rules) captures=("$1"/*.pcap "$1"/*.pcapng)
    named=$(sed -En 's/^pcap: *"?([^" ]+).*/\1/p' "$folder/test.yaml")
    [[ -z $named ]] || captures=("$folder/$named")
    if ((${#rules[@]} != 1 || ${#captures[@]} != 1)) || [[ ! -f ${captures[0]} ]] ||
        grep -Eiq "$left_alone" <<<"${captures[0]#"$SURICATA_VERIFY"}" - "$folder"/README* ||
        grep -Eq '^(command|setup|skip|exit-code):' "$folder/test.yaml" ||
        grep -Eq '[ ;(](lua[a-z]*|data(set|rep)|iprep|file(md5|sha1|sha256)) *:' "${rules[0]}"; then
        return 0
    fi
    if ! frames_and_bytes "${captures[0]}" >/dev/null 2>&1; then
        echo "SKIPPED: ${captures[0]} is damaged" >&2
        return 0
    fi
    mapfile -t settings < <(grep -Eo -- '--set[ =]"?(stream|app-layer)\.[a-z0-9.-]+=[a-z0-9]+' "$folder/test.yaml" |
        sed -E 's/--set[ =]"?/--set=/')
    set -- suricata "${rules[0]}" "${captures[0]}" --init-errors-fatal "${settings[@]}"
    whole=$(run_engine "$@" 2>/dev/null) && [[ -s $whole ]] || return 0
    for context in "${contexts[@]}"; do
        compile suricata "${rules[0]}" "$context"
        audit 'Suricata, suricata-verify' "${folder#"$SURICATA_VERIFY"/tests/}" "$context" "$@"
    done
}

[[ $parts != *community* ]] || audit_corpus snort 'Snort, community' "$CORPUS/rules/snort3-community.rules"
[[ $parts != *et-open* ]] || audit_corpus suricata 'Suricata, ET Open' "$CORPUS/rules/large/et-open.rules"
if [[ $parts == *suite* && ! -d ${SURICATA_VERIFY:-}/tests ]]; then
    echo "SKIPPED: suricata-verify; set SURICATA_VERIFY to the absolute path of a checkout" >&2
elif [[ $parts == *suite* ]] && have_engine suricata; then
    shopt -s nullglob
    release=$(engine_version suricata)
    mapfile -t tests < <(cd "$SURICATA_VERIFY" && find tests -name test.yaml | grep -Eiv "$left_alone" |
        xargs grep -li alert | xargs grep -LE "min-version: *\"?($(seq -s '|' $((${release%%.*} + 1)) 30))" | sort)
    for test in "${tests[@]}"; do
        audit_test "$SURICATA_VERIFY/${test%/*}"
    done
fi

cp losses "$RESULTS/losses.tsv"
{
    table 'Alerts' 'Engine, rules, traffic' Context Captures Alerts Lost 'Bytes passed'
    awk -F '\t' '!(($1, $2) in runs) { order[++count] = $1 SUBSEP $2 }
        { key = $1 SUBSEP $2; runs[key]++; bytes[key] += $3; passed[key] += $4; alerts[key] += $5; lost[key] += $6 }
        END {
            for (i = 1; i <= count; i++) {
                split(key = order[i], name, SUBSEP)
                printf "| %s | %s | %d | %d | %d (%.1f%%) | %.1f%% |\n", name[1], name[2], runs[key], alerts[key],
                    lost[key], alerts[key] ? 100 * lost[key] / alerts[key] : 0, 100 * passed[key] / bytes[key]
            }
        }' totals | sort -st '|' -k 2,2
    table 'Causes' Context Cause Alerts
    cut -f 3,15 losses | sort | uniq -c | while read -r count context cause; do row "$context" "$cause" "$count"; done
    table 'Lost in flow context' 'Engine, rules, traffic' Capture Sid Cause Detail
    awk -F '\t' '$3 == "flow" { printf "| %s | %s | %s | %s | %s |\n", $1, $2, $5, $15, $16 }' losses
} | tee "$RESULTS/alerts.md"
