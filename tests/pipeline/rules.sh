#!/usr/bin/env bash
# re2nfa as its users meet it: the report, the software file, messages and exit status.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"

rules=$ROOT/data/demo.rules
fates() { tail -n +2 "$1" | cut -f 2 | xargs; }
matching_rules() { nfa-match "$ROOT/data/test.pcap" 2>/dev/null | cut -f 2 | sort -u | xargs; }

expect_status 0 re2nfa --ports --report report.tsv --software rest.rules -- "$rules"
expect_match '^re2nfa: 8 rules: 6 exact, 0 widened, 1 decoded, 1 left to software, 0 invalid; [0-9]+ states$' stderr
expect_equal 1 "$(grep -vc warning: stderr)"
expect_equal $'rule\tfate\tstates\tsource\treason' "$(head -n 1 report.tsv)"
expect_equal 'exact exact decoded exact exact exact exact software' "$(fates report.tsv)"
expect_equal "$(grep 9000008 "$rules")" "$(grep -v '^#' rest.rules)"
expect_equal 1 "$(nfa-eval "$ROOT/data/test.pcap" <stdout 2>/dev/null | value_of software_rules)"
[[ $(matching_rules <stdout) == *9000001* ]] || fail 'the web rule matches nothing'

echo 'portvar HTTP_PORTS 1' >vars
[[ $(re2nfa --ports --vars vars "$rules" | matching_rules) != *9000001* ]] || fail '--vars is ignored'

re2nfa --decoded software --report report.tsv --software rest.rules "$rules" >/dev/null
expect_equal 2 "$(grep -vc '^#' rest.rules)"
expect_equal '' "$(re2nfa --decoded software rest.rules | matching_rules)"
re2nfa --strict --software rest.rules <"$ROOT/data/demo.pcre" >first.ba
[[ -f rest.rules && ! -s rest.rules ]] || fail 'the software file must be there, and empty'
sed 's/$/\r/' "$ROOT/data/demo.pcre" | iconv -t UTF-16 | re2nfa - | cmp - first.ba

printf '/a/\n/(b)\t\\1/\n' >'my list'
expect_status 1 re2nfa --strict 'my list'
expect_match '^re2nfa: my list:2: widened: back-reference$' stderr
[[ ! -s stdout ]] || fail '--strict failed but wrote output'
re2nfa --report report.tsv 'my list' "$rules" >/dev/null
expect_equal $'my%20list:2\twidened\t4\t/(b)\\x09\\1/\tback-reference' "$(sed -n 3p report.tsv)"

printf '/a(/\n/b/\nalert tcp any any -> any any (content:"|x|"; sid:5;)\n' >bad
expect_refusal '^re2nfa: bad:1: missing \)' re2nfa --report refused.tsv bad
expect_match '^re2nfa: bad:3: content' stderr
[[ ! -e refused.tsv ]] || fail 'a refused run left a report'
expect_status 0 re2nfa --skip-invalid --report report.tsv bad
expect_match '^re2nfa: bad:3: ' stderr
expect_equal 'invalid exact invalid' "$(fates report.tsv)"

printf '%s\n' 'alert http any any -> any any (http.uri; content:"/abcd";)' 'guard:http-path:/a/' |
    re2nfa --context flow --report report.tsv | nfa-info >/dev/null
expect_match '^guard%3Ahttp-path' report.tsv

echo '# nothing' >empty
expect_refusal '^re2nfa: empty: no rules' re2nfa empty
expect_refusal '^re2nfa: empty: no variables' re2nfa --vars empty "$rules"
expect_refusal '^re2nfa: absent: ' re2nfa absent
expect_refusal 'not a text file' re2nfa "$ROOT/data/test.pcap"
printf '\nHTTP_PORTS: "80,http"\n' >vars
expect_refusal "^re2nfa: vars:2: HTTP_PORTS: 'http' is not a port" re2nfa --ports --vars vars "$rules"
printf '%s\n/* off\n' "$(cat "$rules")" >open.rules
expect_refusal '^re2nfa: open.rules:10: .*never ends' re2nfa open.rules
