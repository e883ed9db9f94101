/* Removing a chosen set of states without losing a match. */
#ifndef NS_REDUCE_CUT_H
#define NS_REDUCE_CUT_H

#include "nfasieve/nfa.h"

/* Sends each transition from a kept state to a removed one into a sink, which accepts all the rules
 * that could still have matched. Initial states are always kept. */
ns_nfa *ns_cut_at_edges(const ns_nfa *nfa, const bool *keep);

/* Makes the sources of those transitions accept the rules instead. */
ns_nfa *ns_cut_at_border(const ns_nfa *nfa, const bool *keep);

#endif
