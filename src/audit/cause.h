/* Why an alert was likely lost. docs/audit.md lists the causes and their remedies. */
#ifndef NS_AUDIT_CAUSE_H
#define NS_AUDIT_CAUSE_H

#include "audit/evidence.h"
#include "report/sheet.h"

/* What is known of the filter. Zero it to start. */
typedef struct {
    ns_sheet rules; /* the report of re2nfa; without rows if unknown */
    ns_interner ids;
    NS_VECTOR(size_t) row_of; /* by id */
    bool knows_context;
    ns_context context;
} ns_filter_facts;

/* `path` is a build folder, or the report alone. Free the facts whatever happens. */
bool ns_filter_facts_load(ns_filter_facts *facts, const char *path, ns_error *error);
void ns_filter_facts_free(ns_filter_facts *facts);

typedef struct {
    const char *name;
    char *detail; /* the caller frees it */
} ns_cause;

/* `flow` is NULL without captures. */
ns_cause ns_likely_cause(const ns_alert_tally *alert, const ns_filter_facts *filter,
                         const ns_flow_evidence *flow);

#endif
