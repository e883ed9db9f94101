/* The rules that match each payload of a batch, kept for a later look. */
#ifndef NS_SCAN_MATCHES_H
#define NS_SCAN_MATCHES_H

#include "nfasieve/scan.h"

/* Zero it to start. */
typedef struct {
    NS_VECTOR(uint32_t) rules;
    NS_VECTOR(size_t) first; /* payload i has rules first[i] .. first[i + 1] - 1 */
} ns_matches;

void ns_matches_find(ns_matches *matches, ns_scanner *scanner, const ns_payload *payloads,
                     size_t count);
void ns_matches_free(ns_matches *matches);

static inline const uint32_t *ns_matches_of(const ns_matches *matches, size_t payload,
                                            size_t *count) {
    *count = matches->first.at[payload + 1] - matches->first.at[payload];
    return matches->rules.at + matches->first.at[payload];
}

#endif
