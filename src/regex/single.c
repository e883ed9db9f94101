#include "regex/single.h"

#include "nfa/graph.h"
#include "regex/fold.h"
#include "regex/monitor.h"

#define NEGLIGIBLE 1e-12

ns_nfa *ns_single_new(void) {
    ns_nfa *nfa = ns_nfa_new();
    ns_nfa_add_rule(nfa, "1", "");
    return nfa;
}

ns_nfa *ns_single_finish(ns_nfa *nfa) {
    if (nfa->initial.count == 0)
        ns_nfa_add_initial(nfa, ns_nfa_add_state(nfa));
    ns_nfa_finish(nfa);
    ns_nfa_replace(&nfa, ns_nfa_trim(nfa));
    ns_nfa_replace(&nfa, ns_fold_suffixes(nfa));
    return nfa;
}

typedef struct {
    uint32_t a, b;
} pair;

static uint32_t number_pair(ns_interner *pairs, uint32_t a, uint32_t b) {
    return ns_intern(pairs, &(pair){a, b}, sizeof(pair));
}

static pair pair_at(const ns_interner *pairs, uint32_t index) {
    return *(const pair *)ns_interner_key(pairs, index, NULL);
}

/* In a product, a final state waits for the other automaton on every symbol. */
static uint32_t move_count(const ns_nfa *nfa, ns_state state) {
    return ns_nfa_is_final(nfa, state) ? 1 : nfa->first_edge[state + 1] - nfa->first_edge[state];
}

static ns_move move_at(const ns_nfa *nfa, ns_state state, uint32_t index) {
    if (ns_nfa_is_final(nfa, state))
        return (ns_move){ns_side_all(), state};
    ns_edge edge = nfa->edges.at[nfa->first_edge[state] + index];
    return (ns_move){ns_side_of_edge(nfa, edge), edge.to};
}

static ns_state product_state(ns_nfa *product, ns_interner *pairs, ns_state a, ns_state b) {
    ns_state state = number_pair(pairs, a, b);
    return state < product->state_count ? state : ns_nfa_add_state(product);
}

static void add_product_edges(ns_nfa *product, ns_interner *pairs, ns_state from, ns_move a,
                              ns_move b) {
    ns_side on = ns_side_and(a.on, b.on);
    if (on.edge)
        ns_nfa_add_eop_edge(product, from, product_state(product, pairs, a.to, b.to));
    if (!ns_byteset_is_empty(on.bytes))
        ns_nfa_add_edge(product, from, product_state(product, pairs, a.to, b.to), on.bytes);
}

ns_nfa *ns_single_intersect(const ns_nfa *a, const ns_nfa *b, uint32_t budget) {
    /* Trimming and folding shrink the product, so it may start larger than the budget. */
    size_t max_states = (size_t)budget * 3, max_work = (size_t)budget * 48;
    size_t work = a->initial.count * b->initial.count;
    ns_nfa *product = ns_single_new();
    ns_interner pairs = {0};
    for (size_t i = 0; work <= max_work && i < a->initial.count; i++)
        for (size_t k = 0; k < b->initial.count; k++)
            ns_nfa_add_initial(product,
                               product_state(product, &pairs, a->initial.at[i], b->initial.at[k]));
    for (ns_state state = 0; state < product->state_count && state <= max_states; state++) {
        pair at = pair_at(&pairs, state);
        work += (size_t)move_count(a, at.a) * move_count(b, at.b);
        if (work > max_work)
            break;
        if (ns_nfa_is_final(a, at.a) && ns_nfa_is_final(b, at.b))
            ns_nfa_add_accept(product, state, 0);
        else
            for (uint32_t i = 0; i < move_count(a, at.a); i++)
                for (uint32_t k = 0; k < move_count(b, at.b); k++)
                    add_product_edges(product, &pairs, state, move_at(a, at.a, i),
                                      move_at(b, at.b, k));
    }
    ns_interner_free(&pairs);
    if (work <= max_work && product->state_count <= max_states) {
        product = ns_single_finish(product);
        if (product->state_count <= budget)
            return product;
    }
    ns_nfa_free(product);
    return NULL;
}

