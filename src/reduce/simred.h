#ifndef NS_REDUCE_SIMRED_H
#define NS_REDUCE_SIMRED_H

#include "nfasieve/reduce.h"

/* As ns_simred with NS_ACCEPT_PREFIX, but in a very large automaton it only merges twins. */
ns_nfa *ns_simred_if_small(const ns_nfa *nfa);

#endif
