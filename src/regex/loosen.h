/* From an expression about a decoded text to a wider one about the bytes that it came from. */
#ifndef NS_REGEX_LOOSEN_H
#define NS_REGEX_LOOSEN_H

#include "regex/expr.h"

typedef struct {
    /* The bytes that may stand for one of the set; it must include the set. NULL for no change. */
    ns_byteset (*widen)(ns_byteset bytes);
    bool open_end; /* the text may end anywhere */
} ns_loosening;

/* `expr` itself if nothing changes. Negative look-aheads are dropped. */
ns_expr ns_expr_loosen(ns_pool *pool, ns_expr expr, ns_loosening how);

#endif
