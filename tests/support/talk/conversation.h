/* Makes, from a rule, a whole conversation that is meant to trigger it. */
#ifndef NS_TESTS_TALK_CONVERSATION_H
#define NS_TESTS_TALK_CONVERSATION_H

#include "nfasieve/capture.h"
#include "support/talk/rule.h"

/* Ways to say the same thing. Their names are in talk_way_names. */
enum {
    TALK_PERCENT = 1 << 0,
    TALK_DOT_SEGMENTS = 1 << 1,
    TALK_ODD_URI = 1 << 2, /* doubled slashes and escapes, backslashes, %u, a host in the URI */
    TALK_GZIP = 1 << 3,
    TALK_DEFLATE = 1 << 4,
    TALK_CHUNKS = 1 << 5,
    TALK_UTF16 = 1 << 6,
    TALK_FOLDING = 1 << 7,
    TALK_ODD_SPACE = 1 << 8,
    TALK_HTTP2 = 1 << 9,
    TALK_COMPRESSED_NAME = 1 << 10,
    TALK_RECORDS = 1 << 11, /* a TLS handshake in several */
    TALK_ODD_CASE = 1 << 12,
    TALK_PIPELINE = 1 << 13, /* after a harmless message */
    TALK_ROOMY = 1 << 14,
    TALK_ODD_PORT = 1 << 15, /* for a rule that names a service */
    TALK_CUT_ONCE = 1 << 16,
    TALK_CUT_OFTEN = 1 << 17,
    TALK_SINGLE_BYTES = 1 << 18,
    TALK_REORDER = 1 << 19,
    TALK_WAYS = 20,
    TALK_CUTS = TALK_CUT_ONCE | TALK_CUT_OFTEN | TALK_SINGLE_BYTES,
};

extern const char *const talk_way_names[TALK_WAYS];

/* None in the first round, then each encoding that suits the rule in turn, then mixtures. From the
 * second round on, most are also cut. */
unsigned talk_choose_ways(const talk_rule *rule, unsigned round, ns_random *random);
/* Names joined by commas, or "plain". The caller frees it. */
char *talk_describe_ways(unsigned ways);

typedef struct {
    bool udp;
    uint32_t addresses[2]; /* of the client and the server */
    uint16_t ports[2];
    bool has_witness; /* each buffer passes the tests that the maker understands */
    NS_VECTOR(ns_frame) frames;
} talk_conversation;

/* `number` sets the conversation's addresses and time apart from those of others. */
talk_conversation talk_make(const talk_rule *rule, unsigned ways, uint32_t number,
                            ns_random *random);
void talk_free_conversation(talk_conversation *conversation);

/* Whether the gate passes every frame. */
bool talk_passes_whole(const talk_conversation *conversation, const ns_nfa *nfa);

#endif
