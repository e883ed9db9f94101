/* A guard marks the flows in which something could hide a match from the way that we look for it.
 * Rules share them, and each goes in only on the ports of the rules that need it. */
#ifndef NS_WIRE_GUARDS_H
#define NS_WIRE_GUARDS_H

#include "wire/patterns.h"
#include "wire/signs.h"

#define NS_REPEATED_HEADER "http-repeated-header"
#define NS_ELSEWHERE "elsewhere"

typedef struct {
    const char *names;    /* one or more, with spaces between */
    const char *argument; /* of NS_REPEATED_HEADER, the header; of NS_ELSEWHERE, the service */
    ns_scopes scopes;     /* of the rule, of which only the ports count */
} ns_guard_need;

/* Zero it to start. */
typedef struct {
    ns_interner names; /* with their arguments */
    NS_VECTOR(struct ns_guarded_ports) ports;
} ns_guards;

void ns_guards_need(ns_guards *guards, ns_guard_need need);
/* Adds each as a rule whose id starts with NS_GUARD_PREFIX. */
void ns_guards_add(const ns_guards *guards, ns_patterns *patterns, ns_signs *signs);
void ns_guards_free(ns_guards *guards);

#endif
