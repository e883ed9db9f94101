/* A hash table that numbers distinct byte strings 0, 1, 2 ... in the order they arrive. */
#ifndef NS_BASE_INTERNER_H
#define NS_BASE_INTERNER_H

#include <stdint.h>

#include "nfasieve/memory.h"

#define NS_NOT_INTERNED UINT32_MAX

/* Zero it to start. */
typedef struct ns_interner {
    NS_VECTOR(struct ns_interned) keys; /* keys.count is the number of strings */
    NS_VECTOR(uint64_t) store;
    uint32_t *slots;
    size_t slot_count;
} ns_interner;

/* The key is new when the result equals the count before the call. It is copied, so it must not
 * point into the table. */
uint32_t ns_intern(ns_interner *table, const void *key, size_t length);
uint32_t ns_interner_find(const ns_interner *table, const void *key, size_t length);
/* Aligned to 8 bytes, followed by a NUL, and valid until the next ns_intern. `length` may be NULL.
 */
const void *ns_interner_key(const ns_interner *table, uint32_t id, size_t *length);
/* Leaves the table empty and usable. */
void ns_interner_free(ns_interner *table);

uint64_t ns_hash(const void *bytes, size_t length);

#endif
