#include "scan/outer.h"

#include <netinet/in.h>

void ns_outer_matches_find(ns_outer_matches *outer, ns_scanner *scanner, const ns_batch *batch) {
    outer->payloads.count = outer->frames.count = outer->next = 0;
    for (const ns_frame *frame = batch->frames; frame < batch->frames + batch->frame_count;
         frame++) {
        ns_payload found[NS_MAX_OUTER_PAYLOADS];
        size_t count = frame->inside_ip ? ns_frame_outer_payloads(frame, found) : 0;
        for (size_t i = 0; i < count; i++)
            if (found[i].length > 0) {
                NS_PUSH(outer->payloads, found[i]);
                NS_PUSH(outer->frames, frame);
            }
    }
    if (outer->payloads.count > 0)
        ns_matches_find(&outer->matches, scanner, outer->payloads.at, outer->payloads.count);
}

void ns_outer_matches_free(ns_outer_matches *outer) {
    free(outer->payloads.at);
    free(outer->frames.at);
    free(outer->merged.at);
    ns_matches_free(&outer->matches);
}

static void append(ns_outer_matches *outer, const uint32_t *rules, size_t count) {
    for (size_t i = 0; i < count; i++) {
        size_t at = 0;
        while (at < outer->merged.count && outer->merged.at[at] != rules[i])
            at++;
        if (at == outer->merged.count)
            NS_PUSH(outer->merged, rules[i]);
    }
}

static void append_payloads(ns_outer_matches *outer, size_t first, bool udp) {
    for (size_t i = first, count; i < outer->next; i++)
        if ((outer->payloads.at[i].header[NS_FIELD_PROTOCOL] == IPPROTO_UDP) == udp) {
            const uint32_t *rules = ns_matches_of(&outer->matches, i, &count);
            append(outer, rules, count);
        }
}

ns_frame_matches ns_outer_matches_add(ns_outer_matches *outer, const ns_frame *frame,
                                      const uint32_t *rules, size_t count) {
    size_t first = outer->next;
    while (outer->next < outer->frames.count && outer->frames.at[outer->next] == frame)
        outer->next++;
    if (outer->next == first)
        return (ns_frame_matches){rules, count, count};
    outer->merged.count = 0;
    append(outer, rules, count);
    append_payloads(outer, first, true);
    size_t listed = outer->merged.count;
    ns_sort(outer->merged.at, listed, sizeof *outer->merged.at, ns_compare_uint32);
    append_payloads(outer, first, false);
    return (ns_frame_matches){outer->merged.at, outer->merged.count, listed};
}
