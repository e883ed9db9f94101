/* What the two sides say, before it is cut into frames. */
#ifndef NS_TESTS_TALK_SCRIPT_H
#define NS_TESTS_TALK_SCRIPT_H

#include "support/talk/conversation.h"

typedef struct {
    bool from_server;
    talk_bytes bytes;
} talk_message;

typedef struct {
    const talk_rule *rule;
    unsigned ways;
    bool udp;
    ns_random *random;
    talk_bytes fields[TALK_FIELDS]; /* `at` is NULL for those that the rule does not test */
    NS_VECTOR(talk_message) messages;
} talk_script;

/* Takes over the bytes. */
static inline void talk_say(talk_script *script, bool from_server, talk_bytes *bytes) {
    NS_PUSH(script->messages, (talk_message){from_server, *bytes});
    *bytes = (talk_bytes){0};
}

/* The field's witness, or else `usual`. */
static inline const talk_bytes *talk_field_or(talk_script *script, talk_field field,
                                              const char *usual) {
    if (!script->fields[field].at)
        talk_put_text(&script->fields[field], usual);
    return &script->fields[field];
}

void talk_speak_http(talk_script *script);
void talk_speak_dns(talk_script *script);
void talk_speak_tls(talk_script *script);

/* Fills in the frames of a conversation that has its addresses and ports. */
void talk_send(const talk_script *script, uint32_t number, talk_conversation *conversation);

#endif
