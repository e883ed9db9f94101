/* Drops the bytes of a payload that cannot change which states it reaches.
 *
 * Idle states are those that are active after every byte, such as a leading `.*`. A state's depth
 * is the number of bytes since they were left. One byte set for each of the first eight depths
 * bounds where any other state can be active; a byte with none before it and none after it goes.
 * From where the eighth depth is reached, all bytes stay. */
#ifndef NS_SCAN_SHORTEN_H
#define NS_SCAN_SHORTEN_H

#include "nfasieve/capture.h"
#include "scan/graph.h"
#include "scan/kernels.h"

typedef struct {
    const ns_kernels *kernels;
    bool usable;
    uint8_t depths_of[256]; /* bit d: the byte can lead to depth d + 1 */
    unsigned calls_to_rest; /* after a call that dropped little */
    NS_VECTOR(uint8_t) bytes;
    NS_VECTOR(ns_payload) payloads;
} ns_shortener;

void ns_shortener_init(ns_shortener *shortener, const ns_graph *graph, const ns_kernels *kernels);
void ns_shortener_free(ns_shortener *shortener);
/* Returns payloads that reach the same states as the first *count, which it may lower. They are
 * valid until the next call. */
const ns_payload *ns_shorten(ns_shortener *shortener, const ns_payload *payloads, size_t *count);

#endif
