/* Growing byte strings, and the chances that the conversation maker takes. */
#ifndef NS_TESTS_TALK_BYTES_H
#define NS_TESTS_TALK_BYTES_H

#include <stdint.h>

#include "base/random.h"
#include "nfasieve/memory.h"

/* A NUL follows the bytes once anything, even nothing, has been put. */
typedef NS_VECTOR(uint8_t) talk_bytes;

void talk_put(talk_bytes *bytes, const void *more, size_t count);
void talk_put_text(talk_bytes *bytes, const char *text);
void talk_print(talk_bytes *bytes, const char *format, ...) NS_PRINTF(2, 3);
/* High byte first. */
void talk_put_number(talk_bytes *bytes, uint64_t value, size_t width);
/* Appends `inner` after its length in `width` bytes, if any, and frees it. */
void talk_move(talk_bytes *bytes, talk_bytes *inner, size_t width);
void talk_free(talk_bytes *bytes);

bool talk_starts_with(const talk_bytes *bytes, const char *text);
bool talk_ends_with(const talk_bytes *bytes, const char *text);

static inline size_t talk_between(ns_random *random, size_t low, size_t high) {
    return low + ns_random_below(random, (uint32_t)(high - low + 1));
}

static inline bool talk_one_in(ns_random *random, uint32_t count) {
    return ns_random_below(random, count) == 0;
}

uint8_t talk_any_case(ns_random *random, uint8_t byte);

#endif
