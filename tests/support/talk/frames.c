/* Messages become datagrams, or segments between a handshake and a close. */
#include <netinet/in.h>
#include <string.h>

#include "capture/bytes.h"
#include "support/talk/script.h"

enum { FIN = 1, SYN = 2, PSH = 8, ACK = 16, SEGMENT_BYTES = 1460, MAX_SINGLE_BYTES = 48 };

typedef struct {
    const talk_script *script;
    talk_conversation *conversation;
    uint32_t number;
    uint32_t next[2]; /* sequence numbers of the client and the server */
} connection;

typedef NS_VECTOR(uint32_t) offsets;

static void set_checksum(uint8_t *field, const uint8_t *bytes, size_t count, uint32_t sum) {
    for (size_t i = 0; i < count; i += 2) /* a NUL follows the bytes */
        sum += ns_big16(bytes + i);
    while (sum >> 16)
        sum = (sum >> 16) + (sum & 0xffff);
    sum = sum == 0xffff ? sum : ~sum;
    field[0] = (uint8_t)(sum >> 8);
    field[1] = (uint8_t)sum;
}

static void send_frame(connection *link, bool side, unsigned flags, uint32_t offset,
                       const uint8_t *payload, size_t length) {
    enum { IP_AT = 14, TRANSPORT_AT = 34 };
    talk_conversation *talk = link->conversation;
    size_t transport = (talk->udp ? 8 : 20) + length;
    uint8_t protocol = talk->udp ? IPPROTO_UDP : IPPROTO_TCP;
    talk_bytes frame = {0};
    talk_put_number(&frame, 0x020000000001u + !side, 6);
    talk_put_number(&frame, 0x020000000001u + side, 6);
    talk_put_number(&frame, 0x08004500, 4);
    talk_put_number(&frame, 20 + transport, 2);
    talk_put_number(&frame, (uint64_t)(talk->frames.count + 1) << 16, 4);
    talk_put_number(&frame, (64u << 8 | protocol) << 16, 4);
    talk_put_number(&frame, talk->addresses[side], 4);
    talk_put_number(&frame, talk->addresses[!side], 4);
    talk_put_number(&frame, talk->ports[side], 2);
    talk_put_number(&frame, talk->ports[!side], 2);
    if (talk->udp) {
        talk_put_number(&frame, transport << 16, 4);
    } else {
        talk_put_number(&frame, link->next[side] + offset, 4);
        talk_put_number(&frame, flags & ACK ? link->next[!side] : 0, 4);
        talk_put_number(&frame, (0x5000u | flags) << 16 | 0xffff, 4);
        talk_put_number(&frame, 0, 4);
    }
    talk_put(&frame, payload, length);
    set_checksum(frame.at + IP_AT + 10, frame.at + IP_AT, 20, 0);
    set_checksum(frame.at + TRANSPORT_AT + (talk->udp ? 6 : 16), frame.at + IP_AT + 12,
                 8 + transport, protocol + (uint32_t)transport);
    ns_frame made = {.number = talk->frames.count + 1,
                     .bytes = frame.at,
                     .length = (uint32_t)frame.count,
                     .wire_length = (uint32_t)frame.count,
                     .link_type = NS_LINK_ETHERNET,
                     .seconds = 1700000000 + link->number / 10,
                     .nanoseconds =
                         link->number % 10 * 100000000 + (uint32_t)talk->frames.count * 100000};
    NS_PUSH(talk->frames, made);
}

