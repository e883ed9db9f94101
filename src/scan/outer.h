/* What the packets around a tunnelled one add to its matches. Without the header fields, which make
 * such a frame unchecked, it passes if a rule matches inside or outside. */
#ifndef NS_SCAN_OUTER_H
#define NS_SCAN_OUTER_H

#include "scan/matches.h"

/* Of one batch. Zero it to start. */
typedef struct {
    NS_VECTOR(ns_payload) payloads;
    NS_VECTOR(const ns_frame *) frames; /* by payload */
    ns_matches matches;
    size_t next;
    NS_VECTOR(uint32_t) merged;
} ns_outer_matches;

void ns_outer_matches_find(ns_outer_matches *outer, ns_scanner *scanner, const ns_batch *batch);
void ns_outer_matches_free(ns_outer_matches *outer);

typedef struct {
    const uint32_t *rules;
    size_t count;  /* of all that match */
    size_t listed; /* those that come first, ascending: they match a transport payload */
} ns_frame_matches;

/* Takes the frames of the batch in turn, each with the rules that match its own payload. The result
 * is valid until the next call. */
ns_frame_matches ns_outer_matches_add(ns_outer_matches *outer, const ns_frame *frame,
                                      const uint32_t *rules, size_t count);

#endif
