#!/usr/bin/env bash
# Random lists of ports and addresses through real Snort 3 and Suricata: whatever either alerts on,
# the automaton must match. Takes SEEDS, and RULES for each seed.
# shellcheck source=tests/support/shell.bash disable=SC2016,SC2317
source "$(dirname "$0")/../support/shell.bash"

nets='A=10.0.0.0/8 B=[10.1.0.0/16,2001:db8::/32] C=!$A D=[$A,!10.2.0.0/16] E=![10.1.1.1,2001:db9::/48]'
ports='P=3 Q=[2:6,!4] R=!5 S=[$P,7] T=![1,2]'
# shellcheck disable=SC2086 # several words
{
    set -f
    as_lua() { printf '%s\n' "$@" | sed -E 's/(.)=(.*)/\1 = "\2"/; $!s/$/,/'; }
    # Snort defines variables in no fixed order, so there they must not refer to each other.
    echo "ips = {variables = {nets = {$(as_lua ${nets//'$A'/10.0.0.0/8})}, ports = {$(as_lua ${ports//'$P'/3})}}}" >snort.lua
    echo "alert_csv = {file = true, fields = 'sid src_port', separator = ' '}" >>snort.lua
    printf '%%YAML 1.1\n---\noutputs:\n  - fast: {enabled: yes, filename: fast.log}\n' >suricata.yaml
    printf 'unix-command: {enabled: no}\nvars:\n  address-groups: {%s}\n  port-groups: {%s}\n' \
        "$(as_lua $nets | xargs -d '\n' | sed 's/ =/:/g')" \
        "$(as_lua $ports | xargs -d '\n' | sed 's/ =/:/g')" >>suricata.yaml
    set +f
}

# Each rule has a content of its own, and gets a datagram from each probe, whose number is the source
# port. Writes all.rules and sent, and prints the frames for text2pcap. No block has the size of the
# one at 0.0.0.0, or Snort would give both rules one header.
make_trials() {
    awk -v seed="$1" -v rules="${RULES:-600}" '
        function random(limit) { seed = (seed * 48271) % 2147483647; return int(seed / 16) % limit }
        function item(depth, atoms, count,    text, left) {
            text = random(3) == 0 ? (random(8) == 0 ? "!!" : "!") : ""
            if (depth == 3 || random(depth == 0 ? 6 : 3) > (depth == 0 ? 4 : 0))
                return text atoms[1 + random(count)]
            for (left = 1 + random(3); left > 0; left--)
                text = text (text ~ /\[/ ? "," : "[") item(depth + 1, atoms, count)
            return text "]"
        }
        BEGIN {
            blocks = split("10.0.0.0/8 10.0.0.0/16 10.1.0.0/16 10.2.0.0/16 10.1.1.1 11.0.0.0/8 0.0.0.0/6 " \
                "2001:db8::/32 2001:db8::/48 2001:db8:1::/48 2001:db9::/32 $A $B $C $D $E", block, " ")
            ranges = split("1 2 3 4 5 2:4 3:7 1:9 $P $Q $R $S $T", range, " ")
            probes = split("0a000001 0a010001 0a010101 0a020001 0a030001 0b000001 0c000001 " \
                "20010db80000 20010db80001 20010db80002 20010db90000 20010dba0000", probe, " ")
            for (sid = 1; sid <= rules; sid++) {
                printf("alert udp %s any -> any %s (content:\"rule%05d\"; sid:%d;)\n",
                    sid % 2 ? item(0, block, blocks) : "any", sid % 2 ? "any" : item(0, range, ranges),
                    sid, sid) >"all.rules"
                digits = sprintf("%05d", sid)
                gsub(/./, "3&", digits)
                for (n = 1; n <= probes; n++) {
                    frame = length(probe[n]) == 8 ? "0800450000250000000040110000" probe[n] "c0000201" \
                        : "86dd6000000000111140" probe[n] "00000000000000000001" "fd000000000000000000000000000001"
                    frame = "020000000001020000000002" frame sprintf("%04x%04x0011ffff", sid * 16 + n, n)
                    frame = frame "72756c65" digits
                    gsub(/../, " &", frame)
                    print "0000" frame
                    print sid, sid * 16 + n >"sent"
                }
            }
        }'
}

# Each prints "sid source-port" for every alert.
run_snort() {
    cp all.rules loaded.rules
    # Snort gives up at the first port list that leaves no port.
    until snort -c snort.lua -R loaded.rules -T >console 2>&1; do
        sed -En 's/^(ERROR|FATAL): .*loaded\.rules:([0-9]+).*/\2d/p' console >refused
        [[ -s refused ]] || fail "$(tail console)"
        sed -i -f refused loaded.rules
    done
    snort -c snort.lua -R loaded.rules -k none -r trials.pcap -l logs -A alert_csv >console 2>&1 ||
        fail "$(tail console)"
    cat logs/alert_csv.txt
}

run_suricata() {
    suricata -c suricata.yaml -S all.rules -k none --runmode single -r trials.pcap -l logs \
        >console 2>&1 || fail "$(tail console)"
    sed -E 's/.*\[1:([0-9]+):[0-9]+\].*:([0-9]+) -> .*/\1 \2/' logs/fast.log
}

status=0
printf 'engine\tseed\tdatagrams\tmatched\talerts\tlost\n' | tee "$RESULTS/counts.tsv"
for engine in snort:snort.lua suricata:suricata.yaml; do
    if ! command -v "${engine%:*}" >/dev/null; then
        echo "SKIPPED: ${engine%:*}, which is not on the PATH" >&2
        continue
    fi
    for seed in ${SEEDS:-1 2 3}; do
        rm -rf logs && mkdir logs
        make_trials "$seed" | text2pcap -q -F pcap - trials.pcap >/dev/null 2>&1
        "run_${engine%:*}" | sort -u >alerts
        [[ -s alerts ]] || fail "${engine%:*} raised no alert"
        re2nfa --ports --context flow --skip-invalid --vars "${engine#*:}" all.rules 2>/dev/null |
            nfa-match trials.pcap 2>/dev/null |
            awk 'NR == FNR { sid[NR] = $1; sent[NR] = $0; next } $2 == sid[$1] { print sent[$1] }' sent - |
            sort -u >matched
        comm -23 alerts matched >lost
        printf '%s\t' "${engine%:*}" "$seed" "$(wc -l <sent)" "$(wc -l <matched)" "$(wc -l <alerts)" | tee -a "$RESULTS/counts.tsv"
        wc -l <lost | tee -a "$RESULTS/counts.tsv"
        [[ -s lost ]] || continue
        status=1
        awk 'NR == FNR { rule[NR] = $0; next } { print "probe " $2 % 16 ": " rule[$1] }' all.rules lost \
            >"$RESULTS/lost-${engine%:*}-$seed"
    done
done
exit "$status"
