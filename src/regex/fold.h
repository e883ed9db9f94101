/* Exact merging of states in linear time. Both return a new automaton. */
#ifndef NS_REGEX_FOLD_H
#define NS_REGEX_FOLD_H

#include "nfasieve/nfa.h"

/* Merges states that are reached in the same way, loops included. */
ns_nfa *ns_fold_prefixes(const ns_nfa *nfa);
/* Merges states that go on in the same way. For automata of one rule. */
ns_nfa *ns_fold_suffixes(const ns_nfa *nfa);

#endif
