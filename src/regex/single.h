/* Automata of a single rule, in which a final state has no edges. */
#ifndef NS_REGEX_SINGLE_H
#define NS_REGEX_SINGLE_H

#include "nfasieve/nfa.h"

ns_nfa *ns_single_new(void);
/* Takes an unfinished automaton and returns it finished, trimmed and folded. */
ns_nfa *ns_single_finish(ns_nfa *nfa);

/* Matches the payloads that both match. NULL if that takes more than `budget` states. */
ns_nfa *ns_single_intersect(const ns_nfa *a, const ns_nfa *b, uint32_t budget);
/* True only if `wide` matches all that `narrow` does; may be false although it does. */
bool ns_single_covers(const ns_nfa *wide, const ns_nfa *narrow);

bool ns_single_matches_empty(const ns_nfa *nfa);
/* True only if any first byte completes a match. */
bool ns_single_matches_any_byte(const ns_nfa *nfa);
/* A guess at the share of payloads that match, good only for ranking automata. */
double ns_single_likelihood(const ns_nfa *nfa);

#endif
