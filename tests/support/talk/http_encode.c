/* Other spellings of an HTTP message that an IDS reads as the same. */
#include <ctype.h>
#include <string.h>
#include <zlib.h>

#include "support/talk/http.h"

static void replace(talk_bytes *bytes, talk_bytes with) {
    talk_free(bytes);
    *bytes = with;
}

/* Escapes one letter or digit, or many bytes. Spaces and control bytes have no other spelling. */
static void escape(talk_script *script, talk_bytes *text, bool at_will, bool is_uri) {
    bool odd = is_uri && script->ways & TALK_ODD_URI, many = talk_one_in(script->random, 2);
    size_t chosen = talk_between(script->random, 0, text->count);
    talk_bytes out = {0};
    talk_put_text(&out, "");
    for (size_t i = 0; i < text->count; i++) {
        uint8_t byte = text->at[i];
        bool wanted = at_will && i > 0 && !strchr("/?%", byte) &&
                      (many ? talk_one_in(script->random, 3) : i == chosen);
        static const char *const spellings[] = {"%%%02x", "%%%02X", "%%25%02x", "%%u00%02x"};
        if (odd && byte == ' ' && talk_one_in(script->random, 2))
            talk_put_text(&out, "+");
        else if (wanted || (is_uri && byte <= ' '))
            talk_print(&out, spellings[ns_random_below(script->random, odd ? 4 : 2)], byte);
        else
            talk_put(&out, &byte, 1);
    }
    replace(text, out);
}

static void lengthen_path(talk_script *script, talk_bytes *uri, const char *const *detours,
                          uint32_t count) {
    size_t path = strcspn((const char *)uri->at, "?#"), chosen = SIZE_MAX;
    for (size_t i = 0, slashes = 0; i < path; i++)
        if (uri->at[i] == '/' && talk_one_in(script->random, (uint32_t)++slashes))
            chosen = i;
    if (chosen == SIZE_MAX)
        return;
    talk_bytes out = {0};
    talk_put(&out, uri->at, chosen);
    talk_put_text(&out, detours[ns_random_below(script->random, count)]);
    talk_put(&out, uri->at + chosen + 1, uri->count - chosen - 1);
    replace(uri, out);
}

static void encode_uri(talk_script *script, talk_http *request) {
    static const char *const dots[] = {"/./", "/up/../", "/a/b/../.././", "/%2e/", "/up/%2E%2e/"};
    static const char *const slashes[] = {"//", "\\", "%2f", "%5c"};
    talk_bytes *uri = &request->line[1];
    bool odd = script->ways & TALK_ODD_URI, decoded = !script->fields[TALK_RAW_URI].at;
    unsigned oddity = ns_random_below(script->random, script->fields[TALK_HOST].at ? 1 : 3);
    if (decoded && script->fields[TALK_URI].at)
        escape(script, uri, script->ways & TALK_PERCENT || (odd && oddity == 1), true);
    if (decoded && script->ways & TALK_DOT_SEGMENTS)
        lengthen_path(script, uri, dots, NS_LENGTH(dots));
    if (decoded && odd && oddity == 2)
        lengthen_path(script, uri, slashes, NS_LENGTH(slashes));
    talk_header *host = talk_find_header(request, "Host");
    if (decoded && odd && oddity == 0 && host && host->value.at) {
        talk_bytes absolute = {0};
        talk_print(&absolute, "http://%s", host->value.at);
        talk_move(&absolute, uri, 0);
        *uri = absolute;
        host->value.count = 0;
        talk_put_text(&host->value, "www.example");
    }
}

static void encode_header(talk_script *script, talk_header *header) {
    talk_field origin = header->origin;
    if (!header->value.at)
        return;
    if (script->ways & TALK_PERCENT && (origin == TALK_HEADERS || origin == TALK_COOKIE))
        escape(script, &header->value, true, false);
    if (script->ways & TALK_ODD_SPACE && origin == TALK_HOST && talk_one_in(script->random, 3))
        talk_put_text(&header->value, ":80");
    bool by_name = (origin >= TALK_HOST && origin <= TALK_COOKIE) || origin == TALK_SERVER ||
                   origin == TALK_LOCATION;
    if (!(script->ways & TALK_ODD_CASE) || !by_name)
        return;
    for (size_t i = 0; i < header->name.count; i++)
        header->name.at[i] = talk_any_case(script->random, header->name.at[i]);
    for (size_t i = 0; origin == TALK_HOST && i < header->value.count; i++)
        header->value.at[i] = talk_any_case(script->random, header->value.at[i]);
}

static void widen(talk_script *script, talk_http *message) {
    bool little = talk_one_in(script->random, 2), declared = talk_one_in(script->random, 2);
    talk_bytes wide = {0};
    if (!declared)
        talk_put_number(&wide, little ? 0xfffe : 0xfeff, 2);
    for (size_t i = 0; i < message->body.count; i++)
        talk_put_number(&wide, (uint64_t)message->body.at[i] << (little ? 8 : 0), 2);
    replace(&message->body, wide);
    if (!talk_find_header(message, "Content-Type"))
        talk_add_header(message, "Content-Type", "text/html");
    if (declared)
        talk_print(&talk_find_header(message, "Content-Type")->value, "; charset=utf-16%s",
                   little ? "le" : "be");
}

/* Huffman codes are forced, since a stored block would leave the text readable. */
static void compress_body(talk_script *script, talk_http *message) {
    bool gzip = script->ways & TALK_GZIP;
    z_stream stream = {.next_in = message->body.at, .avail_in = (uInt)message->body.count};
    int window = gzip ? 16 + MAX_WBITS : talk_one_in(script->random, 2) ? MAX_WBITS : -MAX_WBITS;
    if (deflateInit2(&stream, 6, Z_DEFLATED, window, 8, Z_FIXED) != Z_OK)
        abort();
    talk_bytes packed = {0};
    NS_RESERVE(packed, 2 * message->body.count + 128);
    stream.next_out = packed.at;
    stream.avail_out = (uInt)packed.capacity - 1;
    if (deflate(&stream, Z_FINISH) != Z_STREAM_END)
        abort();
    packed.at[packed.count = stream.total_out] = 0;
    deflateEnd(&stream);
    replace(&message->body, packed);
    bool odd = script->ways & TALK_ODD_CASE;
    talk_add_header(message, odd ? "content-ENCODING" : "Content-Encoding",
                    gzip ? (odd ? "X-GZip" : "gzip") : (odd ? "DEFLATE" : "deflate"));
}

void talk_encode_http(talk_script *script, talk_http *message) {
    if (!message->is_response)
        encode_uri(script, message);
    for (size_t i = 0; i < message->headers.count; i++)
        encode_header(script, &message->headers.at[i]);
    if (script->ways & TALK_ROOMY && !script->fields[TALK_HEADER_NAMES].at) {
        talk_add_header(message, "X-Padding", "");
        talk_header *headers = message->headers.at, *last = &headers[message->headers.count - 1];
        for (size_t i = talk_between(script->random, 1, 1500); i > 0; i--)
            talk_put_text(&last->value, "p");
        if (headers[0].origin < TALK_HEADERS && headers[0].origin != TALK_PAYLOAD) {
            talk_header first = headers[0];
            headers[0] = *last;
            *last = first;
        }
    }
    if (message->body.count > 0 && script->ways & TALK_UTF16)
        widen(script, message);
    if (message->body.count > 0 && script->ways & (TALK_GZIP | TALK_DEFLATE))
        compress_body(script, message);
}
