/* Shares an automaton out among several DFAs, whose subsets then add up where they would multiply.
 *
 * The trunk is what a word passes before it commits to a rule: the header and the leading `.*`.
 * Nothing leads back into it. Each state that the trunk leads to belongs to one part, and a part
 * follows every edge from there, so each path lies wholly in some part. */
#ifndef NS_SCAN_DIVIDE_H
#define NS_SCAN_DIVIDE_H

#include "scan/graph.h"

enum { NS_MOST_PARTS = 6 };

/* Sets NS_STATE_TRUNK and NS_STATE_FOREIGN in a new copy of `traits` for each part. Returns the
 * number of parts, at least one. */
size_t ns_divide(const ns_nfa *nfa, const uint8_t *traits, uint8_t *parts[NS_MOST_PARTS]);

#endif
