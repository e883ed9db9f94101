#include <arpa/inet.h>
#include <ctype.h>
#include <string.h>

#include "nfasieve/gate.h"
#include "nfasieve/scan.h"
#include "support/talk/script.h"
#include "support/talk/witness.h"

const char *const talk_way_names[TALK_WAYS] = {
    "percent",         "dot-segments", "odd-uri",   "gzip",         "deflate",
    "chunks",          "utf16",        "folding",   "odd-space",    "http2",
    "compressed-name", "records",      "odd-case",  "pipeline",     "roomy",
    "odd-port",        "cut-once",     "cut-often", "single-bytes", "reorder"};

static unsigned suitable_encodings(const talk_rule *rule) {
    const talk_buffer *buffers = rule->buffers;
    unsigned ways =
        TALK_ODD_CASE | TALK_PIPELINE | TALK_ROOMY | (rule->by_service ? TALK_ODD_PORT : 0);
    if (buffers[TALK_URI].used)
        ways |= TALK_PERCENT | TALK_DOT_SEGMENTS | TALK_ODD_URI;
    if (buffers[TALK_HOST].used)
        ways |= TALK_ODD_URI;
    if (buffers[TALK_HEADERS].used || buffers[TALK_COOKIE].used)
        ways |= TALK_PERCENT;
    if (buffers[TALK_REQUEST_BODY].used || buffers[TALK_FILE].used ||
        buffers[TALK_RESPONSE_BODY].used || (rule->protocol == TALK_RAW && rule->by_service))
        ways |= TALK_GZIP | TALK_DEFLATE | TALK_CHUNKS | TALK_UTF16;
    return ways | (rule->protocol == TALK_HTTP  ? TALK_FOLDING | TALK_ODD_SPACE | TALK_HTTP2
                   : rule->protocol == TALK_DNS ? TALK_COMPRESSED_NAME
                   : rule->protocol == TALK_TLS ? TALK_RECORDS | TALK_UTF16
                                                : 0);
}

static unsigned nth_way(unsigned ways, unsigned index) {
    for (index %= (unsigned)__builtin_popcount(ways); index > 0; index--)
        ways &= ways - 1;
    return ways & -ways;
}

unsigned talk_choose_ways(const talk_rule *rule, unsigned round, ns_random *random) {
    static const unsigned cuts[] = {TALK_CUT_ONCE,
                                    TALK_CUT_ONCE,
                                    TALK_CUT_ONCE | TALK_ROOMY,
                                    TALK_CUT_OFTEN,
                                    TALK_CUT_OFTEN | TALK_ROOMY,
                                    TALK_SINGLE_BYTES};
    if (round == 0)
        return 0;
    unsigned suitable = suitable_encodings(rule), ways = 0;
    if (round % 2 == 1) /* uncut, since a cut's guard would hide a miss of the encoding's */
        return nth_way(suitable, round / 2 + rule->sid) |
               (round / 2 >= (unsigned)__builtin_popcount(suitable)
                    ? nth_way(suitable, ns_random_below(random, 60))
                    : 0);
    while (talk_one_in(random, 3))
        ways |= nth_way(suitable, ns_random_below(random, 60));
    return ways | cuts[ns_random_below(random, NS_LENGTH(cuts))] |
           (talk_one_in(random, 3) ? TALK_REORDER : 0);
}

char *talk_describe_ways(unsigned ways) {
    talk_bytes text = {0};
    talk_put_text(&text, ways ? "" : "plain");
    for (size_t i = 0; i < TALK_WAYS; i++)
        if (ways >> i & 1)
            talk_print(&text, "%s%s", text.count ? "," : "", talk_way_names[i]);
    return (char *)text.at;
}

/* Variables have the values of the engines' stock configurations. */
static uint32_t choose_address(const char *spelled, bool client, uint32_t number) {
    const char *first = spelled + strspn(spelled, "[");
    char *literal = ns_copy_span(first, strspn(first, "0123456789."));
    struct in_addr address;
    bool named = inet_pton(AF_INET, literal, &address) == 1;
    free(literal);
    if (named)
        return ntohl(address.s_addr);
    bool outside = *first == '!' || strstr(spelled, "EXTERNAL_NET");
    return (outside ? 0x64400000u : 0x0a000000u) + 2 * number + client + 2;
}

