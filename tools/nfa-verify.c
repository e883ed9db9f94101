#include "base/escape.h"
#include "cli/cli.h"
#include "cli/traffic.h"
#include "nfasieve/verify.h"

static uint64_t budget = NS_DEFAULT_PROOF_STEPS, jobs;

static const cli_tool tool = {
    .name = "nfa-verify",
    .summary = "prove that a reduced automaton loses no packet",
    .usage = "[--budget STEPS] EXACT.ba <REDUCED.ba",
    .description =
        "Proves, rule by rule, that the automaton on standard input accepts every payload that "
        "EXACT.ba does. Rules are paired by id; an any-match automaton stands for all of them.\n\n"
        "Prints key<TAB>value lines. 'included' is yes, no or unknown, and only yes exits with 0. "
        "With no come the 'rule' and a 'payload' that is lost, as text for printf %b and as "
        "'payload_hex'. With unknown comes the rule on which the budget ran out.",
    .example = "nfa-prune --ratio 0.2 <labelled.ba | nfa-verify exact.ba",
    .options =
        (const cli_option[]){
            {"budget", 0, "STEPS",
             "give up after this much work on one rule (default: 4000000000, about 20 s)",
             .count = &budget},
            {"jobs", 'j', "N", "use N threads (default: one a processor)", .count = &jobs},
            {0},
        },
    .min_operands = 1,
    .max_operands = 1,
};

static void print_lost_packet(const ns_proof *proof, ns_header header) {
    const uint8_t *bytes = proof->lost.at;
    if (header != NS_HEADER_NONE)
        printf("protocol\t%u\nsource_port\t%d\ndestination_port\t%d\n", bytes[0],
               bytes[1] << 8 | bytes[2], bytes[3] << 8 | bytes[4]);
    if (header == NS_HEADER_FIELDS) {
        fputs("header_hex\t", stdout);
        for (size_t i = 0; i < NS_FIELDS_HEADER_BYTES; i++)
            printf("%02x", bytes[i]);
        putchar('\n');
    }
    fputs("payload\t", stdout);
    for (size_t i = ns_header_bytes(header); i < proof->lost.count; i++)
        printf(bytes[i] > ' ' && bytes[i] <= '~' && bytes[i] != '\\' ? "%c" : "\\x%02x", bytes[i]);
    fputs("\npayload_hex\t", stdout);
    for (size_t i = ns_header_bytes(header); i < proof->lost.count; i++)
        printf("%02x", bytes[i]);
    putchar('\n');
}

int main(int argc, char **argv) {
    static const char *const answers[] = {"yes", "no", "unknown"};
    cli_list operands = cli_parse(&tool, argc, argv);
    ns_nfa *exact = cli_load_byte_nfa(operands.at[0]), *reduced = cli_load_byte_nfa("-");
    ns_proof proof;
    ns_error error;
    cli_check(ns_verify_in_threads(exact, reduced, budget, cli_workers(jobs), &proof, &error),
              &error);
    printf("included\t%s\n", answers[proof.outcome]);
    if (proof.outcome != NS_PROVED) {
        fputs("rule\t", stdout);
        ns_write_printable(stdout, exact->rules.at[proof.rule].id);
        putchar('\n');
    }
    if (proof.outcome == NS_REFUTED)
        print_lost_packet(&proof, exact->header);
    free(proof.lost.at);
    ns_nfa_free(exact);
    ns_nfa_free(reduced);
    return cli_finish(proof.outcome == NS_PROVED ? CLI_DONE : CLI_NEGATIVE);
}
