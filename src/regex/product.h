/* Two automata of a single rule each, run side by side. */
#ifndef NS_REGEX_PRODUCT_H
#define NS_REGEX_PRODUCT_H

#include "nfasieve/nfa.h"

/* Matches the payloads that both match. NULL if that takes more than `budget` states. */
ns_nfa *ns_single_intersect(const ns_nfa *a, const ns_nfa *b, uint32_t budget);
/* True only if `wide` matches all that `narrow` does; may be false although it does. */
bool ns_single_covers(const ns_nfa *wide, const ns_nfa *narrow);

#endif
