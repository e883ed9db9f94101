/* A naive reading of Snort and Suricata rules that shares no code with the compiler: it
 * runs the options one after another, with backtracking, as one engine does. What it cannot know,
 * such as flowbits and addresses, it takes to be true. */
#ifndef NS_TESTS_NAIVE_RULE_H
#define NS_TESTS_NAIVE_RULE_H

#include "nfasieve/rules.h"
#include "support/pcre_oracle.h"

enum { NAIVE_ROOM = 8192, NAIVE_BUFFERS = 8 };

typedef enum {
    STEP_CONTENT,
    STEP_PCRE,
    STEP_TEST,
    STEP_JUMP,
    STEP_DATA_AT,
    STEP_LENGTH,
    STEP_REWIND
} naive_kind;

typedef struct {
    naive_kind kind;
    unsigned buffer; /* 0 is the payload */
    bool negated, relative, caseless, little_endian, aligned, from_beginning;
    bool ends_buffer, fast_pattern,
        skipped; /* of a content; Snort may leave it to its first pass */
    long offset, depth, number, second, width;
    int base; /* of a number in text, or 0 */
    char sign[4];
    char *text, *flags; /* a content's bytes, or a pattern */
    size_t length;
    pcre2_code *code;
} naive_step;

typedef struct {
    ns_dialect engine;
    bool both_ways, names_service, names_http;
    char protocol[16];
    char *ports[2];
    char *buffers[NAIVE_BUFFERS]; /* names */
    NS_VECTOR(naive_step) steps;
} naive_rule;

typedef struct {
    const uint8_t *bytes;
    long length; /* -1 if the packet has no such buffer */
} naive_span;

typedef struct {
    unsigned protocol, ports[2];
    naive_span buffers[NAIVE_BUFFERS];
} naive_packet;

/* naive_parse.c; the rule must be valid. False if PCRE2 rejects one of its patterns. */
bool naive_parse(naive_rule *rule, const char *line, ns_dialect engine);
void naive_free(naive_rule *rule);

/* naive_run.c */
bool naive_header_matches(const naive_rule *rule, const naive_packet *packet);
bool naive_options_match(const naive_rule *rule, const naive_packet *packet);
/* Finds the rule's buffers in packet->buffers[0], as plain HTTP has them. Nothing is decoded. */
void naive_split_http(const naive_rule *rule, naive_packet *packet);

/* naive_generate.c: a packet with a fair chance of matching, in `payload` of NAIVE_ROOM bytes. */
void naive_generate(const naive_rule *rule, ns_random *random, uint8_t *payload,
                    naive_packet *packet);

#endif