/* Whether the monitor can follow every edge of the state. Adds the pairs that they lead to. */
static bool follows(const ns_nfa *nfa, ns_monitors *monitors, pair at, ns_interner *pairs) {
    if (at.b == NS_VIOLATED || ns_nfa_is_final(nfa, at.a))
        return false;
    ns_moves moves = ns_monitor_moves(monitors, at.b);
    for (uint32_t i = 0; i < move_count(nfa, at.a); i++) {
        ns_move edge = move_at(nfa, at.a, i);
        *monitors->work += moves.count;
        for (size_t m = 0; m < moves.count; m++) {
            if (!ns_side_is_empty(ns_side_and(edge.on, moves.at[m].on)))
                number_pair(pairs, edge.to, moves.at[m].to);
            edge.on = ns_side_and(edge.on, ns_side_not(moves.at[m].on));
        }
        if (!ns_side_is_empty(edge.on))
            return false;
    }
    return true;
}

bool ns_single_covers(const ns_nfa *wide, const ns_nfa *narrow) {
    enum { MAX_WORK = 20000 };
    size_t work = 0;
    ns_monitors monitors = ns_monitors_new(&work);
    ns_monitor start = ns_monitor_watch(&monitors, wide, false);
    ns_interner pairs = {0};
    for (size_t i = 0; i < narrow->initial.count; i++)
        number_pair(&pairs, narrow->initial.at[i], start);
    bool covers = true;
    for (uint32_t i = 0; covers && i < pairs.keys.count; i++) {
        pair at = pair_at(&pairs, i);
        covers =
            at.b == NS_SATISFIED || (work < MAX_WORK && follows(narrow, &monitors, at, &pairs));
    }
    ns_interner_free(&pairs);
    ns_monitors_free(&monitors);
    return covers;
}

/* The first symbols that complete a match. */
static ns_side matched_at_once(const ns_nfa *nfa) {
    ns_side symbols = {0};
    for (size_t i = 0; i < nfa->initial.count; i++) {
        for (uint32_t k = 0; k < move_count(nfa, nfa->initial.at[i]); k++) {
            ns_move move = move_at(nfa, nfa->initial.at[i], k);
            if (ns_nfa_is_final(nfa, move.to))
                symbols = ns_side_or(symbols, move.on);
        }
    }
    return symbols;
}

bool ns_single_matches_empty(const ns_nfa *nfa) {
    return matched_at_once(nfa).edge;
}

bool ns_single_matches_blindly(const ns_nfa *nfa) {
    enum { NEARLY_ALL = 250 };
    ns_nfa *blind = ns_nfa_copy(nfa);
    size_t kept = 0;
    for (size_t e = 0; e < nfa->edges.count; e++) {
        ns_side on = ns_side_of_edge(nfa, nfa->edges.at[e]);
        if (on.edge || ns_byteset_count(on.bytes) >= NEARLY_ALL)
            blind->edges.at[kept++] = blind->edges.at[e];
    }
    blind->edges.count = kept;
    blind = ns_single_finish(blind);
    bool matches = blind->accepts.count > 0;
    ns_nfa_free(blind);
    return matches;
}

ns_nfa *ns_single_start_late(const ns_nfa *nfa, unsigned hidden, bool wholly) {
    ns_nfa *late = ns_nfa_copy(nfa);
    for (unsigned step = 0; step < hidden; step++) {
        for (size_t i = late->initial.count; i-- > 0;) {
            ns_state state = late->initial.at[i];
            for (uint32_t e = nfa->first_edge[state]; e < nfa->first_edge[state + 1]; e++) {
                ns_edge edge = nfa->edges.at[e];
                if (edge.page == NS_PAGE_BYTES && (wholly || !ns_nfa_is_final(nfa, edge.to)))
                    ns_nfa_add_initial(late, edge.to);
            }
        }
        ns_nfa_finish(late);
    }
    return late;
}

