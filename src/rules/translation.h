/* One rule on its way from text to an automaton. */
#ifndef NS_RULES_TRANSLATION_H
#define NS_RULES_TRANSLATION_H

#include "nfasieve/rules.h"
#include "regex/expr.h"
#include "regex/reasons.h"

typedef struct {
    const ns_rule_options *options;
    ns_pool pool;

    char *id, *source; /* NULL if the rule gives none */
    ns_nfa *payload;   /* as regex/single.h has them */
    ns_nfa *header;    /* NULL for any */
    ns_reasons widened, decoded, software;
} ns_translation;

/* Each fails, naming no file, if the rule is invalid. */
bool ns_translate_pattern(ns_translation *rule, const char *line, ns_error *error);

#endif
