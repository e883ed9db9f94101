/* The engines, whose readings of one rule can differ. */
#ifndef NS_WIRE_ENGINES_H
#define NS_WIRE_ENGINES_H

typedef enum { NS_SNORT2 = 1, NS_SNORT3 = 2, NS_SURICATA = 4, NS_ALL_ENGINES = 7 } ns_engine;
typedef unsigned ns_engines; /* a set of them */

#endif
