#include "nfasieve/reduce.h"
#include "nfasieve/scan.h"
#include "sweep/recipes.h"

void ns_label_with(ns_nfa *nfa, const ns_payload_list *traffic) {
    ns_label *labels = NS_NEW(ns_label, nfa->state_count);
    ns_scanner *scanner = ns_scanner_new(nfa, 0);
    ns_scan_label(scanner, traffic->at, traffic->count, labels);
    ns_scanner_free(scanner);
    free(nfa->labels);
    nfa->labels = labels;
    nfa->sample = (ns_label){traffic->count, 0};
    for (size_t i = 0; i < traffic->count; i++)
        nfa->sample.bytes += traffic->at[i].length;
}

bool *ns_accepted_by(const ns_nfa *nfa, const ns_payload_list *traffic) {
    bool *accepted = NS_NEW(bool, traffic->count);
    ns_scanner *scanner = ns_scanner_new(nfa, 0);
    ns_scan_accepts(scanner, traffic->at, traffic->count, accepted);
    ns_scanner_free(scanner);
    return accepted;
}

static void add_prunings(const ns_nfa *labelled, ns_prune_method method, ns_nfa_list *series) {
    static const double ratios[] = {0.9,  0.8,  0.7,  0.6, 0.5,  0.42, 0.35, 0.3,   0.25,  0.21,
                                    0.18, 0.15, 0.12, 0.1, 0.08, 0.06, 0.04, 0.025, 0.015, 0.007};
    for (size_t i = 0; i < NS_LENGTH(ratios); i++) {
        ns_nfa *pruned = ns_prune(labelled, ratios[i], method, NULL);
        NS_PUSH(*series, ns_simred(pruned, NS_ACCEPT_PREFIX));
        ns_nfa_free(pruned);
    }
}

void ns_prune_series(const ns_nfa *exact, const ns_payload_list *traffic, ns_sweep_method method,
                     ns_nfa_list *series) {
    ns_nfa *labelled = ns_nfa_copy(exact);
    ns_label_with(labelled, traffic);
    add_prunings(labelled,
                 method == NS_SWEEP_EDGE  ? NS_PRUNE_EDGE
                 : method == NS_SWEEP_BFS ? NS_PRUNE_BFS
                                          : NS_PRUNE_BORDER,
                 series);
    if (method == NS_SWEEP_PAPER) {
        ns_nfa_replace(&labelled, ns_merge(labelled, NS_PAPER_DISTANCE, NS_PAPER_FREQUENCY));
        add_prunings(labelled, NS_PRUNE_BORDER, series);
    }
    ns_nfa_free(labelled);
}
