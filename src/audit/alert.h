/* One line of an IDS's alert log, whichever engine and format wrote it. */
#ifndef NS_AUDIT_ALERT_H
#define NS_AUDIT_ALERT_H

#include <stdint.h>

#include "nfasieve/memory.h"

/* IPv4 addresses are mapped into IPv6. What the log does not give is zero. */
typedef struct {
    uint8_t address[16];
    uint16_t port;
} ns_endpoint;

typedef enum { NS_IDS_UNKNOWN, NS_IDS_SNORT, NS_IDS_SURICATA } ns_ids;

typedef struct {
    ns_ids ids;
    uint32_t gid, sid;
    char protocol[16]; /* the engine's name for it, in lower case */
    ns_endpoint source, target;
    uint64_t frame;             /* in the capture that the engine read; 0 if unknown */
    const char *time, *message; /* as logged, or "" */
} ns_alert;

/* The same both ways, since the packet that raises an alert can change with what is filtered. */
typedef struct {
    ns_endpoint low, high;
} ns_endpoint_pair;

ns_endpoint_pair ns_pair_endpoints(const ns_endpoint *one, const ns_endpoint *other);
bool ns_endpoint_has_address(const ns_endpoint *endpoint);
/* "192.0.2.1:80", "[2001:db8::1]:80", the address alone, or "". The caller frees it. */
char *ns_endpoint_text(const ns_endpoint *endpoint);

/* Takes one field by its name in Snort's `fields` option, and ignores those of no use here.
 * Text values are borrowed. */
bool ns_alert_set(ns_alert *alert, const char *field, const char *value, ns_error *error);
bool ns_is_snort_field(const char *name);

#endif
