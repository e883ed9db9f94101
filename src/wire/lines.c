/* As for segments, but a piece starts and ends only at a line feed or a comma. */
#include "nfa/graph.h"
#include "regex/single.h"
#include "wire/min_cut.h"
#include "wire/odds.h"
#include "wire/pieces.h"
#include "wire/reshape.h"

enum { LINE_BYTES = 40 };
#define LEAST_COST 1e-60

static ns_byteset breaks(void) {
    return ns_byteset_or(ns_byteset_of('\n'), ns_byteset_of(','));
}

static ns_byteset bytes_of(const ns_nfa *text, size_t e) {
    ns_edge edge = text->edges.at[e];
    return edge.page == NS_PAGE_BYTES ? text->sets.at[edge.set] : (ns_byteset){{0}};
}

static bool *choose_pivot(const ns_nfa *text) {
    double *step = ns_edge_odds(text), *cost = NS_NEW(double, text->edges.count);
    double *starts = NS_NEW(double, text->state_count), *ends = NS_NEW(double, text->state_count);
    for (size_t i = 0; i < text->initial.count; i++)
        starts[text->initial.at[i]] = 1;
    for (size_t i = 0; i < text->accepts.count; i++)
        ends[text->accepts.at[i].state] = 1;
    for (size_t e = 0; e < text->edges.count; e++) {
        ns_edge edge = text->edges.at[e];
        if (edge.page != NS_PAGE_BYTES || ns_byteset_meets(bytes_of(text, e), breaks()))
            starts[edge.to] = ends[edge.from] = 1;
    }
    double *left = ns_paths_to((ns_paths){text, step, starts, LINE_BYTES});
    double *right = ns_paths_from((ns_paths){text, step, ends, LINE_BYTES});
    for (size_t e = 0; e < text->edges.count; e++) {
        ns_edge edge = text->edges.at[e];
        cost[e] = ns_byteset_meets(bytes_of(text, e), breaks())
                      ? LINE_BYTES
                      : left[edge.from] * step[e] * right[edge.to] + LEAST_COST;
    }
    bool *before = ns_min_cut(text, cost);
    double *all[] = {step, cost, starts, ends, left, right};
    for (size_t i = 0; i < NS_LENGTH(all); i++)
        free(all[i]);
    return before;
}

/* State s has the copy s before the pivot, and the copy `after` + s behind it. */
typedef struct {
    const ns_nfa *text;
    const bool *before;
    ns_nfa *draft;
    ns_state after, search, final;
} builder;

static ns_state target(const builder *job, ns_state state, bool past) {
    return past || !job->before[state] ? job->after + state : state;
}

static void add_edges(const builder *job, ns_state from, ns_state state, bool past) {
    const ns_nfa *text = job->text;
    for (uint32_t e = text->first_edge[state]; e < text->first_edge[state + 1]; e++) {
        ns_state to = target(job, text->edges.at[e].to, past);
        ns_byteset bytes = bytes_of(text, e), ending = ns_byteset_and(bytes, breaks());
        if (ns_byteset_has(ending, ','))
            ns_byteset_add(&ending, '\r');
        if (text->edges.at[e].page != NS_PAGE_BYTES ||
            (past && ns_byteset_is_all(bytes) && to == from))
            ns_nfa_add_accept(job->draft, from, 0);
        if (to >= job->after)
            ns_nfa_add_edge(job->draft, from, job->final, ending);
        if (to >= job->after || !ns_nfa_loops_forever(text, to))
            ns_nfa_add_edge(job->draft, from, to, ns_byteset_minus(bytes, breaks()));
    }
}

ns_nfa *ns_in_lines(const ns_nfa *text) {
    bool *before = choose_pivot(text);
    builder job = {text,
                   before,
                   ns_single_new(),
                   text->state_count,
                   2 * text->state_count,
                   2 * text->state_count + 1};
    while (job.draft->state_count <= job.final)
        ns_nfa_add_state(job.draft);
    ns_nfa_add_initial(job.draft, before ? job.search : job.final);
    ns_nfa_add_edge(job.draft, job.search, job.search, ns_byteset_all());
    ns_nfa_add_accept(job.draft, job.final, 0);
    for (size_t i = 0; before && i < text->initial.count; i++)
        add_edges(&job, job.search, text->initial.at[i], false);
    for (ns_state state = 0; before && state < text->state_count; state++) {
        if (before[state])
            add_edges(&job, state, state, false);
        add_edges(&job, job.after + state, state, true);
        if (ns_nfa_is_final(text, state))
            ns_nfa_add_accept(job.draft, job.after + state, 0);
    }
    for (size_t e = 0; before && e < text->edges.count; e++) {
        ns_edge edge = text->edges.at[e];
        if (!before[edge.from] || !before[edge.to])
            continue;
        /* What follows a comma may have followed the colon of another line. */
        if (ns_byteset_has(bytes_of(text, e), ',') || ns_nfa_loops_forever(text, edge.to))
            add_edges(&job, job.search, edge.to, false);
        else if (ns_byteset_has(bytes_of(text, e), '\n'))
            ns_nfa_add_edge(job.draft, job.search, edge.to, ns_byteset_of('\n'));
    }
    free(before);
    return ns_reshape_finish(job.draft);
}
