/* Replaces what no finite automaton can do by something that matches more. */
#include "regex/parser.h"

/* References and calls are replaced by copies of their groups within these limits, and by "any
 * bytes" beyond them. */
enum { MAX_COPY_NESTING = 8, MAX_COPY_DEPTH = 1000, COPY_WORK = 200000 };

typedef struct {
    ns_pool *pool;
    ns_expr pattern;
    const ns_expr_list *groups;
    ns_reasons *widened;
    size_t widenings, work, depth;
    ns_expr copying[MAX_COPY_NESTING];
    size_t copy_nesting;
} lowering;

/* A back-reference repeats a group's text in another place, where its assertions need not hold. */
typedef struct {
    bool text_only, caseless;
} mode;

static ns_expr lower(lowering *job, ns_expr expr, mode how);

static ns_expr widen(lowering *job, ns_expr superset, const char *reason) {
    ns_reasons_add(job->widened, "%s", reason);
    job->widenings++;
    return superset;
}

static ns_expr anything(lowering *job, const char *reason) {
    return widen(job, ns_expr_gap(job->pool, 0, NS_UNBOUNDED), reason);
}

static ns_expr copy_group(lowering *job, ns_expr group, mode how) {
    for (size_t i = 0; i < job->copy_nesting; i++)
        if (job->copying[i] == group)
            return anything(job, "recursion");
    if (job->copy_nesting == MAX_COPY_NESTING || job->depth > MAX_COPY_DEPTH)
        return anything(job, "too many references");
    job->copying[job->copy_nesting++] = group;
    ns_expr copy = lower(job, group, how);
    job->copy_nesting--;
    return copy;
}

/* Several groups can share a number or a name. A reference takes any of them, a call one. */
static ns_expr lower_reference(lowering *job, ns_expr reference, mode how) {
    job->work += job->groups->count / 8;
    if (job->work > COPY_WORK)
        return anything(job, "too many references");
    if (reference->kind == NS_EXPR_REFERENCE) {
        how = (mode){true, how.caseless || reference->caseless};
        widen(job, NULL, "back-reference");
    } else if (!reference->text && reference->number == 0) {
        return copy_group(job, job->pattern, how);
    }
    uint32_t named = 0;
    for (size_t i = 0; reference->text && i < job->groups->count; i++) {
        ns_expr group = job->groups->at[i];
        if (group->text && strcmp(group->text, reference->text) == 0) {
            if (named && named != group->number)
                return anything(job, "groups with one name");
            named = group->number;
        }
    }
    ns_expr_list copies = {0};
    for (size_t i = 0; i < job->groups->count; i++)
        if (job->groups->at[i]->number == (named ? named : reference->number))
            NS_PUSH(copies, job->work > COPY_WORK ? anything(job, "too many references")
                                                  : copy_group(job, job->groups->at[i], how));
    ns_expr any = ns_expr_choice(job->pool, copies.at, copies.count);
    free(copies.at);
    return copies.count > 1 ? widen(job, any, "groups with one number") : any;
}

/* Collects the symbols that `expr` can end with, and says whether it tests nothing else. */
static bool last_symbols(ns_expr expr, ns_side *last) {
    if (expr->kind == NS_EXPR_BYTES || expr->kind == NS_EXPR_AFTER) {
        *last = ns_side_or(*last, expr->side);
        return true;
    }
    bool exact = expr->kind == NS_EXPR_CHOICE;
    if (exact)
        for (size_t i = 0; i < expr->count; i++)
            exact &= last_symbols(expr->parts[i], last);
    else if (!expr->optional && (expr->kind == NS_EXPR_SEQUENCE || expr->kind == NS_EXPR_REPEAT))
        last_symbols(expr->parts[expr->count - 1], last);
    else
        *last = ns_side_all();
    return exact;
}

/* Negating a superset would give a subset, so such an assertion is dropped whole. */
static ns_expr lower_lookaround(lowering *job, ns_expr look, mode how) {
    size_t widenings = job->widenings;
    if (job->work > COPY_WORK) /* each conditional holds its assertion twice */
        return widen(job, ns_expr_empty(), "too many assertions");
    ns_expr body = lower(job, look->parts[0], how);
    if (look->negated && job->widenings > widenings)
        return ns_expr_empty();
    if (look->kind == NS_EXPR_LOOKAHEAD)
        return ns_expr_lookahead(job->pool, body, look->negated);
    ns_side last = {0};
    bool exact = last_symbols(body, &last);
    if (exact)
        return ns_expr_after(job->pool, look->negated ? ns_side_not(last) : last);
    bool useless = look->negated || look->accepts;
    return widen(job, useless ? ns_expr_empty() : ns_expr_after(job->pool, last), "look-behind");
}

/* (*ACCEPT) can end the match early, which makes all that follows it optional. */
static ns_expr lower_parts(lowering *job, ns_expr expr, mode how) {
    ns_expr_list parts = {0};
    bool may_have_ended = false;
    for (size_t i = 0; i < expr->count; i++) {
        ns_expr part = lower(job, expr->parts[i], how);
        NS_PUSH(parts, may_have_ended ? ns_expr_repeat(job->pool, part, 0, 1) : part);
        may_have_ended |= expr->kind == NS_EXPR_SEQUENCE && expr->parts[i]->accepts;
    }
    ns_expr result = expr->kind == NS_EXPR_CHOICE
                         ? ns_expr_choice(job->pool, parts.at, parts.count)
                         : ns_expr_sequence(job->pool, parts.at, parts.count);
    free(parts.at);
    return result;
}

static ns_expr lower_node(lowering *job, ns_expr expr, mode how) {
    switch (expr->kind) {
    case NS_EXPR_BYTES:
        return how.caseless ? ns_expr_bytes(job->pool, ns_both_cases(expr->side.bytes)) : expr;
    case NS_EXPR_SEQUENCE:
    case NS_EXPR_CHOICE:
        return lower_parts(job, expr, how);
    case NS_EXPR_REPEAT:
        return ns_expr_repeat(job->pool, lower(job, expr->parts[0], how),
                              expr->accepts ? NS_MIN(expr->min, 1) : expr->min, expr->max);
    case NS_EXPR_LOOKAHEAD:
    case NS_EXPR_LOOKBEHIND:
        return how.text_only ? ns_expr_empty() : lower_lookaround(job, expr, how);
    case NS_EXPR_GROUP:
        return lower(job, expr->parts[0], how);
    case NS_EXPR_REFERENCE:
    case NS_EXPR_CALL:
        return lower_reference(job, expr, how);
    case NS_EXPR_ACCEPT:
        return widen(job, ns_expr_empty(), "(*ACCEPT)");
    case NS_EXPR_WIDENED:
        return widen(job, lower(job, expr->parts[0], how), expr->text);
    default:
        return how.text_only ? ns_expr_empty() : expr;
    }
}

static ns_expr lower(lowering *job, ns_expr expr, mode how) {
    job->work++;
    job->depth++;
    ns_expr plain = lower_node(job, expr, how);
    job->depth--;
    return plain;
}

ns_expr ns_lower(ns_pool *pool, ns_expr pattern, const ns_expr_list *groups, ns_reasons *widened) {
    lowering job = {pool, pattern, groups, .widened = widened};
    return lower(&job, pattern, (mode){0});
}
