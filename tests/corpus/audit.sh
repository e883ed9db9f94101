#!/usr/bin/env bash
# The recipe of docs/examples/audit.mk with the real engines, and nfa-audit on each log that they write.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
# shellcheck source=tests/support/engines.bash
source "$ROOT/tests/support/engines.bash"

cat >a.rules <<'RULES'
alert tcp any any -> any 7777 (msg:"a \"quoted\", odd\; \\ message"; flow:established,to_server; content:"EVIL"; sid:1; rev:1;)
alert udp any any -> any any (msg:"datagram"; content:"WICKED"; sid:2; rev:1;)
RULES
echo 'alert tcp any any -> any any (content:"harmless"; sid:3;)' | cat a.rules - >traffic.rules
make-conversations --unjudged --rounds 1 --write talk.pcap traffic.rules >/dev/null
printf '%s\tWICKED\n' 'eth ip6 udp' 'eth ip4 udp vxlan eth ip4 udp' | layered-capture other.pcap
mergecap -F pcap -a -w day.pcap talk.pcap other.pcap
mkdir packets
re2nfa --ports --report packets/rules.tsv <(sed -n 1p a.rules) >packets/exact.ba 2>/dev/null

for engine in snort suricata; do
    have_engine $engine || continue
    recipe=(make -sf "$ROOT/docs/examples/audit.mk" "IDS=$engine" "CONFIG=$(engine_config $engine)" RULES=a.rules CAPTURE=day.pcap)
    expect_status 0 "${recipe[@]}"
    expect_match 'nfa-audit: 0 of [45] alerts lost' stderr
    expect_status 2 "${recipe[@]}" FILTER=packets
    expect_match $'^1\t2\tudp\t\\[2001:db8::1\\]:40000\t.*\t1\t0\tnot-in-rules\t.*\tdatagram$' stdout
    [[ $engine == snort ]] || expect_match $'^1\t1\ttcp\t.*\thandshake-missing\t' stdout
    mv audit/whole.json $engine.json
done

have_engine snort || exit 0
every_field=$(snort --help-config alert_csv | sed -En 's/.*alert_csv.fields.*\{(.*)\}/\1/p' | tr -d '|')
while IFS=: read -r logger fields; do
    snort -q -c "$(engine_config snort)" -R a.rules -r day.pcap -k none -A "$logger" \
        --lua "$logger = { ${fields:+fields = \"$fields\"} }" >log
    options=()
    [[ $logger == alert_json || -z $fields ]] || options=(--fields "$fields")
    expect_status 0 nfa-audit --repeats "${options[@]}" log snort.json
    expect_match '0 of [45] alerts lost; 0 kept .*; 0 only' stderr
done <<LOGGERS
alert_json:
alert_json:$every_field
alert_csv:
alert_csv:$every_field
alert_csv:msg sid dst_port dst_addr src_port src_addr proto
LOGGERS
