/* What can stand on one side of a position: bytes, or the edge of the subject. */
#ifndef NS_REGEX_SIDE_H
#define NS_REGEX_SIDE_H

#include "nfasieve/nfa.h"

typedef struct {
    ns_byteset bytes;
    bool edge; /* the start when looking back, eop when looking ahead */
} ns_side;

static inline ns_side ns_side_all(void) {
    return (ns_side){ns_byteset_all(), true};
}

static inline ns_side ns_side_not(ns_side side) {
    return (ns_side){ns_byteset_not(side.bytes), !side.edge};
}

static inline ns_side ns_side_and(ns_side a, ns_side b) {
    return (ns_side){ns_byteset_and(a.bytes, b.bytes), a.edge && b.edge};
}

static inline ns_side ns_side_or(ns_side a, ns_side b) {
    return (ns_side){ns_byteset_or(a.bytes, b.bytes), a.edge || b.edge};
}

static inline bool ns_side_is_empty(ns_side side) {
    return !side.edge && ns_byteset_is_empty(side.bytes);
}

static inline bool ns_side_is_all(ns_side side) {
    return side.edge && ns_byteset_is_all(side.bytes);
}

static inline bool ns_side_equal(ns_side a, ns_side b) {
    return a.edge == b.edge && ns_byteset_equal(a.bytes, b.bytes);
}

static inline ns_side ns_side_of_edge(const ns_nfa *nfa, ns_edge edge) {
    return edge.page == NS_PAGE_EOP ? (ns_side){.edge = true}
                                    : (ns_side){.bytes = nfa->sets.at[edge.set]};
}

/* Adds the other case of each ASCII letter. */
static inline ns_byteset ns_both_cases(ns_byteset set) {
    const uint64_t letters = 0x07fffffe;
    uint64_t either = (set.words[1] | set.words[1] >> 32) & letters;
    set.words[1] |= either | either << 32;
    return set;
}

#endif
