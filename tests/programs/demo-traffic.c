/* Writes the captures of data/: invented web, TLS, DNS, mail and FTP flows, a few with an attack.
 */
#include <string.h>

#include "base/random.h"
#include "base/text.h"
#include "cli/cli.h"
#include "nfasieve/capture.h"

enum { TCP = 6, UDP = 17, MAX_PAYLOAD = 1460, FLOWS_AT_ONCE = 12, ATTACK_ONE_IN = 12 };

/* In a template, @w is a word, @n a number, @l a DNS label, @t text, @r noise and @z a NUL. */
typedef struct {
    uint8_t protocol;
    uint16_t port;
    const char *request, *reply, *attacks[4];
} service;

static const service services[] = {
    {TCP,
     80,
     "GET /@w/@w.html?page=@n HTTP/1.1\r\nHost: www.@w.example\r\nUser-Agent: Browser/@n\r\n"
     "Cookie: @w=@n\r\n\r\n",
     "HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n<html><p>@t</p></html>",
     {"GET /@w/../../../etc/@w HTTP/1.1\r\nHost: @w.example\r\n\r\n",
      "GET / HTTP/1.1\r\nHost: @w.example\r\nUser-Agent: NightOwl/2.@n\r\n\r\n",
      "POST /gate.php?id=00c0ffee00c0ffee HTTP/1.1\r\nHost: @w.badger-c2.example\r\n\r\n",
      "GET /find?q=@n+union+select+@w HTTP/1.1\r\nHost: @w.example\r\n\r\n"}},
    {TCP, 443, "\x17\x03\x03@r", "\x17\x03\x03@r@r", {"uid=0(root) gid=0(root) @w\n"}},
    {TCP, 443, "\x17\x03\x03@r", "@r@r@r", {"Welcome to Trapdoor v1.@n on @w\r\n"}},
    {UDP, 443, "@r", "@r@r", {NULL}},
    {UDP,
     53,
     "id\x01 @z\x01@z@z@z@z@z@z@l\007example@z@z\x01@z\x01",
     "id\x81\x80@z\x01@z@z@z@z@z@z@l\007example@z@z\x01@z\x01",
     {"id\x01 @z\x01@z@z@z@z@z@z@l\011badger-c2\007example@z@z\x01@z\x01"}},
    {TCP,
     25,
     "From: @w\r\nSubject: @w @w\r\n\r\n@t\r\n.\r\n",
     "250 queued as @n\r\n",
     {"From: @w\r\nSubject: keystroke report #@n\r\n\r\n@t\r\n.\r\n"}},
    {TCP, 21, "RETR @w.txt\r\n", "226 sent @n bytes\r\n", {"SITE EXEC @w\r\n", "RETR id_rsa\r\n"}},
};

typedef struct {
    const service *service;
    uint32_t client;
    unsigned frames_left;
} flow;

typedef struct {
    uint8_t bytes[MAX_PAYLOAD + 64];
    size_t length;
} buffer;

static ns_random dice;

static void put(buffer *out, const void *bytes, size_t length) {
    length = NS_MIN(length, sizeof out->bytes - out->length);
    memcpy(out->bytes + out->length, bytes, length);
    out->length += length;
}

static void put_number(buffer *out, uint64_t value, unsigned bytes) {
    while (bytes-- > 0)
        put(out, &(uint8_t){(uint8_t)(value >> (8 * bytes))}, 1);
}

static void put_field(buffer *out, char kind) {
    static const char *const words[] = {"news",  "user",   "shop",    "select", "report",  "images",
                                        "union", "garden", "script",  "cookie", "harbour", "gate",
                                        "night", "train",  "weather", "site"};
    const char *word = words[ns_random_below(&dice, NS_LENGTH(words))];
    if (kind == 'l' || kind == 'z')
        put_number(out, kind == 'l' ? strlen(word) : 0, 1);
    if (kind == 'w' || kind == 'l')
        put(out, word, strlen(word));
    for (unsigned i = kind == 'n' ? 3 : 0; i > 0; i--)
        put_number(out, '0' + ns_random_below(&dice, 10), 1);
    for (unsigned i = kind == 'r' ? 20 + ns_random_below(&dice, 400) : 0; i > 0; i--)
        put_number(out, ns_random_next(&dice), 1);
    for (unsigned i = kind == 't' ? 5 + ns_random_below(&dice, 120) : 0; i > 0; i--) {
        put_field(out, 'w');
        put(out, " ", 1);
    }
}

