/* Sets of numbers, as lists of ranges. */
#ifndef NS_BASE_RANGES_H
#define NS_BASE_RANGES_H

#include <stdint.h>

#include "nfasieve/memory.h"

typedef struct {
    uint64_t first, last; /* both belong to it, and are below 2^63 */
} ns_range;

/* Zero it to start, and free(ranges.at) to end. */
typedef NS_VECTOR(ns_range) ns_ranges;

void ns_ranges_append(ns_ranges *ranges, const ns_ranges *more);
/* Sorts by `first`, then by `last`, and drops repeats. */
void ns_ranges_sort(ns_ranges *ranges);
/* Sorts, and joins the ranges that overlap or touch. */
void ns_ranges_merge(ns_ranges *ranges);
/* Both end up merged. */
void ns_ranges_remove(ns_ranges *ranges, ns_ranges *gone);
bool ns_ranges_meet(const ns_ranges *ranges, ns_range other);

#endif
