#include "reduce/edge_index.h"

enum { ROWS = NS_OTHER_PAGES + 1 };

ns_edge_index ns_index_incoming(const ns_nfa *nfa, const ns_incoming *incoming) {
    return (ns_edge_index){nfa, incoming->first, incoming->edge,
                           NS_NEW(uint32_t *, nfa->state_count), NULL};
}

ns_edge_index ns_index_outgoing(const ns_nfa *nfa) {
    uint32_t *edge = NS_NEW(uint32_t, nfa->edges.count + 1);
    for (uint32_t e = 0; e < nfa->edges.count; e++)
        edge[e] = e;
    return (ns_edge_index){nfa, nfa->first_edge, edge, NS_NEW(uint32_t *, nfa->state_count), edge};
}

void ns_edge_index_free(ns_edge_index *index) {
    for (ns_state state = 0; state < index->nfa->state_count; state++)
        free(index->tables[state]);
    free(index->tables);
    free(index->own_edge);
}

/* The first row from `row` on that has the edge, or ROWS. */
static unsigned next_row(const ns_nfa *nfa, uint32_t e, unsigned row) {
    ns_edge edge = nfa->edges.at[e];
    if (edge.page != NS_PAGE_BYTES)
        return row <= NS_OTHER_PAGES ? NS_OTHER_PAGES : ROWS;
    row = ns_byteset_next(nfa->sets.at[edge.set], row);
    return row < NS_OTHER_PAGES ? row : ROWS;
}

/* A table starts with where each row begins in it, and where the last one ends. */
const uint32_t *ns_edge_index_tabulate(ns_edge_index *index, ns_state state) {
    const uint32_t *first = index->edge + index->first[state];
    const uint32_t *end = index->edge + index->first[state + 1];
    uint32_t ends[ROWS + 1] = {0}, total = ROWS + 1;
    for (const uint32_t *e = first; e < end; e++)
        for (unsigned row = 0; (row = next_row(index->nfa, *e, row)) < ROWS; row++)
            ends[row]++;
    for (unsigned row = 0; row <= ROWS; row++)
        ends[row] = total += ends[row];
    uint32_t *table = NS_NEW(uint32_t, total);
    for (const uint32_t *e = first; e < end; e++)
        for (unsigned row = 0; (row = next_row(index->nfa, *e, row)) < ROWS; row++)
            table[--ends[row]] = *e;
    for (unsigned row = 0; row <= ROWS; row++)
        table[row] = ends[row];
    return index->tables[state] = table;
}
