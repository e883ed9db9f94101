/* Sets of ports, written as in Snort and Suricata. */
#ifndef NS_RULES_PORTS_H
#define NS_RULES_PORTS_H

#include "nfasieve/byteset.h"
#include "nfasieve/error.h"

typedef struct {
    ns_byteset low[256]; /* for each high byte */
} ns_port_set;

/* A variable that we had to guess leaves a set known only between two bounds. A filter needs the
 * upper one, which under a negation comes from the lower. */
typedef struct {
    ns_port_set surely, possibly;
} ns_ports;

typedef bool ns_port_lookup(void *context, const char *name, ns_ports *ports, ns_error *error);

/* Numbers, ranges, variables, ! and [lists]. The error names no file. */
bool ns_ports_parse(const char *text, ns_port_lookup *lookup, void *context, ns_ports *ports,
                    ns_error *error);

ns_port_set ns_all_ports(void);
unsigned ns_port_count(const ns_port_set *set);

#endif
