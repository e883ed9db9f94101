/* random-automaton SEED: prints one in BA. */
#include "cli/cli.h"
#include "support/automata.h"

int main(int argc, char **argv) {
    if (argc != 2)
        return CLI_BAD_INPUT;
    ns_random dice = {strtoull(argv[1], NULL, 10)};
    ns_nfa *nfa = random_nfa(&dice, 12);
    ns_nfa_write(nfa, stdout);
    ns_nfa_free(nfa);
    return cli_finish(CLI_DONE);
}
