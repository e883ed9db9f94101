#!/usr/bin/env bash
# Random rules and flows through real Snort 3 and Suricata: whatever they alert on, the rule's
# automaton must match in a frame of that flow. Takes SEEDS, RULES for each seed, and ENGINES.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"

PATIENCE=${PATIENCE:-600} # seconds; some rules send an engine into an endless loop

cat >snort.lua <<'END'
stream, stream_tcp, stream_udp, stream_icmp, http_inspect = {}, {}, {}, {}, {}
wizard = { spells = { { service = 'http', proto = 'tcp', to_server = { 'POST' } } } }
alert_csv = { file = true, fields = 'sid src_addr', separator = ' ' }
END
cat >suricata.yaml <<'END'
%YAML 1.1
---
outputs:
  - fast: { enabled: yes, filename: fast.log }
unix-command: { enabled: no }
detect: { inspection-recursion-limit: 3000 }
mpm-algo: ac # with Hyperscan, one rule that cannot match stops it from starting
END

# Each of these leaves the rules that the engine loads in loaded.rules, and prints "sid client".
run_snort3() {
    snort -c snort.lua -R all.rules -T >console 2>&1 || true
    sed -En 's/^ERROR: .*all\.rules:([0-9]+).*/\1d/p' console | sed -f - all.rules >loaded.rules
    timeout -s KILL "$PATIENCE" \
        snort -c snort.lua -R loaded.rules -k none -r trials.pcap -l logs -A alert_csv >console 2>&1 ||
        fail "$(tail console)"
    cat logs/alert_csv.txt
}

run_suricata() {
    timeout -s KILL "$PATIENCE" \
        suricata -c suricata.yaml -S all.rules -k none --runmode single -r trials.pcap -l logs \
        >console 2>&1 || fail "$(tail console)"
    sed -En 's/.*error parsing signature .* at line ([0-9]+).*/\1d/p' console |
        sed -f - all.rules >loaded.rules
    sed -E 's/.*\[1:([0-9]+):[0-9]+\].*\} ([0-9.]+).*/\1 \2/' logs/fast.log
}

# judge OPTION...: prints a row of counts, and leaves the alerts without a match in the file lost.
judge() {
    re2nfa --ports --report fates.tsv "$@" loaded.rules >exact.ba 2>console || fail "$(cat console)"
    nfa-match trials.pcap <exact.ba >matches.tsv 2>console || fail "$(cat console)"
    awk -v OFS='\t' '
        BEGIN { printf "" >"lost" }
        FILENAME == "fates.tsv" { if (FNR > 1) { fate[$1] = $2; rules++ }; next }
        FILENAME == "clients.tsv" { client[$1] = $2; next }
        FILENAME == "alerts" { alert[$1 " " $2] = $1; next }
        { matched[$2 " " client[$1]] = 1 }
        END {
            for (key in alert) {
                if (fate[alert[key]] == "software") { software++; continue }
                judged++
                alerting += !seen[alert[key]]++
                if (!(key in matched)) { lost++; print key >"lost" }
            }
            print rules, alerting + 0, judged + 0, software + 0, lost + 0
        }' fates.tsv clients.tsv alerts matches.tsv
}

status=0
printf 'engine\tseed\toptions\trules\talerting\talerts\tin_software\tlost\n' | tee "$RESULTS/counts.tsv"
for engine in ${ENGINES:-snort3 suricata}; do
    if ! command -v "${engine%3}" >/dev/null; then
        echo "${engine%3} is not on the PATH, so nothing was compared with it" >&2
        continue
    fi
    for seed in ${SEEDS:-1 2 3 4 5}; do
        rm -rf logs && mkdir logs
        rule-trials "$engine" "$seed" "${RULES:-1000}" all.rules trials.pcap >clients.tsv
        if [[ $engine == snort3 ]]; then run_snort3; else run_suricata; fi >alerts
        [[ -s alerts ]] || fail "$engine raised no alert"
        for options in '--dialect any' '--rule-states 12' "--dialect $engine --rule-states 2000"; do
            # shellcheck disable=SC2086 # several words
            counts=$(judge $options)
            printf '%s\t%s\t%s\t%s\n' "$engine" "$seed" "$options" "$counts" | tee -a "$RESULTS/counts.tsv"
            [[ -s lost ]] || continue
            status=1
            mkdir -p "$RESULTS/$engine-$seed"
            cp loaded.rules trials.pcap "$RESULTS/$engine-$seed"
            sort -n lost >"$RESULTS/$engine-$seed/lost${options// /}"
        done
    done
done
exit "$status"
