#include "base/ranges.h"

void ns_ranges_append(ns_ranges *ranges, const ns_ranges *more) {
    for (size_t i = 0; i < more->count; i++)
        NS_PUSH(*ranges, more->at[i]);
}

static int compare_ranges(const void *left, const void *right) {
    const ns_range *a = left, *b = right;
    return a->first != b->first ? NS_COMPARE(a->first, b->first) : NS_COMPARE(a->last, b->last);
}

void ns_ranges_sort(ns_ranges *ranges) {
    ranges->count = ns_sort_unique(ranges->at, ranges->count, sizeof *ranges->at, compare_ranges);
}

void ns_ranges_merge(ns_ranges *ranges) {
    ns_ranges_sort(ranges);
    size_t kept = 0;
    for (size_t i = 0; i < ranges->count; i++) {
        ns_range range = ranges->at[i];
        if (kept > 0 && range.first <= ranges->at[kept - 1].last + 1)
            ranges->at[kept - 1].last = NS_MAX(ranges->at[kept - 1].last, range.last);
        else
            ranges->at[kept++] = range;
    }
    ranges->count = kept;
}

void ns_ranges_remove(ns_ranges *ranges, ns_ranges *gone) {
    ns_ranges_merge(ranges);
    ns_ranges_merge(gone);
    ns_ranges rest = {0};
    for (size_t i = 0, next = 0; i < ranges->count; i++) {
        ns_range range = ranges->at[i];
        while (next < gone->count && gone->at[next].last < range.first)
            next++;
        for (size_t k = next; k < gone->count && gone->at[k].first <= range.last; k++) {
            if (gone->at[k].first > range.first)
                NS_PUSH(rest, (ns_range){range.first, gone->at[k].first - 1});
            range.first = gone->at[k].last + 1;
        }
        if (range.first <= range.last)
            NS_PUSH(rest, range);
    }
    free(ranges->at);
    *ranges = rest;
}

bool ns_ranges_meet(const ns_ranges *ranges, ns_range other) {
    for (size_t i = 0; i < ranges->count; i++)
        if (ranges->at[i].first <= other.last && other.first <= ranges->at[i].last)
            return true;
    return false;
}
