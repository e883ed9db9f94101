/* Which alerts of a run on the whole traffic are missing from a run behind the filter. An alert is
 * a rule and a flow, however often it is repeated. */
#ifndef NS_AUDIT_COMPARE_H
#define NS_AUDIT_COMPARE_H

#include "audit/log.h"
#include "base/interner.h"

typedef struct {
    ns_alert first;           /* its first line */
    uint64_t whole, filtered; /* lines in each log */
    bool moved; /* the rule alerts, only behind the filter, on another flow of one of its hosts */
} ns_alert_tally;

typedef struct {
    NS_VECTOR(ns_alert_tally) alerts; /* in the order of the logs */
    ns_interner keys;
    NS_VECTOR(char *) texts;
    ns_interner text_numbers;
    ns_ids ids;
    bool has_addresses;
} ns_comparison;

/* Free the comparison whatever happens. */
bool ns_compare_logs(ns_comparison *comparison, const char *whole, const char *filtered,
                     const ns_csv_layout *layout, ns_error *error);
void ns_comparison_free(ns_comparison *comparison);

#endif
