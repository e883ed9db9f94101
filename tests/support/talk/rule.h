/* A rule as the conversation maker reads it. It shares no code with the compiler, so that the two
 * do not share mistakes, and it reads only what helps to trigger the rule. */
#ifndef NS_TESTS_TALK_RULE_H
#define NS_TESTS_TALK_RULE_H

#include "support/talk/bytes.h"

typedef enum {
    TALK_PAYLOAD,
    /* Of a request */
    TALK_METHOD,
    TALK_URI,
    TALK_RAW_URI,
    TALK_REQUEST_LINE,
    TALK_REQUEST_BODY,
    TALK_HOST,
    TALK_USER_AGENT,
    TALK_REFERER,
    TALK_ACCEPT,
    TALK_ACCEPT_ENCODING,
    TALK_ACCEPT_LANGUAGE,
    /* Of the message in the rule's direction */
    TALK_CONNECTION,
    TALK_CONTENT_TYPE,
    TALK_CONTENT_LENGTH,
    TALK_COOKIE,
    TALK_HEADERS,
    TALK_RAW_HEADERS,
    TALK_HEADER_NAMES,
    TALK_START,
    TALK_VERSION,
    TALK_FILE,
    /* Of a response */
    TALK_SERVER,
    TALK_LOCATION,
    TALK_STATUS_CODE,
    TALK_STATUS_TEXT,
    TALK_STATUS_LINE,
    TALK_RESPONSE_BODY,

    TALK_DNS_NAME,
    TALK_SERVER_NAME,
    TALK_SUBJECT,
    TALK_ISSUER,
    TALK_SERIAL,
    TALK_CERTIFICATE,
    TALK_FIELDS
} talk_field;

typedef struct {
    talk_field field;
    talk_bytes bytes; /* a content, or a pcre between its slashes */
    void *regex;      /* the pcre, compiled */
    bool negated, nocase, relative, at_end, keeps_cursor;
    long skip, window; /* offset and depth, or distance and within; a window of 0 is none */
} talk_test;

typedef struct {
    bool used, dot_prefix;
    size_t shortest, longest;
} talk_buffer;

typedef enum { TALK_RAW, TALK_HTTP, TALK_DNS, TALK_TLS } talk_protocol;

/* As the rule spells them. */
typedef struct {
    const char *address, *port;
} talk_end;

typedef struct {
    char *text; /* what the strings point into */
    uint32_t sid;
    talk_protocol protocol;
    bool udp, either_transport, from_server, by_service;
    talk_end source, target;
    NS_VECTOR(talk_test) tests;
    talk_buffer buffers[TALK_FIELDS];
} talk_rule;

/* Returns NULL, or why no conversation can be made. Free the rule either way. */
const char *talk_read_rule(talk_rule *rule, const char *line, bool snort3);
void talk_free_rule(talk_rule *rule);

#endif
