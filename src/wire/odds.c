#include "wire/odds.h"

#include "nfa/graph.h"
#include "regex/side.h"
#include "wire/commonplace.h"

/* Traffic is a mixture of noise, text and binary fields. Each byte gets about its share in the kind
 * where it is commonest, so the shares add up to more than 1. */
static const struct {
    const char *bytes;
    double share;
} common[] = {
    {" ", 0.08},
    {"etaoinsrcl", 0.05},
    {"dhmpugf/.0\r\n", 0.025},
    {"bvwyk123456789:=-,\"", 0.015},
    {"ABCDEFGHILMNOPRSTU<>;()_\x01\x02\x03\x04\xff", 0.008},
};
#define ZERO_SHARE 0.08
#define COMMONPLACE_STARTS 0.08
#define MOST_PATHS 1e6
#define RANDOM_SHARE (1.0 / 256)

static double byte_odds(ns_byteset bytes) {
    double odds = ns_byteset_count(bytes) * RANDOM_SHARE + ns_byteset_has(bytes, 0) * ZERO_SHARE;
    for (size_t i = 0; i < NS_LENGTH(common) && odds < 1; i++)
        for (const char *byte = common[i].bytes; *byte; byte++)
            odds += ns_byteset_has(bytes, (uint8_t)*byte) ? common[i].share - RANDOM_SHARE : 0;
    return NS_MIN(odds, 1);
}

/* The one byte that the edge reads, in either case, or 256. */
static unsigned literal_of(const ns_nfa *nfa, ns_edge edge) {
    ns_byteset bytes = ns_side_of_edge(nfa, edge).bytes;
    unsigned first = ns_byteset_next(bytes, 0);
    return ns_byteset_count(bytes) <= 2 && edge.from != edge.to ? first : 256;
}

/* Some literals that lead to a state. */
typedef struct {
    uint32_t length, last_bytes, last_edge;
} literal_run;

static void make_commonplace(const ns_nfa *nfa, const literal_run *runs, uint32_t e, double *odds) {
    odds[e] = NS_MAX(odds[e], NS_COMMONPLACE_GOES_ON);
    for (unsigned back = 1; back < NS_COMMONPLACE_RUN; back++) {
        e = runs[nfa->edges.at[e].from].last_edge;
        if (e == NS_NO_STATE)
            return;
        odds[e] = NS_MAX(odds[e], COMMONPLACE_STARTS);
    }
}

double *ns_edge_odds(const ns_nfa *nfa) {
    double *of_set = NS_NEW(double, nfa->sets.count), *odds = NS_NEW(double, nfa->edges.count);
    for (size_t i = 0; i < nfa->sets.count; i++)
        of_set[i] = byte_odds(nfa->sets.at[i]);
    literal_run *runs = NS_NEW(literal_run, nfa->state_count);
    for (size_t i = 0; i < nfa->initial.count; i++)
        if (!ns_nfa_loops_forever(nfa, nfa->initial.at[i]))
            runs[nfa->initial.at[i]] =
                (literal_run){NS_COMMONPLACE_RUN - 1, NS_RUN_AT_START, NS_NO_STATE};
    ns_state *order = ns_successors_first(nfa);
    for (uint32_t i = nfa->state_count; i-- > 0;)
        for (uint32_t e = nfa->first_edge[order[i]]; e < nfa->first_edge[order[i] + 1]; e++) {
            ns_edge edge = nfa->edges.at[e];
            unsigned byte = literal_of(nfa, edge);
            odds[e] = edge.page == NS_PAGE_BYTES ? of_set[edge.set] : 0;
            if (byte == 256)
                continue;
            literal_run run = {runs[edge.from].length + 1, runs[edge.from].last_bytes << 8 | byte,
                               e};
            if (run.length >= NS_COMMONPLACE_RUN && ns_is_commonplace(run.last_bytes))
                make_commonplace(nfa, runs, e, odds);
            if (runs[edge.to].length == 0)
                runs[edge.to] = run;
        }
    free(of_set);
    free(runs);
    free(order);
    return odds;
}

static double turns(ns_paths paths, ns_state state) {
    const ns_nfa *nfa = paths.nfa;
    for (uint32_t e = nfa->first_edge[state]; e < nfa->first_edge[state + 1]; e++)
        if (nfa->edges.at[e].to == state)
            return 1 / NS_MAX(1 - paths.step[e], 1 / paths.longest);
    return 1;
}

static double *stops(ns_paths paths) {
    return ns_duplicate(paths.stop, paths.nfa->state_count, sizeof *paths.stop);
}

double *ns_paths_from(ns_paths paths) {
    const ns_nfa *nfa = paths.nfa;
    ns_state *order = ns_successors_first(nfa);
    double *sum = NS_NEW(double, nfa->state_count);
    for (uint32_t i = 0; i < nfa->state_count; i++) {
        ns_state state = order[i];
        double own = paths.stop[state];
        for (uint32_t e = nfa->first_edge[state]; e < nfa->first_edge[state + 1]; e++)
            own += paths.step[e] * sum[nfa->edges.at[e].to];
        sum[state] = paths.stop[state] >= 1 ? 1 : NS_MIN(own * turns(paths, state), MOST_PATHS);
    }
    free(order);
    return sum;
}

double *ns_paths_to(ns_paths paths) {
    const ns_nfa *nfa = paths.nfa;
    ns_state *order = ns_successors_first(nfa);
    double *sum = stops(paths);
    bool *done = NS_NEW(bool, nfa->state_count);
    for (uint32_t i = nfa->state_count; i-- > 0;) {
        ns_state state = order[i];
        double rounds = turns(paths, state);
        sum[state] =
            NS_MIN(sum[state] * rounds, rounds >= paths.longest ? paths.longest : MOST_PATHS);
        done[state] = true;
        for (uint32_t e = nfa->first_edge[state]; e < nfa->first_edge[state + 1]; e++)
            if (!done[nfa->edges.at[e].to])
                sum[nfa->edges.at[e].to] += sum[state] * paths.step[e];
    }
    free(done);
    free(order);
    return sum;
}

double ns_odds(const ns_nfa *nfa, double length) {
    double *step = ns_edge_odds(nfa), *stop = NS_NEW(double, nfa->state_count);
    for (size_t e = 0; e < nfa->edges.count; e++)
        if (nfa->edges.at[e].page != NS_PAGE_BYTES)
            step[e] = 1 / length;
    for (size_t i = 0; i < nfa->accepts.count; i++)
        stop[nfa->accepts.at[i].state] = 1;
    double *sum = ns_paths_from((ns_paths){nfa, step, stop, length}), odds = 0;
    for (size_t i = 0; i < nfa->initial.count; i++)
        odds += sum[nfa->initial.at[i]];
    free(sum);
    free(step);
    free(stop);
    return NS_MIN(odds, 1);
}
