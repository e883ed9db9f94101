#!/usr/bin/env bash
# Which rules go where: disable.conf, and what the software file needs to run alone.
# shellcheck source=tests/support/shell.bash disable=SC2016
source "$(dirname "$0")/../support/shell.bash"

rule() { echo "alert tcp any any -> any any (content:\"word$1\"; ${2:-} sid:$1;)"; }
with_fate() { awk -F '\t' -v fate="$1" '$2 == fate { print $1 }' report.tsv | xargs; }
# expect_disabled IDS LINE...
expect_disabled() {
    printf '%s\n' "${@:2}" >disable.conf
    expect_status 0 re2nfa --report report.tsv --disable disable.conf set.tar
    expect_equal "$1" "$(with_fate disabled)"
    expect_match ", $(wc -w <<<"$1") disabled; " stderr
}

mkdir rules
{ rule 1 'msg:"HeartBleed"; rev:2;' && rule 2 'gid:3; metadata:a b, Deployment  Perimeter;'; } >rules/et-dos.rules
{ rule 3 'msg:"MS08-067";' && rule 4 'metadata:deployment perimeter too;'; } >rules/et-web.rules
tar -cf set.tar rules
expect_disabled '1 3' '# note' '' ' 1 # why' 1:3 2
expect_match '^re2nfa: disable.conf:5: this line matches no rule$' stderr
expect_match $'^3\tdisabled\t0\tMS08-067\tdisabled by disable.conf:4$' report.tsv
expect_equal 2 "$(nfa-info <stdout | value_of rules)"
expect_disabled '1 2 4' '1:1:2, 3:2,4' 1:3:1
expect_disabled '1 3' re:heartbleed 're: MS(0[7-9]|10)-\d+'
expect_disabled 4 're:^alert.*sid:4;\)$'
expect_disabled 2 'metadata: deployment perimeter'
for line in group:et-dos 'group: *dos.rules' et-dos.rules 'filename:rules/*d?s*'; do
    expect_disabled '1 2' "$line"
done
expect_disabled '1 2 3 4' '*'
expect_disabled '' filename:et-dos.rules group:dos
for line in 1,x 1-4 're:(' 're:(o)r\1?' 're:\hsid' 're:[[:alpha:]]' metadata:a; do
    expect_disabled '' "$line"
    expect_match '^re2nfa: disable.conf:1: .*this line disables nothing$' stderr
done

# suricata-update runs a disabled or commented rule all the same if another needs its flowbit.
{
    rule 1 'flowbits:isset,a|b; xbits:isset,x,track ip_src;'
    rule 2 'flowbits:set,b; flowbits:isnotset,c;'
    echo "# $(rule 3 'flowbits:set,c;')"
    echo "#$(rule 4 'flowbits:set,d;')"
    rule 5 'flowbits:isset,d; flowbits:set,e;'
    rule 6 'xbits:set,x,track ip_src;'
    rule 7 'content:"|x|";'
} >bits.rules
echo 2,5,6,7 >disable.conf
expect_status 0 re2nfa --report report.tsv --disable disable.conf bits.rules
expect_equal '5 6 7/1 2 3' "$(with_fate disabled)/$(with_fate widened)"
expect_match $'^3\t.*commented out, but sets a flowbit that is read' report.tsv

{
    rule 1 'flowbits:set,a; flowint:count,>,limit;'
    rule 2 'flowint:count,+,1; flowbits:noalert;'
    rule 3 'flowint:limit,=,3; xbits:isset,x,track ip_src;'
    rule 4 'hostbits:set,x,src; noalert;'
    rule 5 'flowbits:set,count; flowbits:isset,a; xbits:set,a,track ip_src;'
    echo 'alert tcp any any -> any any (flags:R; flowbits:isset,a; sid:6;)'
    rule 7 'content:"|x|"; flowbits:isset,b;'
    rule 8 'flowbits:set,b;'
    echo 'not a rule'
} >chain.rules
expect_status 0 re2nfa --skip-invalid --software rest.rules chain.rules
expect_match 'invalid rules are left to software too' stderr
expect_equal 3 "$(nfa-info <stdout | value_of software_rules)"
expect_equal "$(sed '5d; 9d; /sid:[138];/s/)$/ flowbits:noalert;)/' chain.rules)" "$(grep -v '^#' rest.rules)"
expect_match '^# not a rule$' rest.rules
if command -v suricata >/dev/null; then
    grep -v 'sid:7;' rest.rules >valid.rules
    printf '%%YAML 1.1\n---\nvars:\n  address-groups:\n    HOME_NET: any\n' >suricata.yaml
    expect_status 0 suricata -T -c suricata.yaml -l . -S valid.rules
else
    echo 'SKIPPED: loading the software file, as suricata is not on the PATH' >&2
fi

{
    rule 1 'pcre:"/(x)/, flow:name"; noalert;'
    rule 2 'flowbits:noalert;'
    echo 'alert tcp any any -> any any (flowvar:name,x; sid:3;)'
} >captures.rules
re2nfa --software rest.rules captures.rules >/dev/null 2>&1
expect_equal "$(sed 2d captures.rules)" "$(grep -v '^#' rest.rules)"
sed -i 's/flowvar:name,x/lua:any.lua/' captures.rules
re2nfa --software rest.rules captures.rules >/dev/null 2>&1
expect_equal "$(sed 2d captures.rules)" "$(grep -v '^#' rest.rules)"

# Variables and continued strings reach the engine as they were written.
printf 'portvar P [1,2]\nalert tcp any any -> any $P (content:"a\\\n  b"; http_uri; sid:1;)\n' >written.rules
re2nfa --decoded software --software rest.rules written.rules >/dev/null 2>&1
expect_equal "$(cat written.rules)" "$(grep -v '^#' rest.rules)"
