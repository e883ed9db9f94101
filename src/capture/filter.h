/* A BPF expression, compiled by libpcap for each link type as it turns up. */
#ifndef NS_CAPTURE_FILTER_H
#define NS_CAPTURE_FILTER_H

#include "nfasieve/capture.h"

typedef struct {
    const char *expression;
    NS_VECTOR(struct ns_filter_program) programs;
} ns_filter;

bool ns_filter_apply(ns_filter *filter, const ns_frame *frame, bool *passes, ns_error *error);
void ns_filter_free(ns_filter *filter);

#endif
