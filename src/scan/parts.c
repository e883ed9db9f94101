#include "scan/parts.h"

/* Borders cost less than more walks do, so dividing waits for this many times the subsets. */
enum { PATIENCE = 3 };

static void add_part(ns_parts *parts, uint8_t *traits, size_t cache_bytes) {
    ns_part *part = &parts->at[parts->count++];
    *part = (ns_part){0};
    ns_dfa_init(&part->dfa, parts->graph, traits, cache_bytes);
    part->dfa.credit = parts->tuning.credit;
    ns_walker_init(&part->walker, parts->kernels);
}

void ns_parts_init(ns_parts *parts, ns_graph *graph, const ns_kernels *kernels,
                   ns_scan_tuning tuning) {
    *parts = (ns_parts){.graph = graph, .kernels = kernels, .tuning = tuning};
    add_part(parts, ns_duplicate(graph->traits, graph->nfa->state_count, 1), tuning.cache_bytes);
}

void ns_parts_free(ns_parts *parts) {
    while (parts->count > 0) {
        ns_part *part = &parts->at[--parts->count];
        ns_walker_free(&part->walker);
        ns_dfa_free(&part->dfa);
    }
}

static bool is_strained(const ns_parts *parts, const ns_part *part) {
    const ns_dfa *dfa = &part->dfa;
    size_t limit = parts->tuning.split_at * (part->stage == NS_NO_BORDERS ? 1 : PATIENCE);
    return dfa->full || dfa->credit < 0 || dfa->used[0] + dfa->used[1] >= limit;
}

static void divide(ns_parts *parts) {
    uint8_t *traits[NS_MOST_PARTS];
    size_t count = ns_divide(parts->graph->nfa, parts->at[0].dfa.traits, traits);
    parts->past_work += parts->at[0].dfa.work;
    ns_parts_free(parts);
    for (size_t i = 0; i < count; i++) {
        add_part(parts, traits[i], parts->tuning.cache_bytes / count);
        parts->at[i].stage = NS_DIVIDED;
    }
}

/* Returns whether it drew any. */
static bool draw_more_borders(const ns_parts *parts, ns_part *part) {
    if ((part->stage != NS_NO_BORDERS && part->stage != NS_DIVIDED) || !is_strained(parts, part))
        return false;
    if (part->stage++ == NS_NO_BORDERS)
        ns_draw_rare_borders(parts->graph, part->dfa.traits);
    else
        ns_draw_common_borders(parts->graph, part->dfa.traits);
    part->dfa.credit = parts->tuning.credit;
    return true;
}

void ns_parts_tend(ns_parts *parts, ns_goal goal) {
    if (parts->at[0].stage == NS_RARE_BORDERS && is_strained(parts, &parts->at[0]))
        divide(parts);
    for (ns_part *part = parts->at; part < parts->at + parts->count; part++) {
        ns_dfa *dfa = &part->dfa;
        /* A full cache is kept until doing without new subsets has cost as much as filling it. */
        if (draw_more_borders(parts, part) || dfa->start == NS_SUBSET_UNKNOWN ||
            dfa->goal != goal || part->refused_work > dfa->work) {
            parts->resets += dfa->start != NS_SUBSET_UNKNOWN;
            parts->past_work += dfa->work;
            part->refused_work = 0;
            ns_dfa_reset(dfa, goal);
        }
        dfa->credit = NS_MIN(dfa->credit, parts->tuning.credit);
    }
}
