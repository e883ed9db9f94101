#include <inttypes.h>

#include "base/escape.h"
#include "cli/gate.h"
#include "cli/traffic.h"
#include "nfasieve/measure.h"

static cli_traffic traffic;
static cli_gate gate = CLI_GATE_DEFAULTS;
static const char *nfa_path = "-", *exact_path;
static cli_list chain_paths;
static uint64_t jobs = 1;
static bool rank;

static const cli_tool tool = {
    .name = "nfa-eval",
    .summary = "measure how much traffic an automaton passes, and whether it loses a match",
    .usage = "[OPTION...] CAPTURE... <NFA",
    .description =
        "Prints lines of key, tab and value. out_frame_share and out_frame_byte_share are the "
        "shares of all frames and of their bytes that leave the filter, unchecked ones included. "
        "prob and byte_share are the same, but in packet context they count only packets with "
        "payload, and payload bytes. With --exact, ap is the share of accepted packets that really "
        "match, and false_negatives counts the packets that lose a rule; if there are any, the "
        "exit status is 1.\n\n"
        "--rules prints a table of the rules, noisiest first. Its only_bytes column is the payload "
        "that would stop matching without that rule. In tcp and flow context, only_frame_bytes is "
        "what would stop leaving the filter, and decides the order.",
    .example = "nfa-eval --exact exact.ba test.pcap <pruned.ba\n"
               "nfa-eval --rules test.pcap <exact.ba | head",
    .options =
        (const cli_option[]){
            {"exact", 0, "FILE", "the exact automaton to compare with", .text = &exact_path},
            {"chain", 0, "FILE", "an earlier stage that packets must pass; may be repeated",
             .list = &chain_paths},
            {"rules", 0, NULL, "rank the rules by the bytes that they let through", .flag = &rank},
            CLI_GATE_OPTIONS(&gate),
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

static void print_frames(const char *prefix, ns_label label) {
    printf("%sframes\t%" PRIu64 "\n%sframe_bytes\t%" PRIu64 "\n", prefix, label.packets, prefix,
           label.bytes);
}

static ns_label sum(ns_label a, ns_label b) {
    return (ns_label){a.packets + b.packets, a.bytes + b.bytes};
}

static void print_shares(const char *of_packets, const char *of_bytes, ns_label part,
                         ns_label whole) {
    printf("%s\t%.9f\n%s\t%.9f\n", of_packets, share(part.packets, whole.packets), of_bytes,
           share(part.bytes, whole.bytes));
}

static void print_summary(const ns_evaluation *result, const ns_nfa *nfa, const ns_nfa *exact,
                          ns_capture_counts counts) {
    print_traffic("", result->sample);
    if (chain_paths.count > 0)
        print_traffic("offered_", result->offered);
    print_traffic("accepted_", result->accepted);
    ns_label in = result->output.offered, out = result->output.passed;
    if (nfa->context == NS_CONTEXT_PACKET)
        print_shares("prob", "byte_share",
                     sum(sum(result->accepted, result->let_through), result->unscanned),
                     sum(result->sample, result->unscanned));
    else
        print_shares("prob", "byte_share", out, in);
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
    print_count("ids_rules", (exact ? exact : nfa)->ids_rules);
    printf("context\t%s\n", ns_context_name(nfa->context));
    print_frames("", in);
    print_frames("unchecked_", result->unchecked);
    print_frames("out_", out);
    print_shares("out_frame_share", "out_frame_byte_share", out, in);
}

static int noisier_first(const void *a, const void *b) {
    const ns_rule_traffic *x = *(const ns_rule_traffic *const *)a;
    const ns_rule_traffic *y = *(const ns_rule_traffic *const *)b;
    int order = NS_COMPARE(y->matched.bytes, x->matched.bytes);
    return order != 0 ? order : NS_COMPARE(x, y);
}

static int costlier_first(const void *a, const void *b) {
    int order = NS_COMPARE((*(const ns_rule_traffic *const *)b)->only_frame_bytes,
                           (*(const ns_rule_traffic *const *)a)->only_frame_bytes);
    return order != 0 ? order : noisier_first(a, b);
}

static void print_ranking(const ns_evaluation *result, const ns_nfa *nfa) {
    const ns_rule_traffic **ranked = NS_NEW(const ns_rule_traffic *, nfa->rules.count);
    for (size_t i = 0; i < nfa->rules.count; i++)
        ranked[i] = &result->rules[i];
    ns_sort(ranked, nfa->rules.count, sizeof *ranked,
            nfa->context == NS_CONTEXT_PACKET ? noisier_first : costlier_first);
    bool by_frames = nfa->context != NS_CONTEXT_PACKET;
    printf("rule\tpackets\tbytes\tbyte_share\tonly_bytes\tsource%s\n",
           by_frames ? "\tonly_frame_bytes\tonly_frame_byte_share" : "");
    for (size_t i = 0; i < nfa->rules.count; i++) {
        const ns_rule *rule = &nfa->rules.at[ranked[i] - result->rules];
        ns_label matched = ranked[i]->matched;
        ns_write_printable(stdout, rule->id);
        printf("\t%" PRIu64 "\t%" PRIu64 "\t%.9f\t%" PRIu64 "\t", matched.packets, matched.bytes,
               share(matched.bytes, result->sample.bytes), ranked[i]->only_bytes);
        ns_write_printable(stdout, rule->source);
        if (by_frames)
            printf("\t%" PRIu64 "\t%.9f", ranked[i]->only_frame_bytes,
                   share(ranked[i]->only_frame_bytes, result->output.offered.bytes));
        putchar('\n');
    }
    free(ranked);
}

static void require_same_context(const ns_nfa *other, const char *path, const ns_nfa *nfa) {
    if (other->context != nfa->context)
        cli_fail("%s: is for %s context, and the automaton to measure for %s context", path,
                 ns_context_name(other->context), ns_context_name(nfa->context));
    if ((other->header == NS_HEADER_FIELDS) != (nfa->header == NS_HEADER_FIELDS))
        cli_fail("%s: either both automata must read the header fields, or neither", path);
}

int main(int argc, char **argv) {
    cli_list paths = cli_parse(&tool, argc, argv);
    ns_capture *capture = cli_open_traffic(&traffic, paths.at, paths.count);
    ns_nfa *nfa = cli_load_scanning_nfa(nfa_path, paths);
    ns_nfa *exact = exact_path ? cli_load_scanning_nfa(exact_path, paths) : NULL;
    ns_nfa **chain = NS_NEW(ns_nfa *, chain_paths.count);
    for (size_t i = 0; i < chain_paths.count; i++)
        chain[i] = cli_load_scanning_nfa(chain_paths.at[i], paths);

    for (size_t i = 0; i < chain_paths.count; i++)
        require_same_context(chain[i], chain_paths.at[i], nfa);
    if (exact)
        require_same_context(exact, exact_path, nfa);

    ns_evaluation result;
    ns_error error;
    cli_check(ns_evaluate_gated(nfa, (const ns_nfa *const *)chain, chain_paths.count, exact,
                                capture, cli_workers(jobs), cli_gate_options(&gate), &result,
                                &error),
              &error);
    if (rank)
        print_ranking(&result, nfa);
    else
        print_summary(&result, nfa, exact, ns_capture_count(capture));
    cli_close_traffic(capture);
    cli_explain_gate(result.output);
    if (result.sample.packets == 0)
        cli_note("warning: no frame has a payload%s",
                 result.unchecked.packets > 0 ? " that could be read; what is not understood passes"
                                              : ", so nothing was measured");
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
