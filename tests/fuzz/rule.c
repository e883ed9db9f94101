/* Any text, read as rules or an archive of them, is refused or has each of its rules accounted for
 * in an automaton that can be written and read again. */
#include "base/text.h"
#include "nfasieve/nfa_file.h"
#include "nfasieve/rules.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static size_t count_guards(const ns_rule_set *set, const ns_nfa *nfa) {
    size_t guards = 0;
    for (size_t i = 0; i < nfa->rules.count; i++)
        guards += ns_starts_with(nfa->rules.at[i].id, NS_GUARD_PREFIX);
    /* A pattern's own id may look like a guard's. */
    for (size_t i = 0; i < ns_rule_set_count(set); i++) {
        const ns_rule_account *rule = ns_rule_set_account(set, i);
        guards -= rule->fate < NS_FATE_SOFTWARE && ns_starts_with(rule->id, NS_GUARD_PREFIX);
    }
    return guards;
}

static void check(const ns_rule_set *set, const ns_nfa *nfa) {
    size_t counts[NS_FATES] = {0}, length;
    for (size_t i = 0; i < ns_rule_set_count(set); i++) {
        const ns_rule_account *rule = ns_rule_set_account(set, i);
        counts[rule->fate]++;
        if (!*rule->id || (rule->fate != NS_FATE_EXACT && !*rule->reason))
            abort();
    }
    char *text;
    FILE *out = open_memstream(&text, &length);
    ns_nfa_write(nfa, out);
    fflush(out);
    ns_error error;
    ns_nfa *again = ns_nfa_parse("again", text, length, &error);
    if (!again || again->software_rules != counts[NS_FATE_SOFTWARE] + counts[NS_FATE_INVALID] ||
        again->rules.count - count_guards(set, again) !=
            counts[NS_FATE_EXACT] + counts[NS_FATE_WIDENED] + counts[NS_FATE_DECODED])
        abort();
    ns_rule_set_write_report(set, out);
    ns_rule_set_write_software(set, out);
    fclose(out);
    ns_nfa_free(again);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    ns_error error;
    ns_rule_set *set = ns_rule_set_new();
    ns_rule_options options = {.ports = size % 4 > 0,
                               .decoded_to_software = size % 7 == 0,
                               .rule_states = 100,
                               .context = size % 3 ? NS_CONTEXT_PACKET : NS_CONTEXT_FLOW,
                               .dialect = (ns_dialect)(size % 5 % 4)};
    bool read = ns_rule_set_parse(set, "fuzz", data, size, &error);
    if (read && size % 11 == 0)
        ns_rule_set_parse_disabled(set, "fuzz", "1,3", 3, &error);
    ns_nfa *nfa = read ? ns_rule_set_compile(set, &options, &error) : NULL;
    if (nfa)
        check(set, nfa);
    ns_nfa_free(nfa);
    ns_rule_set_free(set);
    return 0;
}
