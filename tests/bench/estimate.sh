#!/usr/bin/env bash
# The built-in estimate against Yosys, on rule sets that it was not fitted to, as Markdown.
# shellcheck source=tests/support/shell.bash
source "$(dirname "$0")/../support/shell.bash"
# shellcheck source=tests/support/markdown.bash
source "$ROOT/tests/support/markdown.bash"
RESULTS=${RESULTS:-$BUILD/bench/estimate}
mkdir -p "$RESULTS"
export XDG_CACHE_HOME=$RESULTS

lanes_a_set=8
most_luts=8000 # beyond which Yosys takes minutes

for rules in pop3.pcre spyware.pcre bro.pcre et-user_agents.rules et-web_server.rules; do
    re2nfa "$CORPUS/rules/$rules" 2>log | nfa-sweep --all -o candidates "$CORPUS/traffic/train.pcap" \
        2>log >frontier.tsv
    # Evenly spaced by cost, whatever the width.
    awk -v most=$most_luts '/^candidates/ && $2 <= most { print $1, $5, $2 }' frontier.tsv | sort -k3,3n >lanes
    awk -v all="$(wc -l <lanes)" -v wanted=$lanes_a_set \
        'NR >= (taken + 1) * all / wanted { taken++; print $1, $2 }' lanes | while read -r nfa bits; do
        estimated=$(lane-cost "$bits" estimate <"$nfa")
        measured=$(lane-cost "$bits" yosys <"$nfa")
        printf '%s\t%s\t%s\t%s\t%s\n' "$rules" "${nfa##*/}" "$bits" "$estimated" "$measured"
    done
done >"$RESULTS/lanes.tsv"

table 'The estimate against Yosys' Rules Lanes 'LUTs in Yosys' 'Mean error' 'Worst error' \
    'Levels right' 'Levels too low'
awk -F '\t' '
    function report() {
        printf "| %s | %d | %d to %d | %.1f%% | %+.1f%% | %d | %d |\n",
            rules, lanes, least, most, sum / lanes, worst, right, low
        lanes = most = sum = worst = right = low = 0
    }
    lanes && $1 != rules { report() }
    {
        rules = $1
        error = 100 * ($4 - $7) / $7
        sum += error < 0 ? -error : error
        if (error * error > worst * worst) worst = error
        if (!lanes++ || $7 < least) least = $7
        if ($7 > most) most = $7
        right += $6 == $9
        low += $6 < $9
    }
    END { report() }' "$RESULTS/lanes.tsv"
