#!/usr/bin/env bash
# re2nfa on the rule files of OISF/suricata-verify, a checkout of which SURICATA_VERIFY names.
# It must take each file that the suite expects Suricata to load.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"

if [[ ! -d ${SURICATA_VERIFY:-}/tests ]]; then
    echo 'Not run: set SURICATA_VERIFY to a checkout of OISF/suricata-verify.'
    exit 0
fi

# The suite makes a bad rule fatal, unless a test brings its own command or expects a failure.
expects_to_load() {
    [[ -f $1/test.yaml ]] && ! grep -Eq '^ *(exit-code: *[1-9]|command:)' "$1/test.yaml"
}

taken=0 refused=0 not_judged=0
while IFS= read -r file; do
    if ! expects_to_load "${file%/*}" || ! grep -q '^[[:space:]]*[^#[:space:]]' "$file"; then
        ((++not_judged))
    elif re2nfa --ports "$file" >/dev/null 2>stderr; then
        ((++taken))
    else
        ((++refused))
        head -n 3 stderr
    fi
done < <(find "$SURICATA_VERIFY/tests" -type f -name '*.rules' |
    grep -Eiv '/tests/.*(fuzz|crash|cve|security)' | sort)

echo "$taken files taken, $refused refused; $not_judged are empty or not sure to load"
((taken > 0 && refused == 0))