/* A cut does the most harm inside one of the rule's contents, or at the end of an HTTP head. */
static size_t choose_spot(const talk_script *script, const talk_bytes *message, size_t *length) {
    const talk_rule *rule = script->rule;
    const uint8_t *found = NULL;
    if (talk_one_in(script->random, 8)) {
        found = memmem(message->at, message->count, "\r\n\r\n", 4);
        *length = 5;
    }
    for (size_t i = 0; !found && i < rule->tests.count; i++) {
        const talk_test *test =
            &rule->tests.at[talk_between(script->random, 0, rule->tests.count - 1)];
        if ((*length = test->bytes.count) > 0)
            found = memmem(message->at, message->count, test->bytes.at, *length);
    }
    if (found && !talk_one_in(script->random, 4))
        return (size_t)(found - message->at);
    *length = NS_MIN(message->count, MAX_SINGLE_BYTES);
    return talk_between(script->random, 0, message->count - *length);
}

static offsets choose_cuts(const talk_script *script, const talk_bytes *message) {
    offsets cuts = {0};
    NS_PUSH(cuts, 0);
    size_t length, spot = choose_spot(script, message, &length);
    size_t count = script->ways & TALK_CUT_OFTEN ? talk_between(script->random, 2, 5)
                                                 : (script->ways & TALK_CUT_ONCE) != 0;
    for (size_t i = 0; i < count; i++) {
        NS_PUSH(cuts, (uint32_t)NS_MIN(spot + ns_random_below(script->random, (uint32_t)length),
                                       message->count));
        if (talk_one_in(script->random, 3))
            spot = choose_spot(script, message, &length);
    }
    for (size_t i = 0; script->ways & TALK_SINGLE_BYTES && i <= NS_MIN(length, MAX_SINGLE_BYTES);
         i++)
        NS_PUSH(cuts, (uint32_t)NS_MIN(spot + i, message->count));
    NS_PUSH(cuts, (uint32_t)message->count);
    for (size_t i = 0; i + 1 < (cuts.count = ns_sort_unique(cuts.at, cuts.count, sizeof *cuts.at,
                                                            ns_compare_uint32));
         i++) {
        uint32_t full = cuts.at[i] + SEGMENT_BYTES;
        if (full < cuts.at[i + 1])
            NS_PUSH(cuts, full);
    }
    return cuts;
}

static void send_segments(connection *link, const talk_message *message) {
    talk_script script = *link->script;
    if (message->from_server !=
        script.rule->from_server) /* no guard is to fire on the other side */
        script.ways = 0;
    offsets cuts = choose_cuts(&script, &message->bytes);
    size_t count = cuts.count - 1, *order = NS_NEW(size_t, count);
    for (size_t i = 0; i < count; i++) {
        size_t other = script.ways & TALK_REORDER ? talk_between(script.random, 0, i) : i;
        order[i] = order[other];
        order[other] = i;
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t start = cuts.at[order[i]], end = cuts.at[order[i] + 1];
        send_frame(link, message->from_server, ACK | (end == message->bytes.count ? PSH : 0), start,
                   message->bytes.at + start, end - start);
    }
    link->next[message->from_server] += (uint32_t)message->bytes.count;
    send_frame(link, !message->from_server, ACK, 0, NULL, 0);
    free(order);
    free(cuts.at);
}

static void exchange_flag(connection *link, unsigned flag) {
    for (int side = 0; side < 2; side++) {
        send_frame(link, side, flag | (side || flag == FIN ? ACK : 0), 0, NULL, 0);
        link->next[side]++;
    }
    send_frame(link, false, ACK, 0, NULL, 0);
}

void talk_send(const talk_script *script, uint32_t number, talk_conversation *conversation) {
    uint64_t start = ns_random_next(script->random);
    connection link = {script, conversation, number, {(uint32_t)start, (uint32_t)(start >> 32)}};
    if (!conversation->udp)
        exchange_flag(&link, SYN);
    for (size_t i = 0; i < script->messages.count; i++) {
        const talk_message *message = &script->messages.at[i];
        if (conversation->udp)
            send_frame(&link, message->from_server, 0, 0, message->bytes.at, message->bytes.count);
        else if (message->bytes.count > 0)
            send_segments(&link, message);
    }
    if (!conversation->udp)
        exchange_flag(&link, FIN);
}
