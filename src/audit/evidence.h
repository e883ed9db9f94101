/* What the filter did to the flows whose alerts are lost, from the captures before and behind it.
 */
#ifndef NS_AUDIT_EVIDENCE_H
#define NS_AUDIT_EVIDENCE_H

#include "audit/compare.h"
#include "nfasieve/capture.h"

/* A frame counts as passed if one with its bytes did, since hardware gives it a new time stamp.
 * "Data" is a frame without SYN, FIN and RST, which flow context passes whatever matches. */
typedef struct {
    uint64_t frames, passed, passed_data;
    uint64_t missing_syns, missing_empty, missing_payloads;
    uint64_t missing_late; /* after the first data that passed */
    double first_missing_time, first_passed_time;
} ns_flow_evidence;

/* One entry for each alert of the comparison, zero for those that are not lost; the caller frees
 * them. The captures must be unread, and are read to their ends. */
ns_flow_evidence *ns_gather_evidence(const ns_comparison *comparison, ns_capture *whole,
                                     ns_capture *filtered, ns_error *error);

#endif
