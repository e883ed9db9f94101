/* What rules tell each other through flowbits, xbits, hostbits, flowints, datasets and captures.
 * All are called bits here, and to clear or count one is to set it. */
#ifndef NS_RULES_BITS_H
#define NS_RULES_BITS_H

#include "rules/set.h"

/* Revives the rules that suricata-update would, if a list of disabled rules was given, and marks
 * the entries that set a bit which an enabled rule reads. */
void ns_settle_bits(ns_rule_set *set);

/* Adds to `chosen`, which has a flag for each entry, the enabled rules that set the bits which the
 * chosen ones read, and so on. */
void ns_choose_setters(const ns_rule_set *set, bool *chosen);

#endif
