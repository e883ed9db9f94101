/* The application protocols, as far as the stock Snort and Suricata tell them apart. A rule for one
 * is looked for on its usual ports, and a guard marks the flows that greet like it elsewhere. */
#ifndef NS_WIRE_SERVICES_H
#define NS_WIRE_SERVICES_H

#include <stdbool.h>
#include <stddef.h>

/* Where Snort may start a new inspection, and so count positions from, inside a segment. */
typedef enum { NS_AFTER_CRLF, NS_AFTER_LINES, NS_AFTER_RECORDS } ns_framing;

typedef struct {
    const char *names;    /* the first is ours */
    const char *prefixes; /* of the keywords that hold only in it */
    bool tcp, udp;
    const char *ports;
    bool on_both_ports; /* and not just the server's */
    /* A flow starts with one of these, as in patterns.h. Without `reply`, the first is for either
     * side. With neither, only the port tells. */
    const char *greeting, *reply;
    double guard_odds; /* a pattern that is rarer costs less on every port than the guard does */
    ns_framing framing;
    const char *record; /* what a record starts with, where we know */
    /* What can hide a file that it carries. NULL if a file is cut up in a way that we cannot tell.
     */
    const char *file_guards;
} ns_wire_service;

/* NULL past the last, and for an unknown name or keyword. */
const ns_wire_service *ns_wire_service_at(size_t index);
const ns_wire_service *ns_wire_service_named(const char *name);
const ns_wire_service *ns_wire_service_of_keyword(const char *keyword);

#endif
