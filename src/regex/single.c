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

ns_nfa *ns_single_start_late(const ns_nfa *nfa, unsigned hidden, bool wholly) {
    ns_nfa *late = ns_nfa_copy(nfa);
    for (unsigned step = 0; step < hidden; step++) {
        for (size_t i = late->initial.count; i-- > 0;) {
            ns_state state = late->initial.at[i];
            for (uint32_t e = nfa->first_edge[state]; e < nfa->first_edge[state + 1]; e++) {
                ns_edge edge = nfa->edges.at[e];
                if (edge.page == NS_PAGE_BYTES && (wholly || !ns_nfa_is_final(nfa, edge.to)))
                    ns_nfa_add_initial(late, edge.to);
            }
        }
        ns_nfa_finish(late);
    }
    return late;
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
