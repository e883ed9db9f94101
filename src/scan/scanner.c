/* Joins the parts: walk the DFA, read the traces, simulate what the DFA left, report. */
#include "scan/scanner.h"

#include "scan/shorten.h"
#include "scan/simulator.h"
#include "scan/visits.h"

/* Learning is paid for by scanning, so traffic that never repeats cannot make it the main cost. */
enum { BYTES_PER_CREDIT = 4, SIMULATION_PER_CREDIT = 4 };

struct ns_scanner {
    ns_scan_tuning tuning;
    ns_kernels kernels;
    ns_graph graph;
    ns_dfa dfa;
    ns_shortener shortener;
    ns_walker walker;
    ns_visits visits;
    ns_simulator simulator;
    ns_tally states, rules;
    uint64_t refused_work; /* simulation that a full cache has caused */
    ns_scan_statistics statistics;
};

/* One of `accepted`, `visit` and `labels` is set. */
typedef struct {
    const ns_payload *payloads;
    size_t count;
    ns_goal goal;
    bool *accepted;
    ns_scan_visitor *visit;
    void *context;
    ns_label *labels;
} request;

ns_scan_tuning ns_default_scan_tuning(void) {
    return (ns_scan_tuning){
        .cache_bytes = 48 << 20, .split_at = 8192, .credit = 8 << 20, .simd = NS_SIMD_AVX512};
}

ns_scanner *ns_scanner_new_tuned(const ns_nfa *nfa, ns_scan_tuning tuning) {
    ns_scanner *scanner = NS_NEW(ns_scanner, 1);
    scanner->tuning = tuning;
    ns_graph_init(&scanner->graph, nfa);
    ns_dfa_init(&scanner->dfa, &scanner->graph, tuning.cache_bytes);
    scanner->dfa.credit = tuning.credit;
    scanner->kernels = ns_choose_kernels(tuning.simd);
    ns_walker_init(&scanner->walker, &scanner->kernels);
    ns_shortener_init(&scanner->shortener, &scanner->graph, &scanner->kernels);
    ns_visits_init(&scanner->visits);
    ns_tally_init(&scanner->states, nfa->state_count);
    ns_tally_init(&scanner->rules, nfa->rules.count);
    ns_simulator_init(&scanner->simulator, &scanner->graph, &scanner->states);
    return scanner;
}

ns_scanner *ns_scanner_new(const ns_nfa *nfa, size_t cache_bytes) {
    ns_scan_tuning tuning = ns_default_scan_tuning();
    if (cache_bytes > 0)
        tuning.cache_bytes = NS_MIN(cache_bytes, UINT32_MAX);
    return ns_scanner_new_tuned(nfa, tuning);
}

void ns_scanner_free(ns_scanner *scanner) {
    if (!scanner)
        return;
    ns_simulator_free(&scanner->simulator);
    ns_tally_free(&scanner->rules);
    ns_tally_free(&scanner->states);
    ns_visits_free(&scanner->visits);
    ns_shortener_free(&scanner->shortener);
    ns_walker_free(&scanner->walker);
    ns_dfa_free(&scanner->dfa);
    ns_graph_free(&scanner->graph);
    free(scanner);
}

ns_scan_statistics ns_scanner_statistics(const ns_scanner *scanner) {
    ns_scan_statistics statistics = scanner->statistics;
    statistics.subsets = scanner->dfa.used[0] + scanner->dfa.used[1];
    statistics.cache_bytes = scanner->dfa.bytes;
    statistics.learning_work += scanner->dfa.work;
    statistics.simulation_work = scanner->simulator.work;
    return statistics;
}

/* A full cache is kept until doing without new subsets has cost as much as filling it did. */
static void tend_cache(ns_scanner *scanner, ns_goal goal) {
    ns_dfa *dfa = &scanner->dfa;
    bool strained =
        dfa->full || dfa->credit < 0 || dfa->used[0] + dfa->used[1] >= scanner->tuning.split_at;
    bool split = strained && !scanner->statistics.split;
    if (split) {
        ns_graph_draw_borders(&scanner->graph);
        scanner->statistics.split = true;
    }
    if (split || dfa->start == NS_SUBSET_UNKNOWN || dfa->goal != goal ||
        scanner->refused_work > dfa->work) {
        scanner->statistics.resets += dfa->start != NS_SUBSET_UNKNOWN;
        scanner->statistics.learning_work += dfa->work;
        scanner->refused_work = 0;
        scanner->simulator.finals_only = goal != NS_GOAL_STATES;
        ns_dfa_reset(dfa, goal);
    }
    dfa->credit = NS_MIN(dfa->credit, scanner->tuning.credit);
}

static void simulate_rest(ns_scanner *scanner, ns_subset_id last, size_t position) {
    ns_dfa *dfa = &scanner->dfa;
    const ns_subset *subset = &dfa->subsets[last];
    ns_simulator_enter(&scanner->simulator, position,
                       (ns_state_list){ns_dfa_members(dfa, subset), subset->count});
    uint64_t before = scanner->simulator.work;
    ns_simulator_end(&scanner->simulator);
    uint64_t work = scanner->simulator.work - before;
    dfa->credit += (int64_t)(work / SIMULATION_PER_CREDIT);
    scanner->refused_work += dfa->full ? work : 0;
    scanner->statistics.refused_payloads++;
}

