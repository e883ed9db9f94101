#!/usr/bin/env bash
# nfa-audit on logs in the engines' formats. tests/corpus/audit.sh runs the engines themselves.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"

# lost COLUMNS ARGUMENT...: those columns of the lost alerts.
lost() {
    expect_status 1 nfa-audit "${@:2}"
    tail -n +2 stdout | cut -f "$1" | tr '\t' ' '
}

# eve SID PROTOCOL SOURCE PORT TARGET PORT
eve() {
    printf '{"timestamp":"2024-01-02T03:04:05.000006+0000","flow_id":%s,"pcap_cnt":4,"event_type":"alert","src_ip":"%s","src_port":%s,"dest_ip":"%s","dest_port":%s,"proto":"%s","alert":{"gid":1,"signature_id":%s,"rev":1,"signature":"a\\tb"}}\n' \
        $RANDOM "$3" "$4" "$5" "$6" "$2" "$1"
}

a=192.0.2.1 b=192.0.2.2
{
    eve 1 TCP $a 1000 $b 80
    eve 1 TCP $a 1000 $b 80
    eve 1 TCP $a 1001 $b 80
    eve 1 UDP $a 1000 $b 80
    echo '{"event_type":"stats","stats":{"bytes":18446744073709551615,"name":"\u0000"}}'
    eve 2 IPv6-ICMP 2001:0db8:0000:0000:0000:0000:0000:0001 0 2001:db8::2 0
    eve 3 TCP 2001:db8::1 5 2001:db8::2 6
} >whole.json
{
    eve 2 IPv6-ICMP 2001:db8::2 0 2001:db8::1 0 | sed 's/"[a-z]*_port":0,//g'
    eve 1 TCP $b 80 $a 1000
    eve 4 TCP $a 1 $b 2
} >filtered.json
wanted="1 tcp $a:1001 $b:80
1 udp $a:1000 $b:80
3 tcp [2001:db8::1]:5 [2001:db8::2]:6"
expect_equal "$wanted" "$(lost 2-5 whole.json filtered.json)"
expect_match '3 of 5 alerts lost; 1 kept but repeated less often; 1 only behind the filter' stderr
expect_equal '2024-01-02T03:04:05.000006+0000 4 1 0 unknown a\x09b' "$(sed -n 2p stdout | cut -f 6-9,12,14 | tr '\t' ' ')"
expect_equal "$a:1000 2 1" "$(lost 4,8,9 --repeats whole.json filtered.json | sed -n 1p)"
expect_equal "$wanted" "$(lost 2-5 <(gzip <whole.json) - < <(zstd <filtered.json))"
expect_equal "$wanted" "$(lost 2-5 <(sed 's/$/\r/' whole.json | iconv -t UTF-16) filtered.json)"
expect_status 0 nfa-audit whole.json whole.json
: >none
expect_status 0 nfa-audit none none
expect_match 'has no alerts, so this shows nothing' stderr

# Snort writes a message as it is, with its quotes, backslashes and commas.
cat >snort.json <<'LOG'
{ "timestamp" : "01/02-03:04:05.000006", "pkt_num" : 4, "proto" : "TCP", "pkt_gen" : "raw", "pkt_len" : 60, "dir" : "C2S", "src_ap" : "192.0.2.1:1000", "dst_ap" : "192.0.2.2:80", "rule" : "1:7:2", "action" : "allow" }
{ "msg" : "C:\x "a", "b" : c", "gid" : 116, "sid" : 8, "proto" : "ICMP", "src_addr" : "192.0.2.1", "dst_addr" : "192.0.2.2" }
LOG
cat >snort.csv <<'LOG'
01/02-03:04:05.000006, 4, TCP, raw, 60, C2S, 192.0.2.1:1000, 192.0.2.2:80, 1:7:2, allow
01/02-03:04:06.000006, 5, UDP, raw, 60, S2C, 2001:db8::1:53, 2001:db8:::1000, 1:9:0, allow
LOG
expect_equal "116 8 icmp $a built-in" "$(lost 1-4,12 snort.json snort.csv)"
expect_equal '9 [2001:db8::1]:53 [2001:db8::]:1000' "$(lost 2,4,5 snort.csv snort.json)"
echo '7, "one, two", 192.0.2.2, 80, 192.0.2.1, 1000, TCP' >custom.csv
fields='sid msg src_addr src_port dst_addr dst_port proto'
expect_equal '7 one, two' "$(lost 2,14 --fields "$fields" custom.csv none)"
expect_status 0 nfa-audit --fields "$fields" custom.csv snort.json
expect_status 0 nfa-audit --separator ' | ' --fields "$fields" <(sed 's/, / | /g' custom.csv) snort.json
expect_status 0 nfa-audit <(echo "${fields// /,}"; cat custom.csv) snort.csv
expect_equal 7 "$(lost 2 --fields sid <(echo 7) none)"
expect_match 'no addresses' stderr

