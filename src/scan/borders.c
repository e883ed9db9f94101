/* A state that stays active over many bytes, in a wide loop or a long run of wide edges, doubles
 * the subsets of everything else. Such states are left to the simulator; at first, not those that
 * nearly every payload enters. */
#include "scan/graph.h"

enum { WIDE_LOOP = 64, WIDE_EDGE = 128, LONG_RUN = 8, FEW_WAKING_BYTES = 8 };

static bool is_wide(const uint16_t *widths, const ns_edge *edge) {
    return edge->page == NS_PAGE_BYTES && widths[edge->set] >= WIDE_EDGE;
}

/* The states behind nothing but the header and wide edges. */
static bool *find_common_states(const ns_nfa *nfa, const uint16_t *widths) {
    bool *common = NS_NEW(bool, nfa->state_count);
    ns_state *queue = NS_NEW(ns_state, nfa->state_count);
    size_t count = 0;
    for (size_t i = 0; i < nfa->initial.count; i++)
        common[queue[count++] = nfa->initial.at[i]] = true;
    for (size_t next = 0, depth = 0; next < count; depth++)
        for (size_t level_end = count; next < level_end; next++)
            for (uint32_t i = nfa->first_edge[queue[next]]; i < nfa->first_edge[queue[next] + 1];
                 i++) {
                const ns_edge *edge = &nfa->edges.at[i];
                if (!common[edge->to] &&
                    (depth < ns_header_bytes(nfa->header) || is_wide(widths, edge)))
                    common[queue[count++] = edge->to] = true;
            }
    free(queue);
    return common;
}

/* For each state, how many wide edges in a row can follow it, up to LONG_RUN. */
static uint8_t *measure_runs(const ns_nfa *nfa, const uint16_t *widths) {
    uint8_t *runs = NS_NEW(uint8_t, nfa->state_count);
    for (unsigned length = 0; length < LONG_RUN; length++)
        for (size_t i = 0; i < nfa->edges.count; i++) {
            const ns_edge *edge = &nfa->edges.at[i];
            if (edge->from != edge->to && is_wide(widths, edge) && runs[edge->to] >= length)
                runs[edge->from] = (uint8_t)(length + 1);
        }
    return runs;
}

void ns_draw_rare_borders(const ns_graph *graph, uint8_t *traits) {
    const ns_nfa *nfa = graph->nfa;
    uint16_t *widths = NS_NEW(uint16_t, nfa->sets.count);
    for (size_t i = 0; i < nfa->sets.count; i++)
        widths[i] = (uint16_t)ns_byteset_count(nfa->sets.at[i]);
    bool *common = find_common_states(nfa, widths);
    uint8_t *runs = measure_runs(nfa, widths);
    for (ns_state state = 0; state < nfa->state_count; state++)
        if (!common[state] && !(traits[state] & NS_STATE_DEAD_END) &&
            (runs[state] == LONG_RUN || ns_byteset_count(ns_graph_loop(graph, state)) >= WIDE_LOOP))
            traits[state] |= NS_STATE_BORDER;
    free(runs);
    free(common);
    free(widths);
}

void ns_draw_common_borders(const ns_graph *graph, uint8_t *traits) {
    for (ns_state state = 0; state < graph->nfa->state_count; state++) {
        bool quiet = traits[state] & NS_STATE_RESIDENT &&
                     ns_byteset_count(ns_graph_waking_bytes(graph, state)) <= FEW_WAKING_BYTES;
        if (!(traits[state] & NS_STATE_TRUNK) &&
            (quiet || graph->runs.from[state].length >= LONG_RUN))
            traits[state] |= NS_STATE_BORDER;
    }
}
