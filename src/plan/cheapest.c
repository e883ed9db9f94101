/* Most arcs lie on no cheap chain. Shortest paths, which ignore the limit on total delay, tell
 * which, so the solver gets only the arcs under a bound that rises until its answer is proved. */
#include "plan/chains.h"
#include "plan/sizing.h"

#define UNREACHED (UINT64_MAX / 4)

typedef struct {
    uint64_t luts, delay;
} distance;

typedef struct {
    const ns_chains *chains;
    const ns_traffic *traffic;
    ns_chain_limits limits;
    distance *from_start, *to_end; /* each measure at its own least */
} search;

static bool is_open(const search *s, const ns_arc *arc) {
    return arc->to != NS_CHAIN_END ||
           ns_at_most(ns_stream_share(s->traffic, arc->stream), s->limits.share);
}

static distance *distances(const search *s, bool backwards) {
    distance *best = NS_NEW(distance, s->chains->node_count);
    for (uint32_t node = 0; node < s->chains->node_count; node++)
        best[node] = (distance){UNREACHED, UNREACHED};
    best[backwards ? NS_CHAIN_END : NS_CHAIN_START] = (distance){0, 0};
    for (size_t i = 0, count = s->chains->arcs.count; i < count; i++) {
        const ns_arc *arc = &s->chains->arcs.at[backwards ? count - 1 - i : i];
        distance known = best[backwards ? arc->to : arc->from];
        distance *next = &best[backwards ? arc->from : arc->to];
        if (is_open(s, arc))
            *next = (distance){NS_MIN(next->luts, known.luts + arc->luts),
                               NS_MIN(next->delay, known.delay + arc->delay)};
    }
    return best;
}

static bool may_be_used(const search *s, const ns_arc *arc, uint64_t max_luts) {
    distance before = s->from_start[arc->from], after = s->to_end[arc->to];
    return is_open(s, arc) && before.luts + arc->luts + after.luts <= max_luts &&
           before.delay + arc->delay + after.delay <= s->limits.delay;
}

static bool solve_under(const search *s, uint64_t bound, ns_chain *chain, ns_error *error) {
    NS_VECTOR(ns_arc) arcs = {0};
    for (size_t i = 0; i < s->chains->arcs.count; i++)
        if (may_be_used(s, &s->chains->arcs.at[i], bound))
            NS_PUSH(arcs, s->chains->arcs.at[i]);
    bool ok =
        ns_solve_chain(arcs.at, arcs.count, s->chains->node_count, s->limits.delay, chain, error);
    free(arcs.at);
    return ok;
}

static bool solve(const search *s, ns_chain *chain, ns_error *error) {
    uint64_t least = s->from_start[NS_CHAIN_END].luts, most = NS_MIN(s->limits.luts, UNREACHED - 1);
    if (least > most || s->from_start[NS_CHAIN_END].delay > s->limits.delay)
        return true;
    for (uint64_t bound = least;;) {
        if (!solve_under(s, bound, chain, error))
            return false;
        if (chain->count && chain->luts <= bound)
            return true;
        if (bound == most) {
            chain->count = 0;
            return true;
        }
        uint64_t wider = bound + NS_MAX(bound - least, least / 32 + 1);
        bound = NS_MIN(chain->count ? NS_MIN(chain->luts, wider) : wider, most);
    }
}

bool ns_cheapest_chain(const ns_chains *chains, const ns_traffic *traffic, ns_chain_limits limits,
                       ns_chain *chain, ns_error *error) {
    search s = {chains, traffic, limits, NULL, NULL};
    s.from_start = distances(&s, false);
    s.to_end = distances(&s, true);
    chain->count = 0;
    bool ok = solve(&s, chain, error);
    free(s.from_start);
    free(s.to_end);
    return ok;
}
