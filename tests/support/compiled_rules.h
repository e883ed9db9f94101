/* Rule text through the compiler, for tests. */
#ifndef NS_TESTS_COMPILED_RULES_H
#define NS_TESTS_COMPILED_RULES_H

#include "nfasieve/rules.h"

typedef struct {
    ns_rule_set *set;
    ns_nfa *nfa;
    const ns_rule_account *first;
} compiled_rules;

/* `variables` may be NULL. Fails the test unless there is an automaton and at least one account. */
compiled_rules compile_rules(const char *text, const char *variables, ns_rule_options options);
void free_rules(compiled_rules *rules);

/* The header that --ports puts ahead of a payload. */
void write_ports_header(uint8_t *header, unsigned protocol, unsigned source, unsigned target);

#endif
