/* Changes to plain expressions that make their automata smaller. */
#ifndef NS_REGEX_REWRITE_H
#define NS_REGEX_REWRITE_H

#include "regex/expr.h"

/* Any bytes and then `expr`, less the beginnings that those bytes make pointless. */
ns_expr ns_expr_search(ns_pool *pool, ns_expr expr);

typedef enum {
    NS_SUBJECT_IS_PAYLOAD,
    NS_SUBJECT_STARTS_HERE,
    NS_SUBJECT_STARTS_ANYWHERE
} ns_subject;

/* `expr` at the start of a subject, or with `anchored` unset anywhere in it. */
ns_expr ns_expr_in_subject(ns_pool *pool, ns_expr expr, bool anchored, ns_subject subject);

/* `expr` itself if it unrolls to `size` positions or fewer. Otherwise a superset, in which the
 * longest repeats count only as far as that size allows. */
ns_expr ns_expr_shorten_repeats(ns_pool *pool, ns_expr expr, uint32_t size);

#endif
