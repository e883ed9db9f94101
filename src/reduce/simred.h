#ifndef NS_REDUCE_SIMRED_H
#define NS_REDUCE_SIMRED_H

#include "nfasieve/reduce.h"

/* As ns_simred with NS_ACCEPT_PREFIX, but in a very large automaton it only merges twins. With
 * header fields, where a search would be too long, the result is provable by simulation alone. */
ns_nfa *ns_simred_for_sweep(const ns_nfa *nfa);

#endif
