#!/usr/bin/env bash
# Where re2nfa gets rules and variables: includes, folders and archives, and their limits.
# shellcheck source=tests/support/shell.bash disable=SC2016
source "$(dirname "$0")/../support/shell.bash"

rule() { echo "alert tcp any any -> any ${2:-any} (content:\"word$1\"; sid:$1;)"; }
ids() { re2nfa --report report.tsv "$@" >/dev/null 2>stderr && tail -n +2 report.tsv | cut -f 1 | xargs; }
# expect_ports PORTS OPTION...: $HTTP_PORTS holds just these.
expect_ports() {
    rule 1 "$1" | re2nfa --ports >wanted.ba 2>/dev/null
    rule 1 '$HTTP_PORTS' | expect_status 0 re2nfa --ports "${@:2}"
    cmp <(grep -v '^%' wanted.ba) <(grep -v '^%' stdout) || fail "other ports than $1"
}

mkdir -p set/sub set/.hidden outside
rule 1 >set/b.rules
rule 2 >set/sub/é.rules
rule 3 >set/.hidden/c.rules
rule 4 >outside/d.rules
rule 5 >set/e.inc
echo 'not a rule' >set/LICENSE
printf 'var SUB sub\ninclude $SUB/é.rules # note\ninclude "b.rules"\n' >set/a.rules
expect_equal '2 1' "$(ids set/a.rules)"
expect_equal '2 1' "$(ids set/)"
expect_equal 'set/a.rules set/sub/é.rules set/b.rules' "$(re2nfa --list-found set | cut -f 2 | xargs -d '\n' printf '%b\n' | xargs)"

rm -r set/.hidden
for suffix in tar tar.gz tar.zst; do
    tar -caf "set.$suffix" set
    expect_equal '1 2' "$(ids "set.$suffix")"
done
zip -qr set.zip set
expect_equal '1 2' "$(ids - <set.zip)"
expect_equal 1 "$(gzip <set/b.rules | ids)"
head -c 200 set.tar.gz >cut.tar.gz
expect_refusal '^re2nfa: cut.tar.gz: the archive cannot be read' re2nfa cut.tar.gz
tar -czf none.tar.gz set/LICENSE
expect_refusal '^re2nfa: none.tar.gz: the archive holds no file named' re2nfa none.tar.gz
mkdir none
expect_refusal '^re2nfa: none: the folder holds no file named' re2nfa none

# A file is read again only when the variables have changed.
rule 6 '$P' >set/web.inc
printf '%s\n' 'portvar P 1' 'include web.inc' 'include web.inc' 'portvar P 2' 'include web.inc' >set/twice.conf
expect_equal '6 6~2' "$(ids set/twice.conf)"
printf 'include loop.conf\ninclude e.inc\n' >set/loop.conf
expect_equal 5 "$(ids set/loop.conf)"
printf 'var A 1\ninclude deep.conf\n' >set/deep.conf
expect_refusal '^re2nfa: set/deep.conf:2: includes nest deeper' re2nfa set/deep.conf

ln -s ../outside/d.rules set/link.inc
mkfifo set/pipe.inc
for name in ../outside/d.rules "$PWD/outside/d.rules" link.inc pipe.inc absent; do
    printf 'include %s\ninclude e.inc\n' "$name" >set/far.conf
    expect_refusal '^re2nfa: set/far.conf:1: cannot include .*--include-dir' re2nfa set/far.conf
    printf 'A = 1\ninclude "%s"\n' "$name" >set/far.lua
    expect_refusal '^re2nfa: set/far.lua:2: cannot include' re2nfa --vars set/far.lua set/e.inc
    printf 'A: 1\ninclude: %s\n' "$name" >set/far.yaml
    expect_refusal '^re2nfa: set/far.yaml:2: cannot include' re2nfa --vars set/far.yaml set/e.inc
done
echo 'include d.rules' >set/far.conf
expect_equal 4 "$(ids --include-dir outside set/far.conf)"
tar -czf far.tar.gz --transform 's/conf/rules/' set/far.conf
expect_refusal '^re2nfa: far.tar.gz/set/far.rules:1: cannot include' re2nfa --include-dir outside far.tar.gz

mkdir -p conf/site
printf "BASE = 80\ninclude 'site/a.lua'\nips = {variables = default_variables}\nHTTP_PORTS = 1\n" >conf/snort.lua
echo "dofile('b.lua') default_variables = {ports = {HTTP_PORTS = BASE .. ' ' .. MORE}}" >conf/site/a.lua
echo 'MORE = 7654' >conf/site/b.lua
expect_ports '[80,7654]' --vars conf/snort.lua
printf 'MORE = 1\nMORE = MORE()\n' >conf/site/b.lua
expect_refusal '^re2nfa: conf/site/b.lua:2: attempt to call' re2nfa --vars conf/snort.lua set/e.inc
printf "include 'snort_defaults.lua'\nHTTP_PORTS = SSH_PORTS .. ' 80'\n" >conf/snort.lua
expect_ports '[22,80]' --vars conf/snort.lua
expect_match '^re2nfa: conf/snort.lua:1: cannot include' stderr
expect_match '^re2nfa: \$SSH_PORTS is not among the variables given, so it takes its default$' stderr

