/* In a series where each automaton accepts all that the one before does, a payload has a first one
 * that accepts it. Bisection finds that with a few scans, where judging each would take dozens. */
#include "base/parallel.h"
#include "sweep/recipes.h"

typedef struct {
    size_t low, high; /* the first to accept is one of these; series->count stands for none */
} bracket;

typedef struct {
    const ns_nfa_list *series;
    const ns_payload_list *traffic;
    size_t *to_try; /* by payload, in this round */
    bracket *brackets;
} bisection;

static void try_automaton(void *context, size_t index) {
    const bisection *search = context;
    ns_payload_list chosen = {0};
    for (size_t i = 0; i < search->traffic->count; i++)
        if (search->to_try[i] == index)
            NS_PUSH(chosen, search->traffic->at[i]);
    if (chosen.count == 0)
        return;
    bool *accepted = ns_accepted_by(search->series->at[index], &chosen);
    for (size_t i = 0, next = 0; i < search->traffic->count; i++) {
        if (search->to_try[i] != index)
            continue;
        if (accepted[next++])
            search->brackets[i].high = index;
        else
            search->brackets[i].low = index + 1;
    }
    free(accepted);
    free(chosen.at);
}

void ns_accepted_by_nested(const ns_nfa_list *series, const ns_payload_list *traffic,
                           unsigned threads, bool **accepted) {
    bisection search = {series, traffic, NS_NEW(size_t, traffic->count),
                        NS_NEW(bracket, traffic->count)};
    for (size_t i = 0; i < traffic->count; i++)
        search.brackets[i].high = series->count;
    for (size_t widest = series->count; widest > 0; widest /= 2) {
        for (size_t i = 0; i < traffic->count; i++) {
            bracket own = search.brackets[i];
            search.to_try[i] = own.low < own.high ? (own.low + own.high) / 2 : series->count;
        }
        ns_parallel_for(series->count, threads, try_automaton, &search);
    }
    for (size_t index = 0; index < series->count; index++) {
        accepted[index] = NS_NEW(bool, traffic->count);
        for (size_t i = 0; i < traffic->count; i++)
            accepted[index][i] = index >= search.brackets[i].low;
    }
    free(search.to_try);
    free(search.brackets);
}
