/* Puts the automata of single rules side by side in one. */
#ifndef NS_RULES_JOIN_H
#define NS_RULES_JOIN_H

#include "nfasieve/nfa.h"

/* Adds to the unfinished `all` a rule that matches `header`, if `all` has one, and then `payload`.
 * A NULL header matches any. */
void ns_join_rule(ns_nfa *all, uint32_t rule, const ns_nfa *header, const ns_nfa *payload);

/* Takes `all`, and returns it finished and with the rules' common beginnings shared. */
ns_nfa *ns_join_finish(ns_nfa *all);

#endif