/* Tallies the final states of a trace, and simulates from its borders on. */
static void follow_up(ns_scanner *scanner, const ns_payload *payload, ns_trace trace,
                      uint64_t slot) {
    ns_dfa *dfa = &scanner->dfa;
    ns_simulator *simulator = &scanner->simulator;
    bool simulating = false;
    for (size_t i = 0;; i++) {
        if (i < trace.count && !(trace.at[i] & NS_SUBSET_NOTABLE))
            i = scanner->kernels.find_notable(trace.at, i, trace.count);
        if (i >= trace.count)
            break;
        const ns_subset *subset = &dfa->subsets[trace.at[i]];
        const ns_state *members = ns_dfa_members(dfa, subset);
        for (uint32_t k = 0; k < subset->finals; k++)
            ns_tally_add(&scanner->states, members[k], slot);
        if (subset->finals > 0 && dfa->goal == NS_GOAL_ACCEPTS)
            return;
        bool refused = trace.at[i] == NS_SUBSET_REFUSED;
        if (subset->notable == subset->finals && !refused)
            continue;
        if (!simulating)
            ns_simulator_begin(simulator, payload, slot);
        simulating = true;
        if (refused) {
            simulate_rest(scanner, trace.at[i - 1], i - 1);
            return;
        }
        ns_state_list borders = {members + subset->finals, subset->notable - subset->finals};
        ns_simulator_enter(simulator, i, borders);
    }
    if (simulating)
        ns_simulator_end(simulator);
}

static void report(ns_scanner *scanner, const request *asked, size_t first, size_t count) {
    if (asked->accepted) {
        uint64_t slots = ns_tally_any(&scanner->states);
        for (size_t slot = 0; slot < count; slot++)
            asked->accepted[first + slot] = slots >> slot & 1;
    } else if (asked->labels) {
        ns_tally_label(&scanner->states, &scanner->kernels, asked->payloads + first, count,
                       asked->labels);
    } else if (asked->goal == NS_GOAL_RULES) {
        ns_tally_rules(&scanner->states, scanner->graph.nfa, &scanner->rules);
        ns_tally_visit(&scanner->rules, first, count, asked->visit, asked->context);
    } else {
        ns_tally_visit(&scanner->states, first, count, asked->visit, asked->context);
    }
}

/* `words` stand for the payloads from number `done` on. Returns how many of them it took. */
static size_t scan_some(ns_scanner *scanner, const request *asked, const ns_payload *words,
                        size_t count, size_t done) {
    tend_cache(scanner, asked->goal);
    count = ns_walk(&scanner->walker, &scanner->dfa, words, count);
    size_t symbols = 0;
    for (size_t first = 0; first < count; first += NS_SLOTS) {
        const ns_trace *traces = scanner->walker.traces + first;
        size_t slots = NS_MIN(count - first, (size_t)NS_SLOTS);
        for (size_t slot = 0; slot < slots; slot++) {
            follow_up(scanner, &words[first + slot], traces[slot], UINT64_C(1) << slot);
            symbols += traces[slot].count;
        }
        if (asked->goal == NS_GOAL_STATES)
            ns_visits_tally(&scanner->visits, &scanner->dfa, &scanner->kernels, traces, slots,
                            &scanner->states);
        report(scanner, asked, done + first, slots);
    }
    scanner->dfa.credit += (int64_t)(symbols / BYTES_PER_CREDIT);
    return count;
}

static void scan(ns_scanner *scanner, request asked) {
    for (size_t done = 0; done < asked.count;) {
        size_t count = NS_MIN(asked.count - done, (size_t)NS_WALK_PAYLOADS);
        const ns_payload *words = ns_shorten(&scanner->shortener, asked.payloads + done, &count);
        for (size_t taken = 0; taken < count;)
            taken += scan_some(scanner, &asked, words + taken, count - taken, done + taken);
        done += count;
    }
}

void ns_scan_accepts(ns_scanner *scanner, const ns_payload *payloads, size_t count,
                     bool *accepted) {
    scan(scanner, (request){payloads, count, NS_GOAL_ACCEPTS, .accepted = accepted});
}

void ns_scan_rules(ns_scanner *scanner, const ns_payload *payloads, size_t count,
                   ns_scan_visitor *visit, void *context) {
    scan(scanner, (request){payloads, count, NS_GOAL_RULES, .visit = visit, .context = context});
}

void ns_scan_states(ns_scanner *scanner, const ns_payload *payloads, size_t count,
                    ns_scan_visitor *visit, void *context) {
    scan(scanner, (request){payloads, count, NS_GOAL_STATES, .visit = visit, .context = context});
}

void ns_scan_label(ns_scanner *scanner, const ns_payload *payloads, size_t count,
                   ns_label *labels) {
    scan(scanner, (request){payloads, count, NS_GOAL_STATES, .labels = labels});
}
