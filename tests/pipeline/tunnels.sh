#!/usr/bin/env bash
# No match is lost inside or outside a tunnel, or where an IDS starts the payload elsewhere.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"

# passing RULES CAPTURE [OPTION...]: how many frames pass; the verdict lines are left in stdout.
passing() {
    re2nfa --ports "$1" >rules.ba 2>/dev/null
    expect_status 0 nfa-match "${@:2}" --write passed.pcap <rules.ba
    list-payloads passed.pcap 2>/dev/null | wc -l
}

echo 'alert tcp any any -> any 40001 (content:"EVIL"; depth:4; sid:1;)' >inner.rules
for tunnel in 'vxlan eth' 'geneve eth' geneve teredo teredo-long gtp gtp0 gtp-extended; do
    for udp in udp udp-back; do
        printf "eth ip4 $udp $tunnel ip6 tcp\t%s\n" EVIL good
    done
done | layered-capture tunnels.pcap
expect_equal 32 "$(passing inner.rules tunnels.pcap)"
[[ ! -s stdout ]] || fail "a closed tunnel has verdicts for its inner packet"
expect_equal 16 "$(passing inner.rules tunnels.pcap --udp-tunnels)"
expect_equal "$(seq 1 2 31)" "$(cut -f 1 stdout)"

# The outer payload has the same verdicts whether the tunnel is opened or not.
echo 'alert udp any any -> any 4789 (content:"|08 00 00 00|"; depth:4; sid:2;)' >outer.rules
expect_equal 32 "$(passing outer.rules tunnels.pcap)"
expect_equal $'1\t2\n2\t2' "$(cat stdout)"
expect_equal 2 "$(passing outer.rules tunnels.pcap --udp-tunnels)"
expect_equal $'1\t2\n2\t2' "$(cat stdout)"
cat inner.rules outer.rules >both.rules
expect_equal 17 "$(passing both.rules tunnels.pcap --udp-tunnels -j 2)"
expect_equal $'1\t1\n1\t2\n2\t2\n3\t1' "$(head -n 4 stdout)"

# Snort runs ip rules on all that follows each IP header. Such a match passes, but is not listed.
printf '%s\tgood\n' 'eth ip4 gre ip6 tcp' 'eth ip4 gre ip4 tcp' 'eth ip6 ah tcp' | layered-capture gre.pcap
printf '%s\n' '/^\x00\x00\x86\xdd/' '/^\x06\x02\x00\x00/' >outer.pcre
expect_equal 2 "$(passing outer.pcre gre.pcap)"
[[ ! -s stdout ]] || fail "headers are listed as payloads"
expect_equal 0 "$(passing inner.rules gre.pcap)"

printf '%s\tEVIL\n' 'eth ip4 udp port-8472 eth ip4 tcp' 'eth ip6 udp-back port-8472 eth ip4 tcp' \
    'eth ip4 udp vxlan eth ip4 udp port-8472 eth ip4 tcp' 'eth ip4 udp' | layered-capture named.pcap
expect_equal 0 "$(passing inner.rules named.pcap --udp-tunnels)"
expect_equal 3 "$(passing inner.rules named.pcap --tunnel-port 1 --tunnel-port 8472)"
expect_equal 3 "$(passing inner.rules named.pcap --tunnel-port 8472 --udp-tunnels)"
for port in 0 65536 8472,8473 vxlan; do
    expect_refusal "one port from 1 to 65535, not '$port'" nfa-match --tunnel-port $port named.pcap <rules.ba
done

printf '%s\tgood\n' 'eth ip4 udp-too-short' 'eth ip4 icmp-time' 'eth ip6 icmp6-router' \
    'eth ip4 sctp chunk' 'eth ip4 icmp' 'eth ip6 icmp6' | layered-capture elsewhere.pcap
expect_equal 4 "$(passing inner.rules elsewhere.pcap)"

printf '%s\tEVIL\n' 'nflog4 ip4 tcp' 'nflog6-big ip6 tcp' 'nflog4 ip4 udp' | layered-capture nflog.pcap
expect_equal 2 "$(passing inner.rules nflog.pcap)"
expect_equal '1 2' "$(cut -f 1 stdout | xargs)"
[[ ! -s stderr ]] || fail "$(cat stderr)"

printf '%s\tEVIL\n' wifi wifi ppi-wifi 'ppi eth ip4 udp' 'null4 ip4 udp' | layered-capture radio.pcapng
expect_equal 3 "$(passing inner.rules radio.pcapng)"
expect_equal 'radio.pcapng: warning: cannot read link type 105 (IEEE802_11); its frames pass unchecked
radio.pcapng: warning: cannot read link type 127 (IEEE802_11_RADIO); its frames pass unchecked' \
    "$(sed -n '/link type/s/^nfa-match: //p' stderr)"
