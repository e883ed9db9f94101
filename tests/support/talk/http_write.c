/* A message on the wire, as HTTP/1 or HTTP/2. */
#include <ctype.h>
#include <string.h>

#include "support/talk/http.h"

enum { DATA = 0, HEADERS = 1, SETTINGS = 4, END_STREAM = 1, END_HEADERS = 4, MAX_FRAME = 16384 };

static const char *choose(talk_script *script, bool odd, const char *usual, const char *one,
                          const char *other) {
    const char *choices[] = {usual, one, other};
    return choices[odd ? ns_random_below(script->random, 3) : 0];
}

static void write_header(talk_script *script, unsigned ways, const talk_header *header,
                         const char *line_end, talk_bytes *out) {
    talk_field origin = header->origin;
    if (origin == TALK_RAW_HEADERS || origin == TALK_START || origin == TALK_PAYLOAD ||
        origin == TALK_FIELDS)
        ways = 0;
    talk_put(out, header->name.at, header->name.count);
    if (header->value.at) {
        bool odd = ways & TALK_ODD_SPACE;
        const uint8_t *value = header->value.at, *end = value + header->value.count, *fold = value;
        for (uint32_t i = 1, spaces = 0; ways & TALK_FOLDING && i < header->value.count; i++)
            if (value[i] == ' ' && talk_one_in(script->random, ++spaces))
                fold = value + i;
        talk_put_text(out, choose(script, odd, ": ", ":", ":\t  "));
        talk_put(out, value, (size_t)(fold - value));
        if (ways & TALK_FOLDING)
            talk_print(out, "%s%s", line_end, fold == value ? " " : "");
        talk_put(out, fold, (size_t)(end - fold));
        talk_put_text(out, choose(script, odd, "", " ", "\t"));
    }
    talk_put_text(out, line_end);
}

static void write_chunks(talk_script *script, unsigned ways, const talk_bytes *body,
                         talk_bytes *out) {
    talk_put_text(out, ways & TALK_ODD_CASE ? "transfer-encoding: Chunked\r\n\r\n"
                                            : "Transfer-Encoding: chunked\r\n\r\n");
    for (size_t at = 0, length; at < body->count; at += length) {
        length = talk_between(script->random, 1, 4 + body->count / 8);
        length = NS_MIN(length, body->count - at);
        talk_print(out, "%zx\r\n", length);
        talk_put(out, body->at + at, length);
        talk_put_text(out, "\r\n");
    }
    talk_put_text(out, "0\r\n\r\n");
}

void talk_write_http1(talk_script *script, unsigned ways, const talk_http *message,
                      talk_bytes *out) {
    const talk_bytes *fields = script->fields;
    bool odd = ways & TALK_ODD_SPACE && !fields[TALK_REQUEST_LINE].at &&
               !fields[TALK_STATUS_LINE].at && !fields[TALK_START].at &&
               !fields[TALK_RAW_HEADERS].at && talk_one_in(script->random, 2);
    const char *line_end = choose(script, odd, "\r\n", "\r\n", "\n");
    talk_put_text(out, choose(script, odd && !message->is_response, "", "", "\r\n"));
    for (size_t i = 0; i < 3; i++) {
        talk_put(out, message->line[i].at, message->line[i].count);
        talk_put_text(out, i == 2 ? line_end : choose(script, odd, " ", "  ", "\t"));
    }
    for (size_t i = 0; i < message->headers.count; i++)
        write_header(script, ways, &message->headers.at[i], line_end, out);
    if (ways & TALK_CHUNKS && message->body.count > 0) {
        write_chunks(script, ways, &message->body, out);
        return;
    }
    if ((message->body.count > 0 || message->is_response) &&
        !talk_find_header(message, "Content-Length"))
        talk_print(out, "Content-Length: %zu%s", message->body.count, line_end);
    talk_put_text(out, line_end);
    talk_put(out, message->body.at, message->body.count);
}

/* An HPACK string without Huffman coding. */
static void put_string(talk_bytes *block, const talk_bytes *text, bool lower) {
    size_t rest = text->count;
    talk_put_number(block, NS_MIN(rest, 127), 1);
    if (rest >= 127) {
        for (rest -= 127; rest >= 128; rest >>= 7)
            talk_put_number(block, rest | 128, 1);
        talk_put_number(block, rest, 1);
    }
    for (size_t i = 0; i < text->count; i++)
        talk_put_number(block, lower ? (uint8_t)tolower(text->at[i]) : text->at[i], 1);
}

static void put_indexed(talk_bytes *block, unsigned name_index, const talk_bytes *value) {
    talk_put_number(block, name_index, 1);
    put_string(block, value, false);
}

static void put_frame(talk_bytes *out, unsigned type, unsigned flags, const uint8_t *bytes,
                      size_t length) {
    talk_put_number(out, length << 16 | type << 8 | flags, 5);
    talk_put_number(out, type != SETTINGS, 4);
    talk_put(out, bytes, length);
}

void talk_write_http2(const talk_http *message, talk_bytes *out) {
    enum { AUTHORITY = 1, METHOD = 2, PATH = 4, SCHEME_HTTP = 0x86, STATUS = 8 };
    const talk_header *host = talk_find_header(message, "Host");
    talk_bytes block = {0};
    put_indexed(&block, message->is_response ? STATUS : PATH, &message->line[1]);
    if (!message->is_response) {
        talk_put_text(out, "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n");
        put_indexed(&block, METHOD, &message->line[0]);
        talk_put_number(&block, SCHEME_HTTP, 1);
    }
    if (host)
        put_indexed(&block, AUTHORITY, &host->value);
    for (size_t i = 0; i < message->headers.count; i++)
        if (&message->headers.at[i] != host) {
            talk_put_number(&block, 0, 1);
            put_string(&block, &message->headers.at[i].name, true);
            put_string(&block, &message->headers.at[i].value, false);
        }
    const talk_bytes *body = &message->body;
    put_frame(out, SETTINGS, 0, NULL, 0);
    put_frame(out, HEADERS, END_HEADERS | (body->count ? 0 : END_STREAM), block.at, block.count);
    for (size_t at = 0, length; at < body->count; at += length) {
        length = NS_MIN(body->count - at, MAX_FRAME);
        put_frame(out, DATA, at + length == body->count ? END_STREAM : 0, body->at + at, length);
    }
    talk_free(&block);
}
