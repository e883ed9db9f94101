/* A linear-time first pass that spares the simulation most of its work. */
#ifndef NS_REDUCE_TWINS_H
#define NS_REDUCE_TWINS_H

#include "nfasieve/nfa.h"

/* Maps each state to the first one that has the same rules and the same edges to the same states,
 * which folds equal tails together. The caller frees the map. */
ns_state *ns_find_twins(const ns_nfa *nfa);

#endif
