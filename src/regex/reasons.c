#include "regex/reasons.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MAX_REASONS = 32 };

void ns_reasons_add(ns_reasons *reasons, const char *format, ...) {
    char phrase[200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(phrase, sizeof phrase, format, arguments);
    va_end(arguments);
    if (reasons->count >= MAX_REASONS)
        strcpy(phrase, "and more");
    for (size_t i = 0; i < reasons->count; i++)
        if (strcmp(reasons->at[i], phrase) == 0)
            return;
    NS_PUSH(*reasons, ns_copy_string(phrase));
}

void ns_reasons_add_all(ns_reasons *reasons, const ns_reasons *more) {
    for (size_t i = 0; i < more->count; i++)
        ns_reasons_add(reasons, "%s", more->at[i]);
}

char *ns_reasons_join(const ns_reasons *reasons) {
    char *joined = ns_copy_string("");
    for (size_t i = 0; i < reasons->count; i++) {
        char *longer = ns_format("%s%s%s", joined, i ? "; " : "", reasons->at[i]);
        free(joined);
        joined = longer;
    }
    return joined;
}

void ns_reasons_free(ns_reasons *reasons) {
    for (size_t i = 0; i < reasons->count; i++)
        free(reasons->at[i]);
    free(reasons->at);
    *reasons = (ns_reasons){0};
}
