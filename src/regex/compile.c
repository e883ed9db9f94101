/* Fits an expression into its budget by giving up what matters least. */
#include "regex/compile.h"

#include "regex/construct.h"
#include "regex/rewrite.h"

enum { WORK_PER_STATE = 200, LEAST_WORK = 100000, SPARE_STATES = 8 };

static ns_nfa *attempt(ns_expr expr, ns_construction *how) {
    how->max_work = (size_t)how->max_states * WORK_PER_STATE + LEAST_WORK;
    return ns_construct(expr, how);
}

/* Drops the look-aheads if the automaton is too large with them. */
static ns_nfa *construct(ns_expr expr, ns_construction *how) {
    ns_construction without = *how;
    ns_nfa *nfa = attempt(expr, how);
    if (how->cut && how->has_lookaheads) {
        without.skip_lookaheads = true;
        ns_nfa_replace(&nfa, attempt(expr, &without));
        *how = without;
    }
    return nfa;
}

ns_nfa *ns_compile_expr(ns_pool *pool, ns_expr expr, bool open_end, uint32_t budget,
                        ns_reasons *widened) {
    const ns_construction fresh = {.open_end = open_end, .max_states = budget};
    ns_construction how = fresh;
    ns_expr shortened =
        ns_expr_shorten_repeats(pool, expr, NS_MAX(budget, 2 * SPARE_STATES) - SPARE_STATES);
    ns_nfa *nfa = construct(shortened, &how);
    /* Shorter repeats lose less than a cut does, which forgets how the pattern ends. */
    for (uint32_t size = budget / 2; how.cut && size > SPARE_STATES; size /= 4) {
        ns_construction retry = fresh;
        ns_expr shorter = ns_expr_shorten_repeats(pool, expr, size);
        ns_nfa *smaller = shorter == expr ? NULL : construct(shorter, &retry);
        if (smaller && !retry.cut) {
            ns_nfa_replace(&nfa, smaller);
            shortened = shorter;
            how = retry;
        } else {
            ns_nfa_free(smaller);
        }
    }
    if (shortened != expr)
        ns_reasons_add(widened, "long repeat, over the budget of %u states", budget);
    if (how.lost_lookahead)
        ns_reasons_add(widened, "look-ahead");
    if (how.cut)
        ns_reasons_add(widened, "cut at the budget of %u states", budget);
    return nfa;
}
