/* The packets that a pattern is looked for in, by the values of their NS_HEADER_FIELDS. */
#ifndef NS_WIRE_SCOPE_H
#define NS_WIRE_SCOPE_H

#include "base/ranges.h"
#include "regex/expr.h"

/* In the order in which the automaton reads them. */
typedef enum {
    NS_SCOPE_PROTOCOL,
    NS_SCOPE_SOURCE_PORT,
    NS_SCOPE_TARGET_PORT,
    NS_SCOPE_FLAGS_OR_TYPE,
    NS_SCOPE_ICMP_CODE,
    NS_SCOPE_IP_BITS,
    NS_SCOPE_SOURCE,
    NS_SCOPE_TARGET,
    NS_SCOPE_PAYLOAD_LENGTH,
    NS_SCOPE_TTL,
    NS_SCOPE_IP_ID,
    NS_SCOPE_SECOND_WORD,
    NS_SCOPE_FIELDS
} ns_scope_field;

unsigned ns_scope_field_bytes(ns_scope_field field);

/* The ranges are merged. A pool owns them, and they never change, so scopes may share them. */
typedef struct {
    ns_ranges of[NS_SCOPE_FIELDS];
} ns_scope;

/* The packets that are in any of these. A pool owns the list. */
typedef struct {
    const ns_scope *at;
    size_t count;
} ns_scopes;

/* Merges them, and hands them to the pool. */
ns_ranges ns_kept_ranges(ns_pool *pool, ns_ranges ranges);
ns_ranges ns_one_range(ns_pool *pool, uint64_t first, uint64_t last);
ns_ranges ns_ranges_of_bytes(ns_pool *pool, ns_byteset bytes);
/* From "20 1024:". */
ns_ranges ns_listed_numbers(ns_pool *pool, const char *list);
/* The values of the field that are not among these. */
ns_ranges ns_other_values(ns_pool *pool, ns_scope_field field, ns_ranges values);
uint64_t ns_ranges_size(ns_ranges ranges);

ns_scopes ns_every_packet(ns_pool *pool);
ns_scopes ns_scopes_where(ns_pool *pool, ns_scopes scopes, ns_scope_field field, ns_ranges values);
ns_scopes ns_scopes_over(ns_pool *pool, ns_scopes scopes, unsigned protocol);
ns_scopes ns_scopes_union(ns_pool *pool, ns_scopes first, ns_scopes second);
/* With the packets that answer them. */
ns_scopes ns_scopes_both_ways(ns_pool *pool, ns_scopes scopes);
ns_scopes ns_scopes_on_either_port(ns_pool *pool, ns_scopes scopes, ns_ranges ports);
/* Ports of which each packet has one: those of each scope's narrower side. */
ns_ranges ns_scopes_ports(ns_pool *pool, ns_scopes scopes);

#endif
