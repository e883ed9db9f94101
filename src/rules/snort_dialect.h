/* Which IDS a rule was written for, as far as its own options tell. */
#ifndef NS_RULES_SNORT_DIALECT_H
#define NS_RULES_SNORT_DIALECT_H

#include "rules/snort_syntax.h"

/* Both are set for a rule that could be either. */
typedef struct {
    bool older; /* Snort 2 or Suricata */
    bool snort3;
} ns_dialect;

ns_dialect ns_snort_dialect(const ns_snort_rule *fields);

#endif
