/* A rule's pcre: PCRE2 judges subjects, and a rough reading of the pattern proposes them. */
#ifndef NS_TESTS_TALK_REGEX_H
#define NS_TESTS_TALK_REGEX_H

#include "support/talk/bytes.h"

/* NULL if PCRE2 rejects it. */
void *talk_regex_compile(const talk_bytes *pattern, const char *flags);
void talk_regex_free(void *regex); /* takes NULL */
/* Where the first match ends, or -1. */
long talk_regex_match(const void *regex, const uint8_t *subject, size_t length);

/* Appends a string that is likely to match. Assertions are ignored. */
void talk_regex_sample(const talk_bytes *pattern, ns_random *random, talk_bytes *sample);

#endif
