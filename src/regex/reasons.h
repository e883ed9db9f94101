/* Why a rule was not kept exactly: a list of distinct phrases. */
#ifndef NS_REGEX_REASONS_H
#define NS_REGEX_REASONS_H

#include "nfasieve/memory.h"

/* Zero it to start. */
typedef NS_VECTOR(char *) ns_reasons;

void ns_reasons_add(ns_reasons *reasons, const char *format, ...) NS_PRINTF(2, 3);
void ns_reasons_add_all(ns_reasons *reasons, const ns_reasons *more);
/* Joined by "; ". The caller frees it. */
char *ns_reasons_join(const ns_reasons *reasons);
void ns_reasons_free(ns_reasons *reasons);

#endif
