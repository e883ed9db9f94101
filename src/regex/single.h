/* Automata of a single rule, in which a final state has no edges. */
#ifndef NS_REGEX_SINGLE_H
#define NS_REGEX_SINGLE_H

#include "nfasieve/nfa.h"

ns_nfa *ns_single_new(void);
/* Takes an unfinished automaton and returns it finished, trimmed and folded. */
ns_nfa *ns_single_finish(ns_nfa *nfa);

ns_nfa *ns_single_either(const ns_nfa *a, const ns_nfa *b);
/* Of a search: where a match starts with `byte`, any other will do there, or the payload's start.
 */
ns_nfa *ns_single_spare_first(const ns_nfa *nfa, unsigned byte);
/* As `nfa`, on payloads from which the NUL bytes were removed. */
ns_nfa *ns_single_ignore_nul(const ns_nfa *nfa);

#endif