ns_nfa *ns_single_ignore_nul(const ns_nfa *nfa) {
    ns_nfa *result = ns_nfa_copy(nfa);
    ns_byteset nul = ns_byteset_of(0);
    result->edges.count = 0;
    for (size_t e = 0; e < nfa->edges.count; e++) {
        ns_edge edge = nfa->edges.at[e];
        ns_byteset set = nfa->sets.at[edge.set];
        ns_nfa_add_paged_edge(result, edge.from, edge.to, edge.page,
                              edge.page == NS_PAGE_BYTES ? ns_byteset_minus(set, nul) : set);
    }
    for (ns_state state = 0; state < nfa->state_count; state++)
        if (!ns_nfa_is_final(nfa, state))
            ns_nfa_add_edge(result, state, state, nul);
    return ns_single_finish(result);
}

/* Traffic is rich in zeros and text, and what follows a zero or a letter is far from random. */
static double chance_of(ns_side on) {
    const double payload_goes_on = 0.995, zero = 0.3, text = 0.04, other = 0.005;
    unsigned texts = ns_byteset_count(ns_byteset_and(on.bytes, ns_byteset_range('\t', '~')));
    double chance = ns_byteset_count(on.bytes) * other + (ns_byteset_has(on.bytes, 0) ? zero : 0) +
                    (texts ? text : 0);
    return on.edge ? text : NS_MIN(chance, payload_goes_on);
}

/* The chance of the likeliest path, times the number of positions at which it may start. */
double ns_single_likelihood(const ns_nfa *nfa) {
    const double positions = 100;
    ns_state *order = ns_successors_first(nfa);
    double *chance = NS_NEW(double, nfa->state_count), best = 0;
    for (uint32_t i = 0; i < nfa->state_count; i++) {
        ns_state state = order[i];
        double own = ns_nfa_is_final(nfa, state);
        for (uint32_t e = nfa->first_edge[state]; e < nfa->first_edge[state + 1]; e++) {
            double through =
                chance_of(ns_side_of_edge(nfa, nfa->edges.at[e])) * chance[nfa->edges.at[e].to];
            own = NS_MAX(own, through);
        }
        chance[state] = ns_nfa_loops_forever(nfa, state) ? NS_MIN(own * positions, 1) : own;
    }
    for (size_t i = 0; i < nfa->initial.count; i++)
        best = NS_MAX(best, chance[nfa->initial.at[i]]);
    free(order);
    free(chance);
    return best;
}

double ns_single_random_share(const ns_nfa *nfa, unsigned length) {
    double *now = NS_NEW(double, nfa->state_count), *next = NS_NEW(double, nfa->state_count);
    double *width = NS_NEW(double, nfa->sets.count), share = 0;
    for (size_t i = 0; i < nfa->sets.count; i++)
        width[i] = ns_byteset_count(nfa->sets.at[i]) / 256.0;
    for (size_t i = 0; i < nfa->initial.count; i++)
        next[nfa->initial.at[i]] = 1;
    for (unsigned step = 0; step <= length + 1; step++) {
        for (size_t i = 0; i < nfa->accepts.count; i++)
            share += next[nfa->accepts.at[i].state];
        for (ns_state state = 0; state < nfa->state_count; state++) {
            now[state] = next[state] < NEGLIGIBLE ? 0 : NS_MIN(next[state], 1);
            next[state] = 0;
        }
        for (const ns_edge *edge = nfa->edges.at; edge < nfa->edges.at + nfa->edges.count; edge++)
            if ((edge->page == NS_PAGE_EOP) == (step == length))
                next[edge->to] += now[edge->from] * (step == length ? 1 : width[edge->set]);
    }
    free(now);
    free(next);
    free(width);
    return NS_MIN(share, 1);
}
