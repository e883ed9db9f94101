/* Questions about plain expressions. */
#ifndef NS_REGEX_INSPECT_H
#define NS_REGEX_INSPECT_H

#include "regex/expr.h"

/* Whether the two are built alike. Either may be NULL. */
bool ns_expr_equal(ns_expr a, ns_expr b);
/* Whether it can match without reading a byte, if its assertions hold. */
bool ns_expr_may_be_empty(ns_expr expr);
/* Whether it holds an assertion about what comes before, as ^ and \b are. */
bool ns_expr_looks_back(ns_expr expr);
/* False only if it matches a text whenever it matches what follows some newline in that text. */
bool ns_expr_needs_start(ns_expr expr);

#endif
