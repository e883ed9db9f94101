#include <string.h>

#include "nfasieve/nfa.h"

static const char *const names[NS_CONTEXTS] = {"packet", "tcp", "flow"};

const char *ns_context_name(ns_context context) {
    return names[context];
}

bool ns_context_named(const char *name, ns_context *context) {
    for (ns_context each = 0; each < NS_CONTEXTS; each++)
        if (strcmp(name, names[each]) == 0) {
            *context = each;
            return true;
        }
    return false;
}

const char *ns_context_caution(ns_context context) {
    static const char *const cautions[NS_CONTEXTS] = {
        "an IDS behind this filter will lose alerts, as it gets the matching packets without their "
        "flows; use --context flow",
        "an IDS behind this filter can lose alerts that need other payloads of a flow; --context "
        "flow passes those too",
        NULL};
    return cautions[context];
}