static uint16_t choose_port(const char *spelled, uint16_t otherwise) {
    static const struct {
        const char *name;
        uint16_t port;
    } variables[] = {{"$HTTP", 80}, {"$FILE_DATA", 80}, {"$ORACLE", 1521},
                     {"$SSH", 22},  {"$SIP", 5060},     {"$FTP", 21}};
    const char *first = spelled + strspn(spelled, "[:");
    for (size_t i = 0; i < NS_LENGTH(variables); i++)
        if (strncmp(first, variables[i].name, strlen(variables[i].name)) == 0)
            return variables[i].port;
    char *rest;
    unsigned long port = strtoul(first, &rest, 10);
    bool open_range = strcmp(rest, ":") == 0 && otherwise >= port;
    return isdigit((unsigned char)*first) && !open_range ? (uint16_t)port : otherwise;
}

static void choose_ends(const talk_script *script, uint32_t number, talk_conversation *made) {
    static const uint16_t usual_ports[] = {
        [TALK_RAW] = 7777, [TALK_HTTP] = 80, [TALK_DNS] = 53, [TALK_TLS] = 443};
    const talk_rule *rule = script->rule;
    const talk_end *client = rule->from_server ? &rule->target : &rule->source;
    const talk_end *server = rule->from_server ? &rule->source : &rule->target;
    made->addresses[0] = choose_address(client->address, true, number);
    made->addresses[1] = choose_address(server->address, false, number);
    made->ports[0] = choose_port(client->port, (uint16_t)(20000 + number % 40000));
    made->ports[1] = script->ways & TALK_ODD_PORT
                         ? 18765
                         : choose_port(server->port, usual_ports[rule->protocol]);
}

static void speak_raw(talk_script *script) {
    bool from_server = script->rule->from_server;
    talk_bytes bytes = {0};
    for (int turn = script->ways & TALK_PIPELINE ? 2 : from_server; turn > 0; turn--) {
        talk_put_text(&bytes, "good day\r\n");
        talk_say(script, turn == 2 ? from_server : !from_server, &bytes);
    }
    talk_field_or(script, TALK_PAYLOAD, "hello");
    talk_put(&bytes, script->fields[TALK_PAYLOAD].at, script->fields[TALK_PAYLOAD].count);
    talk_say(script, from_server, &bytes);
}

talk_conversation talk_make(const talk_rule *rule, unsigned ways, uint32_t number,
                            ns_random *random) {
    talk_conversation made = {.has_witness = true};
    made.udp =
        rule->udp || (rule->either_transport && !(ways & TALK_CUTS) && !talk_one_in(random, 3));
    talk_script script = {.rule = rule, .ways = ways, .udp = made.udp, .random = random};
    talk_style style = {ways & TALK_ODD_CASE, ways & TALK_ROOMY};
    for (talk_field field = 0; field < TALK_FIELDS; field++)
        if (rule->buffers[field].used)
            made.has_witness &=
                talk_find_witness(rule, field, style, random, &script.fields[field]);

    bool in_body = ways & (TALK_GZIP | TALK_DEFLATE | TALK_CHUNKS | TALK_UTF16 | TALK_ODD_PORT);
    (rule->protocol == TALK_DNS                              ? talk_speak_dns
     : rule->protocol == TALK_TLS                            ? talk_speak_tls
     : rule->protocol == TALK_HTTP || (in_body && !made.udp) ? talk_speak_http
                                                             : speak_raw)(&script);
    choose_ends(&script, number, &made);
    talk_send(&script, number, &made);

    for (size_t i = 0; i < TALK_FIELDS; i++)
        talk_free(&script.fields[i]);
    for (size_t i = 0; i < script.messages.count; i++)
        talk_free(&script.messages.at[i].bytes);
    free(script.messages.at);
    return made;
}

void talk_free_conversation(talk_conversation *conversation) {
    for (size_t i = 0; i < conversation->frames.count; i++)
        free((void *)conversation->frames.at[i].bytes);
    free(conversation->frames.at);
}

bool talk_passes_whole(const talk_conversation *conversation, const ns_nfa *nfa) {
    ns_scanner *scanner = ns_scanner_new(nfa, 1 << 18);
    ns_gate *gate = ns_gate_new(nfa, ns_gate_defaults(), NULL, NULL);
    ns_error error;
    bool ok = true;
    for (size_t i = 0; ok && i < conversation->frames.count; i++) {
        ns_frame frame = conversation->frames.at[i];
        ns_frame_decode(&frame, false);
        bool matches = false;
        if (ns_frame_is_scanned(&frame, nfa->header))
            ns_scan_accepts(scanner, &frame.payload, 1, &matches);
        ok = ns_gate_offer(gate, &frame, &(uint32_t){0}, matches, &error);
    }
    ok = ok && ns_gate_finish(gate, &error) &&
         ns_gate_count(gate).passed.packets == conversation->frames.count;
    ns_gate_free(gate);
    ns_scanner_free(scanner);
    return ok;
}
