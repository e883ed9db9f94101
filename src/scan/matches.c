#include "scan/matches.h"

static void keep(void *context, size_t payload, const uint32_t *rules, size_t count) {
    ns_matches *matches = context;
    for (size_t i = 0; i < count; i++)
        NS_PUSH(matches->rules, rules[i]);
    matches->first.at[payload + 1] = matches->rules.count;
}

void ns_matches_find(ns_matches *matches, ns_scanner *scanner, const ns_payload *payloads,
                     size_t count) {
    NS_RESERVE(matches->rules, 1);
    NS_RESERVE(matches->first, count + 1);
    matches->first.at[0] = matches->rules.count = 0;
    ns_scan_rules(scanner, payloads, count, keep, matches);
}

void ns_matches_free(ns_matches *matches) {
    free(matches->rules.at);
    free(matches->first.at);
}