printf '%%YAML 1.1\n---\nvars:\n  port-groups: !include site/a.yaml\noutputs: !include absent\ninclude:\n  - site/b.yaml\n' >conf/suricata.yaml
printf '%%YAML 1.1\n---\nHTTP_PORTS: "[80,$MORE]"\nMORE: 1\n' >conf/site/a.yaml
echo 'include: site/c.yaml' >conf/site/b.yaml
echo 'vars.port-groups.MORE: 7654' >conf/site/c.yaml
expect_ports '[80,7654]' --vars conf/suricata.yaml
echo 'MORE: 1234' >conf/override
expect_ports '[80,1234]' --vars conf/suricata.yaml --vars conf/override
echo 'include: site/b.yaml' >conf/site/c.yaml
expect_refusal 'includes nest deeper' re2nfa --vars conf/suricata.yaml set/e.inc

printf '%s\n' 'portvar HTTP_PORTS 80' 'var SITE ../conf/site' 'include $SITE/a.conf' 'include $SITE/absent.rules' \
    'include threshold.conf' 'include absent.conf' >conf/snort.conf
echo 'portvar HTTP_PORTS [$HTTP_PORTS,7654]' >conf/site/a.conf
expect_ports '[80,7654]' --vars conf/snort.conf
expect_equal 'conf/snort.conf:6:' "$(grep 'cannot include' stderr | cut -d ' ' -f 2)"
rule 1 '$NEW_PORTS' | expect_status 0 re2nfa --ports --vars conf/snort.conf
expect_match '\$NEW_PORTS is not among the variables given, so it may hold anything' stderr

printf '# Zeek\nsignature dpd_x {\n  ip-proto == tcp\n  payload /^x/\n}\n' >dpd.sig
expect_refusal '^re2nfa: dpd.sig:2: these are Zeek signatures' re2nfa dpd.sig

# What is too large is refused in little memory. A sanitiser needs far more address space.
in_little_memory() {
    if (ulimit -v 200000 && re2nfa --version) &>/dev/null; then (ulimit -v 200000 && "$@"); else "$@"; fi
}
truncate -s 1025M huge
expect_refusal '^re2nfa: huge: larger than the limit of 1 GiB$' in_little_memory re2nfa huge
expect_refusal '^re2nfa: huge: larger than the limit of 16 MiB$' in_little_memory re2nfa --vars huge set
expect_refusal '^re2nfa: /dev/zero: larger than the limit of 1 GiB$' in_little_memory re2nfa /dev/zero
head -c 300M huge | tr '\0' '#' | zstd -q -1 >bomb.zst
expect_refusal '^re2nfa: bomb.zst: unpacks to more than the limit' in_little_memory re2nfa bomb.zst
expect_equal '1 2' "$({ rule 1 && head -c 34M huge | tr '\0' '#' && echo && rule 2; } | ids)"

# nfa-build notices what changes behind a folder or an include, and not its own output.
rebuilds() {
    expect_status 0 nfa-build --rate 10 --train "$ROOT/data/train.pcap" -o 'my set/filter' --ports \
        --vars conf/snort.conf --disable 'no $ise.conf' 'my set' set.zip
    grep -c 'compiling the rules' stderr || true
}
mkdir 'my set'
{ rule 7 && echo 'alert tcp any any -> any any (flags:S; sid:8;)'; } >'my set/a.rules'
: >'no $ise.conf'
expect_equal '1 0' "$(rebuilds) $(rebuilds)"
rule 9 >'my set/b.rules'
expect_equal 1 "$(rebuilds)"
echo 'portvar HTTP_PORTS 1' >conf/site/a.conf
expect_equal 1 "$(rebuilds)"
echo 9 >'no $ise.conf'
expect_equal '1 0' "$(rebuilds) $(rebuilds)"
expect_equal '7 exact 8 software 9 disabled 1 exact 2 exact' "$(tail -n +2 'my set/filter/rules.tsv' | cut -f 1,2 | xargs)"

printf 'NFASIEVE_RULES = set/loop.conf\nNFASIEVE_TRAIN = %s\ninclude nfasieve.mk\n' "$ROOT/data/train.pcap" >Makefile
cp "$ROOT/tools/nfasieve.mk" .
make -s filter/exact.ba 2>/dev/null
expect_status 0 make -q filter/exact.ba
rule 10 >set/e.inc
make -s filter/exact.ba 2>/dev/null
expect_match '^10	exact' filter/rules.tsv
