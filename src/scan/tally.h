/* Which of up to 64 payloads, the slots, have reached each key: a state or a rule. */
#ifndef NS_SCAN_TALLY_H
#define NS_SCAN_TALLY_H

#include "nfasieve/scan.h"
#include "scan/kernels.h"

enum { NS_SLOTS = 64 };

typedef struct {
    uint64_t *slots; /* by key */
    uint32_t *keys;  /* those that have any */
    size_t key_count;
    NS_VECTOR(uint32_t) lists;
} ns_tally;

void ns_tally_init(ns_tally *tally, size_t key_limit);
void ns_tally_free(ns_tally *tally);

static inline void ns_tally_add(ns_tally *tally, uint32_t key, uint64_t slots) {
    tally->keys[tally->key_count] = key;
    tally->key_count += tally->slots[key] == 0;
    tally->slots[key] |= slots;
}

/* Adds to `rules` the rules that the states of `states` accept, and empties `states`. */
void ns_tally_rules(ns_tally *states, const ns_nfa *nfa, ns_tally *rules);

/* Both report and empty the tally. Slot 0 is payloads[0], or the payload numbered `first`. */
void ns_tally_label(ns_tally *tally, const ns_kernels *kernels, const ns_payload *payloads,
                    size_t count, ns_label *labels);
void ns_tally_visit(ns_tally *tally, size_t first, size_t count, ns_scan_visitor *visit,
                    void *context);
/* Empties it too, and returns the slots that reached any key. */
uint64_t ns_tally_any(ns_tally *tally);

#endif
