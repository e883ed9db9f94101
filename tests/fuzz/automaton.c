/* Any text is refused, or gives an automaton that can be written, read again and reduced. */
#include "nfasieve/nfa_file.h"
#include "nfasieve/reduce.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    ns_error error;
    ns_nfa *nfa = ns_nfa_parse("fuzz", data, size, &error);
    if (!nfa)
        return 0;
    char *text;
    size_t length;
    FILE *out = open_memstream(&text, &length);
    bool written = ns_nfa_write_as(nfa, NS_FORMAT_BA, out, &error);
    fclose(out);
    ns_nfa *again = written ? ns_nfa_parse("again", text, length, &error) : NULL;
    if (written && (!again || again->accepts.count != nfa->accepts.count ||
                    again->initial.count != nfa->initial.count))
        abort();
    ns_nfa_free(ns_simred(nfa, NS_ACCEPT_PREFIX));
    ns_nfa_free(again);
    ns_nfa_free(nfa);
    free(text);
    return 0;
}
