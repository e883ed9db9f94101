#include "support/compiled_rules.h"

#include <check.h>
#include <string.h>

compiled_rules compile_rules(const char *text, const char *variables, ns_rule_options options) {
    compiled_rules rules = {.set = ns_rule_set_new()};
    ns_error error = {"no rule"};
    if ((!variables ||
         ns_rule_set_parse_variables(rules.set, "vars", variables, strlen(variables), &error)) &&
        ns_rule_set_parse(rules.set, "rules", text, strlen(text), &error))
        rules.nfa = ns_rule_set_compile(rules.set, &options, &error);
    ck_assert_msg(rules.nfa && ns_rule_set_count(rules.set) > 0, "%s: %.200s", error.message, text);
    rules.first = ns_rule_set_account(rules.set, 0);
    return rules;
}

void free_rules(compiled_rules *rules) {
    ns_rule_set_free(rules->set);
    ns_nfa_free(rules->nfa);
}

void write_ports_header(uint8_t *header, unsigned protocol, unsigned source, unsigned target) {
    const unsigned bytes[NS_PORTS_HEADER_BYTES] = {protocol, source >> 8, source, target >> 8,
                                                   target};
    for (size_t i = 0; i < NS_PORTS_HEADER_BYTES; i++)
        header[i] = (uint8_t)bytes[i];
}
