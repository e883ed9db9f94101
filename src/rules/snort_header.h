/* What a Snort or Suricata rule asks of a packet's protocol and ports. */
#ifndef NS_RULES_SNORT_HEADER_H
#define NS_RULES_SNORT_HEADER_H

#include "rules/snort_syntax.h"
#include "rules/translation.h"

typedef struct {
    bool names_ports; /* the automaton holds one side to a minority of the ports */
    bool by_service;  /* it names a service, and so ports were given up */
    /* The IDS may count positions from another byte than the first of our payload, ... */
    bool shifted;
    /* ... and may see this many bytes of what to us is the ICMP header. */
    unsigned hidden_bytes;
    bool aims_at_hidden_bytes;
} ns_snort_scope;

/* Sets rule->header when ports are matched. */
bool ns_snort_header(ns_translation *rule, const ns_snort_rule *fields, ns_snort_scope *scope,
                     ns_error *error);

#endif
