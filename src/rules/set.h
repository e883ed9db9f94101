/* The inside of a rule set. */
#ifndef NS_RULES_SET_H
#define NS_RULES_SET_H

#include "nfasieve/rules.h"
#include "rules/variables.h"

typedef enum { NS_SYNTAX_PATTERN, NS_SYNTAX_SNORT, NS_SYNTAX_L7, NS_SYNTAX_UNKNOWN } ns_syntax;

typedef struct {
    ns_rule_account account; /* `id` is NULL until the rule is named */
    ns_syntax syntax;
    size_t definitions; /* of variables, ahead of the rule */
} ns_entry;

struct ns_rule_set {
    NS_VECTOR(ns_entry) entries;
    NS_VECTOR(char *) files;
    ns_variables variables;
};

#endif
