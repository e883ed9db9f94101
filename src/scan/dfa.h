/* The subsets that traffic has reached so far, and the steps between them. */
#ifndef NS_SCAN_DFA_H
#define NS_SCAN_DFA_H

#include "scan/graph.h"

typedef uint16_t ns_subset_id;

enum {
    NS_SUBSET_UNKNOWN = 0,       /* a step that has not been worked out */
    NS_SUBSET_NOTABLE = 1 << 15, /* set in the ids of subsets that need a look after the walk */
    NS_SUBSET_REFUSED = NS_SUBSET_NOTABLE, /* no room or time for a subset; holds to the restart */
    NS_SUBSET_IDS = 1 << 16,
};

typedef enum { NS_GOAL_ACCEPTS, NS_GOAL_RULES, NS_GOAL_STATES } ns_goal;

/* Its members are the final states that are not borders, then the borders, then the rest. */
typedef struct {
    uint32_t first, finals, notable, count;
    uint32_t hash;
    ns_subset_id next_in_bucket;
    bool once;             /* its borders last, so a payload need only visit it once */
    uint64_t last_visitor; /* a number for the payload that last did */
} ns_subset;

typedef struct {
    ns_graph *graph;
    uint8_t *traits;
    ns_goal goal;
    size_t row_length;
    ns_subset_id *steps; /* steps[id * row_length + symbol] */
    ns_subset_id start;

    ns_subset *subsets;
    ns_subset_id *buckets;
    uint32_t used[2]; /* of the ids without and with NS_SUBSET_NOTABLE */
    NS_VECTOR(ns_state) members;
    size_t bytes, max_bytes;

    int64_t credit; /* the work, in states touched, that may still go into new steps */
    uint64_t work;  /* that went into the present ones */
    bool full;

    ns_state *gathered;
    uint32_t *stamps, stamp; /* stamps[s] == stamp while s is in the subset being gathered */
} ns_dfa;

/* Takes over `traits`. */
void ns_dfa_init(ns_dfa *dfa, ns_graph *graph, uint8_t *traits, size_t max_bytes);
void ns_dfa_free(ns_dfa *dfa);
/* Forgets every subset but the start. Call it before the first step. */
void ns_dfa_reset(ns_dfa *dfa, ns_goal goal);
/* Works out an unknown step. NS_SUBSET_REFUSED is the one answer that is not remembered. */
ns_subset_id ns_dfa_learn(ns_dfa *dfa, ns_subset_id from, unsigned symbol);

static inline const ns_state *ns_dfa_members(const ns_dfa *dfa, const ns_subset *subset) {
    return dfa->members.at + subset->first;
}

#endif
