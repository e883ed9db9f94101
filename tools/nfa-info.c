#include <inttypes.h>

#include "base/escape.h"
#include "cli/cli.h"
#include "nfasieve/cost.h"
#include "nfasieve/nfa_file.h"

static bool dot, labels, expand;
static int target = -1;

static const cli_tool tool = {
    .name = "nfa-info",
    .summary = "measure, draw or convert an automaton",
    .usage = "[--dot | --labels | --expand | --to FORMAT] [FILE]",
    .description =
        "Reads an automaton in BA, .fa or .mata format from FILE or standard input. Without an "
        "option it prints key<TAB>value lines: sizes, and the estimated LUTs and logic levels of "
        "one lane at each width. 'edges' counts byte sets; 'transitions' counts single symbols.\n\n"
        ".fa and .mata hold the language only: rule ids and labels are lost.",
    .example = "re2nfa rules.pcre | nfa-label train.pcap | nfa-info --dot | dot -Tsvg >heat.svg",
    .options =
        (const cli_option[]){
            {"dot", .help = "draw for Graphviz, as a heat map if labelled", .flag = &dot},
            {"labels", .help = "print state<TAB>packets", .flag = &labels},
            {"expand", .help = "write BA with one byte a line", .flag = &expand},
            {"to", 0, "ba|fa|mata", "write in this format", .choice = &target},
            {0},
        },
    .max_operands = 1,
};

static void print_costs(const ns_nfa *nfa) {
    puts("lut_source\testimate");
    for (unsigned bits = 8; bits <= 64; bits *= 2) {
        ns_cost cost = ns_estimate_lane(nfa, bits);
        printf("luts_%u\t%" PRIu64 "\nlevels_%u\t%u\n", bits, cost.luts, bits, cost.levels);
    }
}

static void print_sizes(const ns_nfa *nfa) {
    uint64_t transitions = 0, finals = 0;
    for (size_t e = 0; e < nfa->edges.count; e++)
        transitions += ns_byteset_count(nfa->sets.at[nfa->edges.at[e].set]);
    for (ns_state state = 0; state < nfa->state_count; state++)
        finals += ns_nfa_is_final(nfa, state);
    printf("states\t%u\nedges\t%zu\ntransitions\t%" PRIu64 "\nfinal_states\t%" PRIu64 "\n",
           nfa->state_count, nfa->edges.count, transitions, finals);
    printf("byte_sets\t%zu\nrules\t%zu\nsoftware_rules\t%u\nheader_bytes\t%u\nany_match\t%d\n",
           nfa->sets.count, nfa->rules.count, nfa->software_rules, ns_header_bytes(nfa->header),
           nfa->any_match);
    if (nfa->context != NS_CONTEXT_PACKET)
        printf("context\t%s\n", ns_context_name(nfa->context));
    if (nfa->labels)
        printf("sample_packets\t%" PRIu64 "\nsample_bytes\t%" PRIu64 "\n", nfa->sample.packets,
               nfa->sample.bytes);
    if (nfa->alphabet.count == 0)
        print_costs(nfa);
}

static void print_labels(const ns_nfa *nfa) {
    char scratch[16];
    for (ns_state state = 0; state < nfa->state_count; state++) {
        ns_write_printable(stdout, ns_nfa_state_name(nfa, state, scratch));
        printf("\t%" PRIu64 "\n", nfa->labels[state].packets);
    }
}

int main(int argc, char **argv) {
    static const ns_nfa_format formats[] = {NS_FORMAT_BA, NS_FORMAT_FA, NS_FORMAT_MATA};
    cli_list operands = cli_parse(&tool, argc, argv);
    if (dot + labels + expand + (target >= 0) > 1)
        cli_fail("give only one of --dot, --labels, --expand and --to");
    const char *path = operands.count ? operands.at[0] : "-";
    ns_nfa *nfa = labels ? cli_load_labelled_nfa(path) : cli_load_nfa(path);
    if (dot)
        ns_nfa_write_dot(nfa, stdout);
    else if (labels)
        print_labels(nfa);
    else if (expand || target >= 0)
        cli_write_nfa(nfa, expand ? NS_FORMAT_BA_EXPANDED : formats[target]);
    else
        print_sizes(nfa);
    ns_nfa_free(nfa);
    return cli_finish(CLI_DONE);
}
