/* A Snort or Suricata rule as a list of tests on buffers. The IDS keeps a cursor, which a search
 * leaves at the end of what it found and from which relative tests count. */
#ifndef NS_RULES_SNORT_TESTS_H
#define NS_RULES_SNORT_TESTS_H

#include "rules/snort_header.h"
#include "rules/snort_keywords.h"

typedef struct {
    const char *name; /* NULL for the payload */
    ns_buffer_form form;
} ns_buffer;

/* The name of whatever an unknown keyword may have selected. */
#define NS_UNKNOWN_BUFFER "?"

typedef enum {
    NS_TEST_CONTENT,
    NS_TEST_PCRE,
    NS_TEST_PEEK,    /* `expr` must match at the cursor, which stays */
    NS_TEST_ADVANCE, /* the cursor moves on by any distance */
    NS_TEST_LOSE,    /* the cursor may be anywhere */
} ns_test_kind;

/* A content starts `skip` bytes or more from where it counts, and lies within `span` from there. */
typedef struct {
    bool given, unknown; /* unknown: negative, or a variable */
    uint32_t skip, span; /* a span of 0 has no end */
} ns_window;

typedef struct {
    ns_test_kind kind;
    ns_buffer buffer;
    bool relative, negated;
    ns_expr expr;
    bool anchored;  /* of a pcre */
    bool needs_end; /* of a peek, which is void if the buffer's end is not known */
    uint32_t reach; /* of a peek: how far it looks */

    const uint8_t *bytes;
    uint32_t length;
    bool caseless, ends_buffer, fast_pattern, fast_pattern_only;
    ns_window from_start, from_cursor;
} ns_test;

typedef NS_VECTOR(ns_test) ns_tests;

/* Changes the options' values in place. */
bool ns_snort_tests(ns_translation *rule, ns_snort_rule *fields, ns_tests *tests, ns_error *error);

/* snort_content.c */

bool ns_read_content(ns_translation *rule, ns_snort_option *option, ns_test *test, ns_error *error);
bool ns_modify_content(ns_translation *rule, ns_test *test, const char *keyword, const char *value,
                       ns_error *error);
bool ns_read_pcre(ns_translation *rule, const ns_snort_option *option, ns_test *test,
                  ns_error *error);

/* snort_numbers.c; these make a peek, and return false if the option gives nothing to check. */

bool ns_read_byte_test(ns_translation *rule, char *value, ns_test *test);
bool ns_read_isdataat(ns_translation *rule, char *value, ns_test *test);
bool ns_read_length(ns_translation *rule, char *value, ns_test *test);

/* snort_traces.c */

/* What the payload must hold somewhere for the option to be true; NULL if we know of nothing. */
ns_expr ns_protocol_trace(ns_pool *pool, const ns_snort_rule *fields,
                          const ns_snort_option *option);

/* snort_chains.c */

/* Sets rule->payload. */
void ns_snort_payload(ns_translation *rule, const ns_tests *tests, const ns_snort_scope *scope);

#endif
