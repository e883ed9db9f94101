/* Changes to plain expressions that make their automata smaller. */
#ifndef NS_REGEX_REWRITE_H
#define NS_REGEX_REWRITE_H

#include "regex/expr.h"

/* Any bytes and then `expr`, less the beginnings that those bytes make pointless. */
ns_expr ns_expr_search(ns_pool *pool, ns_expr expr);

/* `expr` at the start of a subject, or with `anchored` unset anywhere in it. The subject starts
 * here, or with `floating` anywhere from here on. */
ns_expr ns_expr_in_subject(ns_pool *pool, ns_expr expr, bool anchored, bool floating);

/* `expr` itself if it unrolls to `size` positions or fewer. Otherwise a superset, in which the
 * longest repeats count only as far as that size allows. */
ns_expr ns_expr_shorten_repeats(ns_pool *pool, ns_expr expr, uint32_t size);

#endif
