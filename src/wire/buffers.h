/* How the buffers of Snort and Suricata lie on the wire. One that has no row here is computed, as
 * far as we know, and only its service tells of it. */
#ifndef NS_WIRE_BUFFERS_H
#define NS_WIRE_BUFFERS_H

#include "wire/engines.h"
#include "wire/reshape.h"

typedef enum {
    /* In an HTTP/1 head that is whole in its segment. */
    NS_IN_REQUEST = 1,
    NS_IN_RESPONSE = 2,
    NS_IN_EITHER_HEAD = 3,
    /* After a head, in any number of segments. */
    NS_IN_REQUEST_BODY,
    NS_IN_RESPONSE_BODY,
    NS_IN_FILE,
    NS_IN_QUESTION, /* in a datagram of its service */
    NS_IN_HELLO,    /* whole in its segment, on any port */
    NS_IN_SERVICE,  /* anywhere in its service's datagrams or stream */
} ns_place;

/* Patterns are as in patterns.h. */
typedef struct {
    const char *names;
    ns_place place;
    ns_engines engines; /* 0 for all */
    const char *service;

    const char *header;   /* it is this header's value; or else */
    const char *before;   /* it follows this; by default, anything */
    const char *alphabet; /* a class; by default, any byte */
    const char *after;    /* by default, anything */
    ns_respelling *spell;
    bool escapes;       /* the IDS decodes %HH in it */
    bool in_lines;      /* see ns_in_lines */
    bool in_records;    /* TLS may cut it up too */
    bool computed;      /* `before` is all that shows of it */
    const char *guards; /* beside those of its place */
    double least_odds;  /* so many flows have its commonest values */
} ns_wire_buffer;

const ns_wire_buffer *ns_wire_buffer_named(const char *name, ns_engine engine);
/* NULL past the last. */
const ns_wire_buffer *ns_wire_buffer_at(size_t index);

#endif