expect_refusal 'custom.csv:1: .* 8 fields, not 10; --fields' nfa-audit custom.csv none
expect_refusal "'ports' is not a field" nfa-audit --fields 'sid ports' custom.csv none
expect_refusal 'must include rule or sid' nfa-audit --fields msg custom.csv none
expect_refusal ":1: '192.0.2.1:65536' is no valid src_ap" nfa-audit <(sed s/:1000/:65536/ snort.csv) none
expect_refusal ':7: not one whole JSON object' nfa-audit <(head -c -9 whole.json) none
expect_refusal 'cut short' nfa-audit <(gzip <whole.json | head -c -9) none
expect_refusal ':1: neither' nfa-audit <(echo '{}') none
expect_refusal 'snort.csv:1: alerts of Snort and of Suricata' nfa-audit whole.json snort.csv
expect_refusal 'a NUL byte' nfa-audit "$ROOT/data/test.pcap" none
expect_refusal 'missing: No such file' nfa-audit none missing
expect_refusal 'go together' nfa-audit --whole none none none
expect_refusal 'snort.csv:1: no columns rule and fate' nfa-audit --build snort.csv none none

# Causes that the rules tell.
printf '%s\t%s\t%s\n' rule fate reason 1 exact '' 2 exact '' '2~7' software 'only flags' 003 decoded '' \
    4 invalid 'bad hex' 5 widened '' >rules.tsv
for sid in 1 2 3 4 5 6 2210044; do eve $sid TCP $a 40000 $b 40001; done >whole.json
eve 5 TCP $a 1 192.0.2.3 2 >moved.json
expect_equal 'unknown software decoded invalid threshold not-in-rules built-in' \
    "$(lost 12 --build rules.tsv whole.json moved.json | xargs)"
mkdir filter
cp rules.tsv filter
echo /x/ | re2nfa - >filter/exact.ba 2>/dev/null
expect_equal 'context software context' "$(lost 12 --build filter whole.json none | sed 3q | xargs)"

# Causes that the captures tell. The flow is in a tunnel, and frames are a second apart.
printf 'eth ip4 udp vxlan eth ip4 %s\t%s\n' tcp-syn '' tcp '' tcp one tcp two tcp three | layered-capture whole.pcap
eve 1 TCP $b 40001 $a 40000 >whole.json
while read -r context frames wanted; do
    IFS=, read -ra ranges <<<"$frames"
    editcap -r whole.pcap passed.pcap "${ranges[@]}"
    expect_equal "$wanted" "$(lost 10-12 --context "$context" --whole whole.pcap --filtered passed.pcap whole.json none)"
done <<'CASES'
flow 1-5 5 5 other-flows
flow 1 5 1 flow-not-passed
packet 4 5 1 handshake-missing
tcp 1,2,4 5 3 context
flow 1-4 5 4 mark-expired
flow 1,4,5 5 3 look-back
CASES
expect_match 'longer by 2.000 s' stdout
expect_equal '5 3' "$(lost 10,11 --whole whole.pcap --filtered passed.pcap <(eve 1 UDP $a 40000 $b 4789) none)"
expect_equal not-in-capture "$(lost 12 --whole whole.pcap --filtered passed.pcap <(eve 1 UDP $a 40000 $b 40001) none)"
