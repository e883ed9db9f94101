/* Automata of a single rule, in which a final state has no edges. */
#ifndef NS_REGEX_SINGLE_H
#define NS_REGEX_SINGLE_H

#include "nfasieve/nfa.h"

ns_nfa *ns_single_new(void);
/* Takes an unfinished automaton and returns it finished, trimmed and folded. */
ns_nfa *ns_single_finish(ns_nfa *nfa);

/* Also matches what is left of a match whose first `hidden` bytes are not seen; with `wholly`, even
 * if nothing is left. */
ns_nfa *ns_single_start_late(const ns_nfa *nfa, unsigned hidden, bool wholly);
/* As `nfa`, on payloads from which the NUL bytes were removed. */
ns_nfa *ns_single_ignore_nul(const ns_nfa *nfa);

#endif
