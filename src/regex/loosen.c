#include "regex/loosen.h"

static ns_expr loosen_side(ns_pool *pool, ns_expr expr, ns_loosening how) {
    if (how.open_end && expr->kind == NS_EXPR_BEFORE && expr->side.edge)
        return ns_expr_empty();
    ns_byteset bytes = how.widen ? how.widen(expr->side.bytes) : expr->side.bytes;
    if (ns_byteset_equal(bytes, expr->side.bytes))
        return expr;
    ns_expr_node *copy = ns_pool_keep(pool, ns_duplicate(expr, 1, sizeof *expr));
    copy->side.bytes = bytes;
    return copy;
}

ns_expr ns_expr_loosen(ns_pool *pool, ns_expr expr, ns_loosening how) {
    if (expr->kind == NS_EXPR_BYTES || expr->kind == NS_EXPR_AFTER || expr->kind == NS_EXPR_BEFORE)
        return loosen_side(pool, expr, how);
    if (expr->negated)
        return ns_expr_empty();
    ns_expr_node *copy = NULL;
    for (size_t i = 0; i < expr->count; i++) {
        ns_expr part = ns_expr_loosen(pool, expr->parts[i], how);
        if (part == expr->parts[i])
            continue;
        if (!copy)
            copy = ns_pool_keep(
                pool, ns_duplicate(expr, 1, sizeof *expr + expr->count * sizeof(ns_expr)));
        copy->parts[i] = part;
    }
    return copy ? copy : expr;
}
