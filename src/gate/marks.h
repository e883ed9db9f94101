/* The marked flows, by hash, with what marked each. */
#ifndef NS_GATE_MARKS_H
#define NS_GATE_MARKS_H

#include "nfasieve/gate.h"

/* Two causes are enough to tell whether one rule alone is to blame. */
typedef struct {
    uint64_t key;     /* 0 in an empty slot */
    int64_t renewed;  /* when the flow was last seen */
    int64_t since[2]; /* when each cause first marked it */
    uint32_t rule[2]; /* NS_NO_SOLE_RULE stands for an unchecked frame */
    uint32_t causes;
} ns_mark;

/* Zero it, and set `max_marks`. */
typedef struct {
    size_t max_marks, count, slot_count;
    ns_mark *slots;
    int64_t swept;      /* when expired marks were last removed from a full table */
    uint64_t *overflow; /* a bit for each of many flows, which never expires */
    uint64_t overflowed;
} ns_marks;

void ns_marks_free(ns_marks *marks);

/* NULL if the table has no such mark, or it has expired by `now`. Valid until the next is made. */
ns_mark *ns_marks_find(const ns_marks *marks, uint64_t key, int64_t now);
/* The same, but it makes a mark without causes if need be. NULL if that had to be a shared one. */
ns_mark *ns_marks_make(ns_marks *marks, uint64_t key, int64_t now);
bool ns_marks_shared(const ns_marks *marks, uint64_t key);

void ns_mark_add_cause(ns_mark *mark, uint32_t rule, int64_t when);

#endif
