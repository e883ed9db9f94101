#ifndef NS_WIRE_GUARD_TABLE_H
#define NS_WIRE_GUARD_TABLE_H

#include "wire/patterns.h"

/* The rows of one guard stand together, and the first says what it is about. */
typedef struct {
    const char *name, *about;
    const char *pattern; /* as in patterns.h; or */
    ns_nfa *(*make)(ns_patterns *patterns);
    bool udp;          /* and not TCP */
    bool may_be_cut;   /* the pattern is on the stream, not on a segment */
    const char *ports; /* in place of the rules' */
    bool any_port;
    bool to_target;     /* only toward the rules' target ports */
    unsigned tcp_flags; /* that must be set */
} ns_guard_row;

/* NULL past the last. */
const ns_guard_row *ns_guard_row_at(size_t index);

#endif
