/* Removes the empty moves and the assertions of an expression's program. */
#ifndef NS_REGEX_CONSTRUCT_H
#define NS_REGEX_CONSTRUCT_H

#include "regex/expr.h"

typedef struct {
    bool open_end, skip_lookaheads;
    uint32_t max_states;
    size_t max_work;

    /* What happened. The automaton is exact unless one of the last two is set. */
    size_t work;
    bool has_lookaheads;
    bool lost_lookahead;
    bool cut; /* at a limit: what was left to do accepts at once */
} ns_construction;

ns_nfa *ns_construct(ns_expr expr, ns_construction *how);

#endif
