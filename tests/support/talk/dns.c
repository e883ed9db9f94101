/* A query for the name, and an answer without records. */
#include <string.h>

#include "support/talk/script.h"

enum { HEADER_BYTES = 12, MAX_LABEL = 63, POINTER = 0xc000, TYPE_A_CLASS_IN = 0x00010001 };

/* The engine joins labels with dots, so an odd query has labels that hold dots themselves. */
static void put_labels(talk_script *script, talk_bytes *message, const uint8_t *name,
                       size_t length) {
    for (size_t start = 0, end; start < length; start = end + (end < length && name[end] == '.')) {
        for (end = start + 1; end < length && end - start < MAX_LABEL; end++)
            if (name[end] == '.' && end + 1 < length &&
                !(script->ways & TALK_ROOMY && talk_one_in(script->random, 2)))
                break;
        talk_put_number(message, end - start, 1);
        talk_put(message, name + start, end - start);
    }
}

static void put_question(talk_script *script, talk_bytes *message, const uint8_t *name,
                         size_t length) {
    put_labels(script, message, name, length);
    talk_put_number(message, TYPE_A_CLASS_IN, 5);
}

/* The name's tail is an earlier question, or follows the message. */
static void put_compressed(talk_script *script, talk_bytes *message, const talk_bytes *name) {
    size_t split = 0;
    for (size_t i = 1, dots = 0; i + 1 < name->count; i++)
        if (name->at[i] == '.' && talk_one_in(script->random, (uint32_t)++dots))
            split = i;
    const uint8_t *tail = name->at + split + (split > 0);
    size_t tail_length = name->count - (size_t)(tail - name->at);
    bool backwards = talk_one_in(script->random, 2);
    if (backwards) {
        message->at[5]++;
        put_question(script, message, tail, tail_length);
    }
    put_labels(script, message, name->at, split);
    talk_put_number(message, POINTER | (backwards ? HEADER_BYTES : message->count + 6), 2);
    talk_put_number(message, TYPE_A_CLASS_IN, 4);
    if (!backwards) {
        put_labels(script, message, tail, tail_length);
        talk_put_number(message, 0, 1);
    }
}

static void put_message(talk_script *script, talk_bytes *stream, const talk_bytes *name,
                        bool answer) {
    talk_bytes message = {0};
    talk_put_number(&message, answer ? 0x12348183 : 0x12340100, 4);
    talk_put_number(&message, UINT64_C(1) << 48, 8);
    if (name && script->ways & TALK_COMPRESSED_NAME)
        put_compressed(script, &message, name);
    else if (name)
        put_question(script, &message, name->at, name->count);
    else
        put_question(script, &message, (const uint8_t *)"www.example", 11);
    talk_move(stream, &message, script->udp ? 0 : 2);
}

/* The answer names another question, so that it cannot mark the flow in the query's place. */
void talk_speak_dns(talk_script *script) {
    talk_bytes stream = {0};
    if (script->ways & TALK_PIPELINE)
        put_message(script, &stream, NULL, false);
    if (script->ways & TALK_PIPELINE && script->udp)
        talk_say(script, false, &stream);
    put_message(script, &stream, &script->fields[TALK_DNS_NAME], false);
    talk_say(script, false, &stream);
    put_message(script, &stream, NULL, true);
    talk_say(script, true, &stream);
}
