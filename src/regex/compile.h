/* From a plain expression to an automaton of one rule, whose one final state has no edges. */
#ifndef NS_REGEX_COMPILE_H
#define NS_REGEX_COMPILE_H

#include "regex/expr.h"
#include "regex/reasons.h"

/* Matches `expr` from the start of the payload, with at most `budget` states: a superset if
 * `widened` gains a reason. With `open_end`, the subject may end anywhere in the payload. */
ns_nfa *ns_compile_expr(ns_pool *pool, ns_expr expr, bool open_end, uint32_t budget,
                        ns_reasons *widened);

#endif
