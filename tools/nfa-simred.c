#include "cli/cli.h"
#include "nfasieve/reduce.h"

static bool any_match, whole_word;

static const cli_tool tool = {
    .name = "nfa-simred",
    .summary = "shrink an automaton without changing what it accepts",
    .usage = "[--any-match] [--whole-word] <AUTOMATON",
    .description =
        "Merges equivalent states and removes subsumed transitions and dead states, by forward and "
        "backward simulation. It works on any alphabet, and keeps each rule's language.\n\n"
        "In a file without rule annotations each final state is a rule of its own. To reduce an "
        "ordinary NFA from another tool, give both options.",
    .example = "re2nfa rules.pcre | nfa-simred >exact.ba\n"
               "nfa-simred --any-match --whole-word <model.mata | nfa-info --to mata",
    .options =
        (const cli_option[]){
            {"any-match", .help = "forget which rule matched; the one rule left is 'any'",
             .flag = &any_match},
            {"whole-word",
             .help = "accept a word only in a final state at its end, not by a prefix",
             .flag = &whole_word},
            {0},
        },
};

int main(int argc, char **argv) {
    cli_parse(&tool, argc, argv);
    ns_nfa *nfa = cli_load_nfa("-");
    if (any_match)
        ns_nfa_replace(&nfa, ns_forget_rules(nfa));
    ns_nfa_replace(&nfa, ns_simred(nfa, whole_word ? NS_ACCEPT_WHOLE_WORD : NS_ACCEPT_PREFIX));
    cli_write_nfa(nfa, NS_FORMAT_BA);
    ns_nfa_free(nfa);
    return cli_finish(CLI_DONE);
}
