/* PCRE2 patterns, read on bytes, as plain expressions. docs/rules.md says what is exact. */
#ifndef NS_REGEX_PCRE_H
#define NS_REGEX_PCRE_H

#include "regex/expr.h"
#include "regex/reasons.h"

#define NS_MAX_PATTERN_BYTES 100000
#define NS_MAX_PATTERN_NESTING 250

enum {
    NS_PCRE_CASELESS = 1 << 0,
    NS_PCRE_DOTALL = 1 << 1,
    NS_PCRE_MULTILINE = 1 << 2,
    NS_PCRE_EXTENDED = 1 << 3,
    NS_PCRE_EXTENDED_MORE = 1 << 4,
    NS_PCRE_NO_AUTO_CAPTURE = 1 << 5,
    NS_PCRE_DOLLAR_END_ONLY = 1 << 6,
    NS_PCRE_LENIENT = 1 << 7, /* as PCRE 8: \i is an i, and [\w-.] holds a hyphen */
};

/* What the pattern matches from one position on; a superset if `widened` gains a reason. NULL and
 * an error, which names no file, if the pattern is invalid. */
ns_expr ns_parse_pcre(ns_pool *pool, const char *text, size_t length, unsigned flags,
                      ns_reasons *widened, ns_error *error);

#endif
