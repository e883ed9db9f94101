#include "base/text.h"
#include "cli/traffic.h"
#include "nfasieve/measure.h"
#include "nfasieve/nfa_file.h"

static cli_traffic traffic;
static const char *nfa_path = "-";
static uint64_t jobs = 1;
static bool sum;

static const cli_tool tool = {
    .name = "nfa-label",
    .summary = "count the traffic that reaches each state of an automaton",
    .usage = "[OPTION...] {CAPTURE... <NFA | --sum LABELLED...}",
    .description =
        "Writes the automaton with each state's significance: the number of packets that reach "
        "the state, and the payload bytes of those packets. Earlier labels are replaced. "
        "nfa-prune and nfa-merge need these labels.\n\n"
        "With --sum, adds up copies of one automaton that were labelled on separate captures. The "
        "result is the same as from one run over all of them.",
    .example = "re2nfa rules.pcre | nfa-label train.pcap >labelled.ba\n"
               "nfa-label --sum monday.ba tuesday.ba >labelled.ba",
    .options =
        (const cli_option[]){
            {"sum", 0, NULL, "add up labelled automata, not captures", .flag = &sum},
            CLI_JOBS_OPTION(&jobs),
            CLI_NFA_OPTION(&nfa_path),
            CLI_TRAFFIC_OPTIONS(&traffic),
            {0},
        },
    .min_operands = 1,
    .max_operands = CLI_MANY,
};

static ns_nfa *sum_shards(cli_list paths) {
    if (traffic.filter || traffic.udp_tunnels || traffic.tunnel_ports.count > 0)
        cli_fail("--sum reads no captures, so --filter and the tunnel options do not go with it");
    ns_nfa *total = cli_load_byte_nfa(paths.at[0]);
    if (!total->labels)
        cli_fail("%s: no labels to add; make them with nfa-label CAPTURE",
                 ns_input_name(paths.at[0]));
    for (size_t i = 1; i < paths.count; i++) {
        ns_nfa *shard = cli_load_byte_nfa(paths.at[i]);
        ns_error error;
        cli_check(ns_add_labels(total, shard, ns_input_name(paths.at[i]), &error), &error);
        ns_nfa_free(shard);
    }
    return total;
}

static ns_nfa *label(cli_list paths) {
    ns_capture *capture = cli_open_traffic(&traffic, paths.at, paths.count);
    ns_nfa *nfa = cli_load_scanning_nfa(nfa_path, paths);
    ns_error error;
    cli_check(ns_label_capture(nfa, capture, cli_workers(jobs), &error), &error);
    cli_close_traffic(capture);
    if (nfa->sample.packets == 0)
        cli_note("warning: no frame has a payload, so every label is zero");
    return nfa;
}

int main(int argc, char **argv) {
    cli_list paths = cli_parse(&tool, argc, argv);
    ns_nfa *nfa = sum ? sum_shards(paths) : label(paths);
    cli_write_nfa(nfa, NS_FORMAT_BA);
    ns_nfa_free(nfa);
    return cli_finish(CLI_DONE);
}
