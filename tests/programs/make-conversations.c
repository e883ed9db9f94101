#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "cli/cli.h"
#include "nfasieve/rules.h"
#include "support/talk/conversation.h"

static const char *write_path, *vars_path;
static uint64_t rounds = 8, seed = 1;
static bool snort3, unjudged;

static const cli_tool tool = {
    .name = "make-conversations",
    .summary = "make conversations that are meant to trigger rules",
    .usage = "[OPTION...] RULES",
    .description =
        "Prints a line for each conversation: its sid, client, server, first frame, number of "
        "frames and ways, and whether a flow filter made from that rule alone passes it whole. A "
        "conversation depends only on the seed, the sid and its round, apart from its addresses.",
    .example = "make-conversations --write talk.pcap et.rules",
    .options =
        (const cli_option[]){
            {"write", 'w', "FILE", "save the conversations", .text = &write_path},
            {"rounds", 0, "N", "conversations for each rule (8)", .count = &rounds},
            {"seed", 0, "N", "of the random choices (1)", .count = &seed},
            {"snort3", 0, NULL, "http_uri and its like select a buffer", .flag = &snort3},
            {"vars", 0, "FILE", "the variables to compile with", .text = &vars_path},
            {"unjudged", 0, NULL, "compile nothing", .flag = &unjudged},
            {0},
        },
    .min_operands = 1,
    .max_operands = 1,
};

static ns_capture_writer *writer;
static uint64_t frames_made;
static uint32_t conversations_made;

static ns_nfa *compile_alone(const char *line) {
    ns_error error;
    ns_rule_set *set = ns_rule_set_new();
    cli_check(!vars_path || ns_rule_set_load_variables(set, vars_path, &error), &error);
    cli_check(ns_rule_set_parse(set, "rule", line, strlen(line), &error), &error);
    ns_nfa *nfa = ns_rule_set_compile(
        set, &(ns_rule_options){.ports = true, .context = NS_CONTEXT_FLOW}, &error);
    cli_check(nfa != NULL, &error);
    ns_rule_set_free(set);
    return nfa;
}

static void make_one(const talk_rule *rule, unsigned round, const ns_nfa *nfa) {
    ns_random random = {ns_mix(seed << 40 ^ (uint64_t)rule->sid << 8 ^ round)};
    unsigned ways = talk_choose_ways(rule, round, &random);
    talk_conversation talk = talk_make(rule, ways, conversations_made++, &random);
    printf("%" PRIu32, rule->sid);
    for (size_t i = 0; i < 2; i++)
        printf("\t%u.%u.%u.%u:%u", talk.addresses[i] >> 24, talk.addresses[i] >> 16 & 255,
               talk.addresses[i] >> 8 & 255, talk.addresses[i] & 255, talk.ports[i]);
    char *names = talk_describe_ways(ways);
    printf("\t%" PRIu64 "\t%zu\t%s\t%s\n", frames_made + 1, talk.frames.count, names,
           !nfa                            ? ""
           : talk_passes_whole(&talk, nfa) ? "passes"
                                           : "dropped");
    free(names);
    ns_error error;
    for (size_t i = 0; writer && i < talk.frames.count; i++)
        cli_check(ns_capture_write(writer, &talk.frames.at[i], &error), &error);
    frames_made += talk.frames.count;
    talk_free_conversation(&talk);
}

int main(int argc, char **argv) {
    cli_list paths = cli_parse(&tool, argc, argv);
    ns_error error;
    ns_text text;
    cli_check(ns_text_load(&text, paths.at[0], &error), &error);
    if (write_path)
        cli_check((writer = ns_capture_writer_open(write_path, &error)) != NULL, &error);
    for (char *line; (line = ns_text_next_line(&text));) {
        if (!ns_starts_with(line, "alert"))
            continue;
        talk_rule rule;
        const char *refusal = talk_read_rule(&rule, line, snort3);
        if (refusal)
            cli_note("skipped %" PRIu32 ": %s", rule.sid, refusal);
        ns_nfa *nfa = refusal || unjudged ? NULL : compile_alone(line);
        for (unsigned round = 0; !refusal && round < rounds; round++)
            make_one(&rule, round, nfa);
        ns_nfa_free(nfa);
        talk_free_rule(&rule);
    }
    cli_check(!writer || ns_capture_writer_commit(writer, &error), &error);
    ns_text_free(&text);
    return cli_finish(CLI_DONE);
}
