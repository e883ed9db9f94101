/* Walks over an automaton's graph that several algorithms need. */
#ifndef NS_NFA_GRAPH_H
#define NS_NFA_GRAPH_H

#include "nfasieve/nfa.h"

typedef NS_VECTOR(ns_state) ns_state_list;

/* All states, each after its successors unless a cycle forbids that. The caller frees it. */
ns_state *ns_successors_first(const ns_nfa *nfa);

/* The edges turned round. The initial states accept rule 0; the final ones are initial. */
ns_nfa *ns_nfa_reverse(const ns_nfa *nfa);

/* Finds, for one rule at a time, the states from which it can still match. */
typedef struct {
    const ns_nfa *nfa;
    ns_incoming incoming;
    ns_state_list *finals; /* of each rule */
    ns_state_list found;   /* the rule's final states first */
    uint32_t *position;    /* in `found`, or NS_NO_STATE */
} ns_rule_walk;

ns_rule_walk ns_rule_walk_new(const ns_nfa *nfa);
void ns_rule_walk_find(ns_rule_walk *walk, uint32_t rule);
void ns_rule_walk_free(ns_rule_walk *walk);

/* An array of `count` times NS_NO_STATE. */
ns_state *ns_no_states(size_t count);

bool ns_nfa_accepts_rule(const ns_nfa *nfa, ns_state state, uint32_t rule);
/* True when `state` stays active on every byte. */
bool ns_nfa_loops_forever(const ns_nfa *nfa, ns_state state);

#endif
