/* cc shrink.c $(pkg-config --cflags --libs nfasieve) */
#include <nfasieve/nfa_file.h>
#include <nfasieve/reduce.h>

int main(int argc, char **argv) {
    ns_error error;
    ns_nfa *nfa = ns_nfa_load(argc > 1 ? argv[1] : "-", &error);
    if (!nfa) {
        fprintf(stderr, "%s\n", error.message);
        return 2;
    }
    ns_nfa_replace(&nfa, ns_simred(nfa, NS_ACCEPT_PREFIX));
    ns_nfa_write(nfa, stdout);
    ns_nfa_free(nfa);
    return fclose(stdout) == 0 ? 0 : 2;
}