static buffer next_payload(const flow *from) {
    const service *kind = from->service;
    const char *form = from->frames_left % 2 ? kind->reply : kind->request;
    const char *attack = kind->attacks[ns_random_below(&dice, NS_LENGTH(kind->attacks))];
    if (from->frames_left % 2 == 0 && ns_random_below(&dice, ATTACK_ONE_IN) == 0 && attack)
        form = attack;
    buffer payload = {.length = 0};
    if (kind->protocol == TCP && ns_random_below(&dice, 5) == 0)
        return payload; /* a bare acknowledgement */
    for (; *form; form++)
        if (*form == '@')
            put_field(&payload, *++form);
        else
            put(&payload, form, 1);
    payload.length = NS_MIN(payload.length, MAX_PAYLOAD);
    return payload;
}

static buffer next_frame(const flow *from) {
    buffer payload = next_payload(from), frame = {.length = 0};
    bool reply = from->frames_left % 2, tcp = from->service->protocol == TCP;
    /* The addresses are from the ranges that RFC 5737 keeps for documentation. */
    uint32_t addresses[] = {0xc0000200 + from->client % 250 + 1, 0xc6336401};
    uint32_t ports[] = {32768 + from->client % 28000, from->service->port};
    put(&frame, "\x02\0\0\0\0\x01\x02\0\0\0\0\x02\x08\0\x45\0", 16);
    put_number(&frame, 20 + (tcp ? 20u : 8u) + payload.length, 2);
    put(&frame, "\0\0\x40\0\x40", 5);
    put_number(&frame, (uint64_t)from->service->protocol << 16, 3);
    put_number(&frame, (uint64_t)addresses[reply] << 32 | addresses[!reply], 8);
    put_number(&frame, ports[reply] << 16 | ports[!reply], 4);
    if (tcp)
        put(&frame, "\0\0\0\0\0\0\0\0\x50\x18\xff\xff\0\0\0\0", 16);
    else
        put_number(&frame, (8 + payload.length) << 16, 4);
    put(&frame, payload.bytes, payload.length);
    frame.length = NS_MAX(frame.length, 60);
    return frame;
}

int main(int argc, char **argv) {
    static const cli_tool tool = {
        "demo-traffic", "write invented traffic", "SEED FRAMES OUT.pcap", "", "", NULL, 3, 3};
    cli_list operands = cli_parse(&tool, argc, argv);
    uint64_t count;
    if (!ns_parse_unsigned(operands.at[0], &dice.seed) ||
        !ns_parse_unsigned(operands.at[1], &count))
        cli_fail("SEED and FRAMES are whole numbers");
    ns_error error;
    ns_capture_writer *writer = ns_capture_writer_open(operands.at[2], &error);
    cli_check(writer, &error);
    flow flows[FLOWS_AT_ONCE] = {{0}};
    for (uint64_t i = 0; i < count; i++) {
        flow *from = &flows[ns_random_below(&dice, FLOWS_AT_ONCE)];
        if (from->frames_left == 0) {
            from->service = &services[ns_random_below(&dice, NS_LENGTH(services))];
            from->client = (uint32_t)ns_random_next(&dice);
            from->frames_left = 2 + 2 * ns_random_below(&dice, 4);
        }
        buffer bytes = next_frame(from);
        from->frames_left--;
        ns_frame frame = {.bytes = bytes.bytes,
                          .length = (uint32_t)bytes.length,
                          .wire_length = (uint32_t)bytes.length,
                          .link_type = NS_LINK_ETHERNET,
                          .seconds = (int64_t)(i / 1000),
                          .nanoseconds = (uint32_t)(i % 1000 * 1000000)};
        cli_check(ns_capture_write(writer, &frame, &error), &error);
    }
    cli_check(ns_capture_writer_commit(writer, &error), &error);
    return cli_finish(CLI_DONE);
}
