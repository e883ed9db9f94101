#include "regex/single.h"

#include "regex/fold.h"

ns_nfa *ns_single_new(void) {
    ns_nfa *nfa = ns_nfa_new();
    ns_nfa_add_rule(nfa, "1", "");
    return nfa;
}

ns_nfa *ns_single_finish(ns_nfa *nfa) {
    if (nfa->initial.count == 0)
        ns_nfa_add_initial(nfa, ns_nfa_add_state(nfa));
    ns_nfa_finish(nfa);
    ns_nfa_replace(&nfa, ns_nfa_trim(nfa));
    ns_nfa_replace(&nfa, ns_fold_suffixes(nfa));
    return nfa;
}

ns_nfa *ns_single_either(const ns_nfa *a, const ns_nfa *b) {
    ns_nfa *both = ns_nfa_copy(a);
    ns_state first = a->state_count;
    for (ns_state state = 0; state < b->state_count; state++)
        ns_nfa_add_state(both);
    for (size_t i = 0; i < b->initial.count; i++)
        ns_nfa_add_initial(both, first + b->initial.at[i]);
    for (size_t i = 0; i < b->accepts.count; i++)
        ns_nfa_add_accept(both, first + b->accepts.at[i].state, 0);
    for (size_t e = 0; e < b->edges.count; e++) {
        ns_edge edge = b->edges.at[e];
        ns_nfa_add_paged_edge(both, first + edge.from, first + edge.to, edge.page,
                              b->sets.at[edge.set]);
    }
    return ns_single_finish(both);
}

ns_nfa *ns_single_spare_first(const ns_nfa *nfa, unsigned byte) {
    ns_nfa *result = ns_nfa_copy(nfa);
    for (size_t i = 0; i < nfa->initial.count; i++) {
        ns_state state = nfa->initial.at[i];
        for (uint32_t e = nfa->first_edge[state]; e < nfa->first_edge[state + 1]; e++) {
            ns_edge edge = nfa->edges.at[e];
            if (edge.page == NS_PAGE_BYTES && ns_byteset_has(nfa->sets.at[edge.set], byte)) {
                ns_nfa_add_edge(result, state, edge.to, ns_byteset_all());
                ns_nfa_add_initial(result, edge.to);
            }
        }
    }
    return ns_single_finish(result);
}

ns_nfa *ns_single_ignore_nul(const ns_nfa *nfa) {
    ns_nfa *result = ns_nfa_copy(nfa);
    ns_byteset nul = ns_byteset_of(0);
    result->edges.count = 0;
    for (size_t e = 0; e < nfa->edges.count; e++) {
        ns_edge edge = nfa->edges.at[e];
        ns_byteset set = nfa->sets.at[edge.set];
        ns_nfa_add_paged_edge(result, edge.from, edge.to, edge.page,
                              edge.page == NS_PAGE_BYTES ? ns_byteset_minus(set, nul) : set);
    }
    for (ns_state state = 0; state < nfa->state_count; state++)
        if (!ns_nfa_is_final(nfa, state))
            ns_nfa_add_edge(result, state, state, nul);
    return ns_single_finish(result);
}
