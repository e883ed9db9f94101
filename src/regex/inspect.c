#include "regex/inspect.h"

bool ns_expr_equal(ns_expr a, ns_expr b) {
    if (a == b)
        return true;
    if (!a || !b || a->kind != b->kind || a->negated != b->negated || a->min != b->min ||
        a->max != b->max || a->count != b->count || !ns_side_equal(a->side, b->side))
        return false;
    for (size_t i = 0; i < a->count; i++)
        if (!ns_expr_equal(a->parts[i], b->parts[i]))
            return false;
    return true;
}

bool ns_expr_may_be_empty(ns_expr expr) {
    if (expr->kind == NS_EXPR_REPEAT)
        return expr->min == 0 || ns_expr_may_be_empty(expr->parts[0]);
    if (expr->kind != NS_EXPR_SEQUENCE && expr->kind != NS_EXPR_CHOICE)
        return expr->kind != NS_EXPR_BYTES;
    bool choice = expr->kind == NS_EXPR_CHOICE;
    for (size_t i = 0; i < expr->count; i++)
        if (ns_expr_may_be_empty(expr->parts[i]) == choice)
            return choice;
    return !choice;
}

/* With `past_newline`, only assertions that tell the start from a newline count. */
static bool looks_back(ns_expr expr, bool past_newline) {
    if (expr->kind == NS_EXPR_AFTER)
        return !past_newline || expr->side.edge != ns_byteset_has(expr->side.bytes, '\n');
    for (size_t i = 0; i < expr->count; i++) {
        /* What follows the start of a subject is no longer about the start of the text. */
        if (past_newline && expr->kind == NS_EXPR_SEQUENCE &&
            expr->parts[i]->kind == NS_EXPR_SUBJECT)
            return false;
        if (looks_back(expr->parts[i], past_newline))
            return true;
    }
    return false;
}

bool ns_expr_looks_back(ns_expr expr) {
    return looks_back(expr, false);
}

typedef enum { ONLY_GAPS, ENDLESS_GAP, NO_GAP } opening;

static opening opening_of(ns_expr expr) {
    if (expr->kind == NS_EXPR_BYTES)
        return ns_byteset_is_all(expr->side.bytes) ? ONLY_GAPS : NO_GAP;
    if (expr->kind == NS_EXPR_REPEAT) {
        ns_expr unit = expr->parts[0];
        bool gap = unit->kind == NS_EXPR_BYTES && opening_of(unit) == ONLY_GAPS;
        return !gap ? NO_GAP : expr->max == NS_UNBOUNDED ? ENDLESS_GAP : ONLY_GAPS;
    }
    if (expr->kind != NS_EXPR_SEQUENCE && (expr->kind != NS_EXPR_CHOICE || expr->count > 1))
        return NO_GAP;
    opening found = ONLY_GAPS;
    for (size_t i = 0; i < expr->count && found == ONLY_GAPS; i++)
        found = opening_of(expr->parts[i]);
    return found;
}

bool ns_expr_needs_start(ns_expr expr) {
    return opening_of(expr) == NO_GAP || looks_back(expr, true);
}
