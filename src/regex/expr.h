/* Regular expressions as immutable trees, which may share subtrees. */
#ifndef NS_REGEX_EXPR_H
#define NS_REGEX_EXPR_H

#include "regex/side.h"

#define NS_UNBOUNDED UINT32_MAX

typedef enum {
    NS_EXPR_BYTES,
    NS_EXPR_SEQUENCE, /* of no parts: the empty word */
    NS_EXPR_CHOICE,
    NS_EXPR_REPEAT,
    NS_EXPR_AFTER,     /* asserts that `side` comes before this position */
    NS_EXPR_BEFORE,    /* asserts that `side` comes next */
    NS_EXPR_LOOKAHEAD, /* may be `negated` */
    NS_EXPR_SUBJECT,   /* assertions at this position see the start of a subject */

    /* Only the parser makes these, and ns_lower removes them. */
    NS_EXPR_LOOKBEHIND,
    NS_EXPR_GROUP,     /* captures as `number`, and as `text` if that is set */
    NS_EXPR_REFERENCE, /* to what group `number`, or `text`, captured; may be `caseless` */
    NS_EXPR_CALL,      /* of group `number` or `text`; 0 is the whole pattern */
    NS_EXPR_ACCEPT,
    NS_EXPR_WIDENED, /* its part matches more than what was written, for the reason `text` */
} ns_expr_kind;

typedef const struct ns_expr_node *ns_expr;

typedef struct ns_expr_node {
    ns_expr_kind kind;
    bool negated, caseless;
    bool optional; /* matches the empty word wherever it stands */
    bool accepts;  /* holds an NS_EXPR_ACCEPT */
    uint32_t min, max, number;
    ns_side side;
    const char *text;
    size_t count;
    ns_expr parts[];
} ns_expr_node;

typedef NS_VECTOR(ns_expr) ns_expr_list;

/* Owns expressions. Zero it to start. */
typedef NS_VECTOR(void *) ns_pool;

void *ns_pool_keep(ns_pool *pool, void *block);
void ns_pool_free(ns_pool *pool);

/* For the caller to fill in. `part` may be NULL. */
ns_expr_node *ns_expr_new(ns_pool *pool, ns_expr_kind kind, ns_expr part);

/* These simplify as they build. */
ns_expr ns_expr_empty(void);
ns_expr ns_expr_bytes(ns_pool *pool, ns_byteset bytes);
ns_expr ns_expr_sequence(ns_pool *pool, const ns_expr *parts, size_t count);
ns_expr ns_expr_choice(ns_pool *pool, const ns_expr *parts, size_t count);
ns_expr ns_expr_repeat(ns_pool *pool, ns_expr part, uint32_t min, uint32_t max);
ns_expr ns_expr_gap(ns_pool *pool, uint32_t min, uint32_t max); /* of any bytes */
ns_expr ns_expr_after(ns_pool *pool, ns_side side);
ns_expr ns_expr_before(ns_pool *pool, ns_side side);
ns_expr ns_expr_lookahead(ns_pool *pool, ns_expr part, bool negated);
ns_expr ns_expr_end(ns_pool *pool);

#define NS_EXPRS(...) (const ns_expr[]){__VA_ARGS__}, NS_LENGTH(((const ns_expr[]){__VA_ARGS__}))
#define NS_SEQUENCE(pool, ...) ns_expr_sequence(pool, NS_EXPRS(__VA_ARGS__))
#define NS_CHOICE(pool, ...) ns_expr_choice(pool, NS_EXPRS(__VA_ARGS__))

static inline bool ns_expr_is_empty(ns_expr expr) {
    return expr->kind == NS_EXPR_SEQUENCE && expr->count == 0;
}

#endif
