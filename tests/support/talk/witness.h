/* Bytes for one buffer that pass a rule's tests on it. */
#ifndef NS_TESTS_TALK_WITNESS_H
#define NS_TESTS_TALK_WITNESS_H

#include "support/talk/rule.h"

typedef struct {
    bool odd_case; /* where the rule ignores case */
    bool roomy;    /* long gaps, so that the parts can lie in different segments */
} talk_style;

/* Tries a few times; false if the bytes, which it leaves all the same, still fail a test. */
bool talk_find_witness(const talk_rule *rule, talk_field field, talk_style style, ns_random *random,
                       talk_bytes *witness);

/* Whether the text starts as "Name:" does, or with `mark` in place of the colon. */
bool talk_starts_with_label(const uint8_t *text, size_t length, char mark);

#endif
