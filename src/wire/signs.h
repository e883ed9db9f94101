/* Puts patterns behind their scopes, side by side in one automaton with NS_HEADER_FIELDS. */
#ifndef NS_WIRE_SIGNS_H
#define NS_WIRE_SIGNS_H

#include "base/interner.h"
#include "wire/scope.h"

/* What one packet shows of a rule's match. */
typedef struct {
    ns_scopes scopes;
    const ns_nfa *payload; /* NULL if the header is enough */
} ns_sign;

/* Scopes that start alike share their states. Zero it, and set `all`. */
typedef struct {
    ns_nfa *all;
    ns_interner fields; /* a state, and the values of the field that is read from it */
    NS_VECTOR(struct ns_field_reader) readers;
} ns_signs;

void ns_signs_add(ns_signs *signs, uint32_t rule, ns_sign sign);
void ns_signs_free(ns_signs *signs);

#endif
