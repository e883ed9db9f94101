#include <inttypes.h>

#include "cli/cli.h"
#include "nfasieve/reduce.h"

static double ratio = -1;
static int method = NS_PRUNE_EDGE;

static const cli_tool tool = {
    .name = "nfa-prune",
    .summary = "cut the cold states off a labelled automaton",
    .usage = "--ratio R [--method edge|border|bfs] <LABELLED.ba",
    .description =
        "Keeps the share R of the states that the most packets reach. The result accepts, rule by "
        "rule, all that the input does. A bound on the packets of the labelled sample that are "
        "newly accepted goes to standard error.\n\n"
        "edge sends the cut transitions to accepting sinks, one for each set of rules; they come "
        "on top of the kept states. border makes a state accept if it loses a successor. bfs does "
        "the same with the states nearest the start, and needs no labels.",
    .example = "nfa-label train.pcap <exact.ba | nfa-prune --ratio 0.2 | nfa-simred >small.ba",
    .options =
        (const cli_option[]){
            {"ratio", 'r', "R", "the share of states to keep, above 0 and at most 1",
             .real = &ratio},
            {"method", 0, "edge|border|bfs", "where to cut (default: edge)", .choice = &method},
            {0},
        },
};

int main(int argc, char **argv) {
    cli_parse(&tool, argc, argv);
    if (ratio <= 0 || ratio > 1)
        cli_fail("--ratio is needed, above 0 and at most 1");
    ns_nfa *nfa = method == NS_PRUNE_BFS ? cli_load_nfa("-") : cli_load_labelled_nfa("-");
    ns_prune_report report;
    ns_nfa *pruned = ns_prune(nfa, ratio, (ns_prune_method)method, &report);
    cli_write_nfa(pruned, NS_FORMAT_BA);
    if (nfa->labels)
        cli_note("kept %u of %u states; error bound %" PRIu64 " of %" PRIu64 " packets",
                 report.kept_states, nfa->state_count, report.error_bound, nfa->sample.packets);
    else
        cli_note("kept %u of %u states; no error bound without labels", report.kept_states,
                 nfa->state_count);
    ns_nfa_free(pruned);
    ns_nfa_free(nfa);
    return cli_finish(CLI_DONE);
}
