#include <inttypes.h>

#include "base/escape.h"
#include "cli/traffic.h"
#include "nfasieve/measure.h"

static cli_traffic traffic;
static const char *nfa_path = "-", *exact_path;
static cli_list chain_paths;
static uint64_t jobs = 1;
static bool rank;

static const cli_tool tool = {
    .name = "nfa-eval",
    .summary = "measure how much traffic an automaton passes, and whether it loses a match",
    .usage = "[OPTION...] CAPTURE... <NFA",
    .description =
        "Prints lines of key, tab and value. prob and byte_share are the shares of packets and of "
        "payload bytes that pass. With --exact, ap is the share of passed packets that really "
        "match, and false_negatives counts the packets that lose a rule; if there are any, the "
        "exit status is 1.\n\n"
        "--rules prints a table of the rules, noisiest first. Its only_bytes column is the traffic "
        "that would stop passing without that rule.",
    .example = "nfa-eval --exact exact.ba test.pcap <pruned.ba\n"
               "nfa-eval --rules test.pcap <exact.ba | head",
    .options =
        (const cli_option[]){
            {"exact", 0, "FILE", "the exact automaton to compare with", .text = &exact_path},
            {"chain", 0, "FILE", "an earlier stage that packets must pass; may be repeated",
             .list = &chain_paths},
            {"rules", 0, NULL, "rank the rules by the bytes that they let through", .flag = &rank},
            CLI_JOBS_OPTION(&jobs),
            CLI_NFA_OPTION(&nfa_path),
            CLI_TRAFFIC_OPTIONS(&traffic),
            {0},
        },
    .min_operands = 1,
    .max_operands = CLI_MANY,
};

static double share(uint64_t part, uint64_t whole) {
    return whole > 0 ? (double)part / (double)whole : 0;
}

static void print_count(const char *key, uint64_t count) {
    printf("%s\t%" PRIu64 "\n", key, count);
}

static void print_traffic(const char *prefix, ns_label label) {
    printf("%spackets\t%" PRIu64 "\n%sbytes\t%" PRIu64 "\n", prefix, label.packets, prefix,
           label.bytes);
}

static void print_summary(const ns_evaluation *result, const ns_nfa *nfa, const ns_nfa *exact,
                          ns_capture_counts counts) {
    print_traffic("", result->sample);
    if (chain_paths.count > 0)
        print_traffic("offered_", result->offered);
    print_traffic("accepted_", result->accepted);
    printf("prob\t%.9f\n", share(result->accepted.packets, result->sample.packets));
    printf("byte_share\t%.9f\n", share(result->accepted.bytes, result->sample.bytes));
    if (exact) {
        print_traffic("matching_", result->matching);
        uint64_t accepted = result->accepted.packets;
        printf("ap\t%.9f\n", accepted > 0 ? share(result->true_positives, accepted) : 1);
        print_count("false_positives", accepted - result->true_positives);
        print_count("false_negatives", result->false_negatives);
    }
    print_count("software_rules", (exact ? exact : nfa)->software_rules);
    print_count("cut_frames", counts.frames[NS_FRAME_CUT]);
    print_count("fragment_frames", counts.frames[NS_FRAME_FRAGMENT]);
    print_count("unknown_frames", counts.frames[NS_FRAME_UNKNOWN]);
}

static int noisier_first(const void *a, const void *b) {
    const ns_rule_traffic *x = *(const ns_rule_traffic *const *)a;
    const ns_rule_traffic *y = *(const ns_rule_traffic *const *)b;
    int order = NS_COMPARE(y->matched.bytes, x->matched.bytes);
    return order != 0 ? order : NS_COMPARE(x, y);
}

static void print_ranking(const ns_evaluation *result, const ns_nfa *nfa) {
    const ns_rule_traffic **ranked = NS_NEW(const ns_rule_traffic *, nfa->rules.count);
    for (size_t i = 0; i < nfa->rules.count; i++)
        ranked[i] = &result->rules[i];
    ns_sort(ranked, nfa->rules.count, sizeof *ranked, noisier_first);
    puts("rule\tpackets\tbytes\tbyte_share\tonly_bytes\tsource");
    for (size_t i = 0; i < nfa->rules.count; i++) {
        const ns_rule *rule = &nfa->rules.at[ranked[i] - result->rules];
        ns_label matched = ranked[i]->matched;
        ns_write_printable(stdout, rule->id);
        printf("\t%" PRIu64 "\t%" PRIu64 "\t%.9f\t%" PRIu64 "\t", matched.packets, matched.bytes,
               share(matched.bytes, result->sample.bytes), ranked[i]->only_bytes);
        ns_write_printable(stdout, rule->source);
        putchar('\n');
    }
    free(ranked);
}

int main(int argc, char **argv) {
    cli_list paths = cli_parse(&tool, argc, argv);
    ns_capture *capture = cli_open_traffic(&traffic, paths.at, paths.count);
    ns_nfa *nfa = cli_load_scanning_nfa(nfa_path, paths);
    ns_nfa *exact = exact_path ? cli_load_scanning_nfa(exact_path, paths) : NULL;
    ns_nfa **chain = NS_NEW(ns_nfa *, chain_paths.count);
    for (size_t i = 0; i < chain_paths.count; i++)
        chain[i] = cli_load_scanning_nfa(chain_paths.at[i], paths);

    ns_evaluation result;
    ns_error error;
    cli_check(ns_evaluate(nfa, (const ns_nfa *const *)chain, chain_paths.count, exact, capture,
                          cli_workers(jobs), &result, &error),
              &error);
    if (rank)
        print_ranking(&result, nfa);
    else
        print_summary(&result, nfa, exact, ns_capture_count(capture));
    cli_close_traffic(capture);
    if (result.sample.packets == 0)
        cli_note("warning: no frame has a payload, so nothing was measured");
    if (exact && result.false_negatives > 0)
        cli_note("%" PRIu64 " packets lose a match; the first is frame %" PRIu64 ", with rule %s",
                 result.false_negatives, result.first_lost_frame,
                 exact->rules.at[result.first_lost_rule].id);

    for (size_t i = 0; i < chain_paths.count; i++)
        ns_nfa_free(chain[i]);
    free(chain);
    free(result.rules);
    ns_nfa_free(exact);
    ns_nfa_free(nfa);
    return cli_finish(result.false_negatives > 0 ? CLI_NEGATIVE : CLI_DONE);
}
