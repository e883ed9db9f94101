/* An automaton as a file spells it, with states and symbols by name. Each reader fills one. */
#ifndef NS_FORMAT_DRAFT_H
#define NS_FORMAT_DRAFT_H

#include "base/interner.h"
#include "base/text.h"
#include "nfasieve/nfa.h"

typedef struct {
    bool initial, final, has_rule;
    bool ignored; /* in the file only for RABIT's sake */
    ns_label label;
    size_t accept_line;
} ns_draft_state;

typedef struct {
    ns_state from, to;
    uint32_t symbol;
} ns_draft_edge;

typedef struct {
    ns_text *text;
    ns_nfa *nfa; /* collects rules, accepts and settings as they are read */
    ns_interner state_names, symbol_names, rule_ids;
    NS_VECTOR(ns_draft_state) states;
    NS_VECTOR(ns_draft_edge) edges;
    NS_VECTOR(size_t) symbol_lines; /* where each symbol first stands */
    bool labelled;
    bool bytes_only;    /* a symbol that is not a byte set or eop is an error */
    bool decimal_bytes; /* if all symbols are numbers below 256, they are bytes */
} ns_draft;

ns_state ns_draft_state_named(ns_draft *draft, const char *name);
/* Valid until another state is named. */
ns_draft_state *ns_draft_facts(ns_draft *draft, const char *name);
void ns_draft_add_edge(ns_draft *draft, const char *from, const char *symbol, const char *to);

/* The finished automaton, or NULL. */
ns_nfa *ns_draft_build(ns_draft *draft, ns_error *error);
void ns_draft_free(ns_draft *draft);

bool ns_read_ba(ns_draft *draft, ns_error *error);
bool ns_read_fa(ns_draft *draft, ns_error *error);
bool ns_read_mata(ns_draft *draft, ns_error *error);

#endif
