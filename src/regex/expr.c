#include "regex/expr.h"

/* Neighbouring repeats are joined only up to here, so that counts cannot overflow. */
enum { MAX_JOINED_COUNT = 1 << 24 };

void *ns_pool_keep(ns_pool *pool, void *block) {
    NS_PUSH(*pool, block);
    return block;
}

void ns_pool_free(ns_pool *pool) {
    for (size_t i = 0; i < pool->count; i++)
        free(pool->at[i]);
    free(pool->at);
    *pool = (ns_pool){0};
}

static ns_expr_node *new_node(ns_pool *pool, ns_expr_kind kind, const ns_expr *parts,
                              size_t count) {
    ns_expr_node *node = ns_pool_keep(pool, ns_alloc(1, sizeof *node + count * sizeof(ns_expr)));
    node->kind = kind;
    node->count = count;
    node->accepts = kind == NS_EXPR_ACCEPT;
    for (size_t i = 0; i < count; i++) {
        node->parts[i] = parts[i];
        node->accepts |= parts[i]->accepts;
    }
    return node;
}

ns_expr_node *ns_expr_new(ns_pool *pool, ns_expr_kind kind, ns_expr part) {
    return new_node(pool, kind, &part, part != NULL);
}

ns_expr ns_expr_empty(void) {
    static const ns_expr_node empty = {.kind = NS_EXPR_SEQUENCE, .optional = true};
    return &empty;
}

static ns_expr with_side(ns_pool *pool, ns_expr_kind kind, ns_side side) {
    if (ns_side_is_all(side))
        return ns_expr_empty();
    ns_expr_node *node = ns_expr_new(pool, kind, NULL);
    node->side = side;
    return node;
}

ns_expr ns_expr_bytes(ns_pool *pool, ns_byteset bytes) {
    return with_side(pool, NS_EXPR_BYTES, (ns_side){.bytes = bytes});
}

ns_expr ns_expr_after(ns_pool *pool, ns_side side) {
    return with_side(pool, NS_EXPR_AFTER, side);
}

ns_expr ns_expr_before(ns_pool *pool, ns_side side) {
    return with_side(pool, NS_EXPR_BEFORE, side);
}

ns_expr ns_expr_end(ns_pool *pool) {
    return ns_expr_before(pool, (ns_side){.edge = true});
}

ns_expr ns_expr_lookahead(ns_pool *pool, ns_expr part, bool negated) {
    if (part->kind == NS_EXPR_BYTES || part->kind == NS_EXPR_BEFORE)
        return ns_expr_before(pool, negated ? ns_side_not(part->side) : part->side);
    if (part->kind == NS_EXPR_LOOKAHEAD && !negated)
        return part;
    if (part->kind == NS_EXPR_AFTER)
        return ns_expr_after(pool, negated ? ns_side_not(part->side) : part->side);
    ns_expr_node *node = ns_expr_new(pool, NS_EXPR_LOOKAHEAD, part);
    node->negated = negated;
    return node;
}

ns_expr ns_expr_repeat(ns_pool *pool, ns_expr part, uint32_t min, uint32_t max) {
    if (max == 0 || ns_expr_is_empty(part))
        return ns_expr_empty();
    if (min == 1 && max == 1)
        return part;
    /* (x?){2,5} is x{0,5}, which needs far fewer edges. */
    if (part->kind == NS_EXPR_REPEAT && part->min <= 1 &&
        (part->max == 1 || part->max == NS_UNBOUNDED))
        return ns_expr_repeat(pool, part->parts[0], part->min * min,
                              part->max == 1 ? max : NS_UNBOUNDED);
    ns_expr_node *node = ns_expr_new(pool, NS_EXPR_REPEAT, part);
    node->min = part->optional ? 0 : min;
    node->max = max;
    node->optional = node->min == 0;
    return node;
}

ns_expr ns_expr_gap(ns_pool *pool, uint32_t min, uint32_t max) {
    return ns_expr_repeat(pool, ns_expr_bytes(pool, ns_byteset_all()), min, max);
}

typedef struct {
    ns_expr unit;
    uint32_t min, max;
} run;

static run as_run(ns_expr expr) {
    return expr->kind == NS_EXPR_REPEAT ? (run){expr->parts[0], expr->min, expr->max}
                                        : (run){expr, 1, 1};
}

/* x?x?x becomes x{1,3}. NULL if the two are not runs of one byte set, or are both plain bytes. */
static ns_expr join_runs(ns_pool *pool, ns_expr first, ns_expr second) {
    run a = as_run(first), b = as_run(second);
    if (a.unit->kind != NS_EXPR_BYTES || b.unit->kind != NS_EXPR_BYTES ||
        (a.unit == first && b.unit == second) || !ns_side_equal(a.unit->side, b.unit->side))
        return NULL;
    bool unbounded = a.max == NS_UNBOUNDED || b.max == NS_UNBOUNDED;
    if ((unbounded ? (uint64_t)a.min + b.min : (uint64_t)a.max + b.max) > MAX_JOINED_COUNT)
        return NULL;
    return ns_expr_repeat(pool, a.unit, a.min + b.min, unbounded ? NS_UNBOUNDED : a.max + b.max);
}

static void append(ns_pool *pool, ns_expr_list *list, ns_expr part) {
    ns_expr joined = list->count ? join_runs(pool, list->at[list->count - 1], part) : NULL;
    if (joined)
        list->at[list->count - 1] = joined;
    else
        NS_PUSH(*list, part);
}

static ns_expr from_list(ns_pool *pool, ns_expr_kind kind, ns_expr_list list) {
    ns_expr result = list.count == 1 ? list.at[0] : ns_expr_empty();
    if (list.count > 1) {
        ns_expr_node *node = new_node(pool, kind, list.at, list.count);
        size_t optional = 0;
        for (size_t i = 0; i < list.count; i++)
            optional += list.at[i]->optional;
        node->optional = kind == NS_EXPR_CHOICE ? optional > 0 : optional == list.count;
        result = node;
    }
    free(list.at);
    return result;
}

ns_expr ns_expr_sequence(ns_pool *pool, const ns_expr *parts, size_t count) {
    /* Long inner sequences stay nested: copying them at every level would be quadratic. */
    enum { MAX_FLATTENED = 32 };
    ns_expr_list list = {0};
    for (size_t i = 0; i < count; i++) {
        if (parts[i]->kind != NS_EXPR_SEQUENCE || parts[i]->count > MAX_FLATTENED)
            append(pool, &list, parts[i]);
        else
            for (size_t k = 0; k < parts[i]->count; k++)
                append(pool, &list, parts[i]->parts[k]);
    }
    return from_list(pool, NS_EXPR_SEQUENCE, list);
}

ns_expr ns_expr_choice(ns_pool *pool, const ns_expr *parts, size_t count) {
    ns_expr_list list = {0};
    ns_byteset bytes = {{0}};
    for (size_t i = 0; i < count; i++) {
        if (parts[i]->kind == NS_EXPR_BYTES)
            bytes = ns_byteset_or(bytes, parts[i]->side.bytes);
        else
            NS_PUSH(list, parts[i]);
    }
    if (list.count == 0 || !ns_byteset_is_empty(bytes))
        NS_PUSH(list, ns_expr_bytes(pool, bytes));
    return from_list(pool, NS_EXPR_CHOICE, list);
}
