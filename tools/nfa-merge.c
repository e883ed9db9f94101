#include "cli/cli.h"
#include "nfasieve/reduce.h"

static double distance = NS_PAPER_DISTANCE, frequency = NS_PAPER_FREQUENCY;

static const cli_tool tool = {
    .name = "nfa-merge",
    .summary = "merge neighbouring states that the same packets reach",
    .usage = "[-D DISTANCE] [-F FREQUENCY] <LABELLED.ba",
    .description =
        "Where nearly all packets that reach a state go on to the next, the two become one state "
        "with a loop. States that no packet reaches are left alone. The result accepts, rule by "
        "rule, all that the input does.\n\n"
        "A merged state gets the largest label of its members, so the output can go straight into "
        "nfa-prune. Label it again if you need exact counts.",
    .example = "nfa-label train.pcap <exact.ba | nfa-merge | nfa-prune --ratio 0.2 >small.ba",
    .options =
        (const cli_option[]){
            {"distance", 'D', "D",
             "merge if the labels differ by at most this factor (default: 1.005)",
             .real = &distance},
            {"frequency", 'F', "F",
             "spare states that more than this share of packets reach (default: 0.1)",
             .real = &frequency},
            {0},
        },
};

int main(int argc, char **argv) {
    cli_parse(&tool, argc, argv);
    if (distance < 1)
        cli_fail("-D must be at least 1");
    if (frequency <= 0 || frequency > 1)
        cli_fail("-F must be above 0 and at most 1");
    ns_nfa *nfa = cli_load_labelled_nfa("-");
    ns_nfa_replace(&nfa, ns_merge(nfa, distance, frequency));
    cli_write_nfa(nfa, NS_FORMAT_BA);
    ns_nfa_free(nfa);
    return cli_finish(CLI_DONE);
}
