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

/* Also matches what is left of a match whose first `hidden` bytes are not seen; with `wholly`, even
 * if nothing is left. */
ns_nfa *ns_single_start_late(const ns_nfa *nfa, unsigned hidden, bool wholly);
/* As `nfa`, on payloads from which the NUL bytes were removed. */
ns_nfa *ns_single_ignore_nul(const ns_nfa *nfa);

bool ns_single_matches_empty(const ns_nfa *nfa);
/* Whether some match needs no byte to have a particular value: a length is all it asks for. */
bool ns_single_matches_blindly(const ns_nfa *nfa);
/* The share of payloads of `length` random bytes that match; too high where paths overlap. */
double ns_single_random_share(const ns_nfa *nfa, unsigned length);
/* A guess at the share of payloads that match, good only for ranking automata. */
double ns_single_likelihood(const ns_nfa *nfa);

#endif
