#include "support/talk/http.h"

#include <string.h>

#include "support/talk/witness.h"

static const struct {
    talk_field field;
    const char *in_request, *in_response;
} named_headers[] = {
    {TALK_HOST, "Host", NULL},
    {TALK_USER_AGENT, "User-Agent", NULL},
    {TALK_REFERER, "Referer", NULL},
    {TALK_ACCEPT, "Accept", NULL},
    {TALK_ACCEPT_ENCODING, "Accept-Encoding", NULL},
    {TALK_ACCEPT_LANGUAGE, "Accept-Language", NULL},
    {TALK_CONNECTION, "Connection", "Connection"},
    {TALK_CONTENT_TYPE, "Content-Type", "Content-Type"},
    {TALK_CONTENT_LENGTH, "Content-Length", "Content-Length"},
    {TALK_COOKIE, "Cookie", "Set-Cookie"},
    {TALK_SERVER, NULL, "Server"},
    {TALK_LOCATION, NULL, "Location"},
};

static void assign(talk_bytes *bytes, const talk_bytes *value) {
    bytes->count = 0;
    talk_put(bytes, value->at, value->count);
}

talk_header *talk_find_header(const talk_http *message, const char *name) {
    for (size_t i = 0; i < message->headers.count; i++)
        if (strcasecmp((const char *)message->headers.at[i].name.at, name) == 0)
            return &message->headers.at[i];
    return NULL;
}

void talk_add_header(talk_http *message, const char *name, const char *value) {
    talk_header header = {.origin = TALK_FIELDS};
    talk_put_text(&header.name, name);
    talk_put_text(&header.value, value);
    NS_PUSH(message->headers, header);
}

static void add_lines(talk_http *message, const uint8_t *at, size_t length, talk_field origin) {
    for (const uint8_t *end = at + length, *stop; at < end; at = stop + 2) {
        stop = memmem(at, (size_t)(end - at), "\r\n", 2);
        stop = stop ? stop : end;
        if (stop == at)
            continue;
        talk_header header = {.origin = origin};
        const uint8_t *colon = memmem(at, (size_t)(stop - at), ": ", 2);
        if (!memchr(at, ':', (size_t)(stop - at)) && origin != TALK_HEADER_NAMES) {
            talk_put_text(&header.name, "X-Note");
            talk_put(&header.value, at, (size_t)(stop - at));
        } else {
            talk_put(&header.name, at, (size_t)((colon ? colon : stop) - at));
        }
        if (colon)
            talk_put(&header.value, colon + 2, (size_t)(stop - colon - 2));
        else if (origin == TALK_HEADER_NAMES)
            talk_put_text(&header.value, "1");
        NS_PUSH(message->headers, header);
    }
}

/* Takes what the text has of a first line, and the rest as headers. */
static void add_start(talk_http *message, const talk_bytes *text, talk_field origin) {
    const char *at = (const char *)text->at, *end = at + strcspn(at, "\r\n");
    const char *version = memmem(at, (size_t)(end - at), " HTTP/", 6);
    bool whole = message->is_response
                     ? talk_starts_with(text, "HTTP/")
                     : strspn(at, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == strcspn(at, " ") &&
                           strchr(at, ' ') && *at != ' ';
    if (!whole && !version && origin != TALK_REQUEST_LINE && *at != '/') {
        add_lines(message, text->at, text->count, origin);
        return;
    }
    for (size_t part = !whole; part < 3 && at < end; part++) {
        const char *stop = part == 2 ? end : at + strcspn(at, " \r\n");
        if (part == 1 && !message->is_response)
            stop = version && version >= at ? version : end;
        message->line[part].count = 0;
        talk_put_text(&message->line[part], part == 1 && !whole && *at != '/' ? "/" : "");
        talk_put(&message->line[part], at, (size_t)(stop - at));
        at = stop + (stop < end);
    }
    if (talk_ends_with(&message->line[2], "HTTP/1."))
        talk_put_text(&message->line[2], "1");
    add_lines(message, (const uint8_t *)end, text->count - (size_t)(end - (const char *)text->at),
              origin);
}

static void add_named_headers(const talk_script *script, talk_http *message, bool tested) {
    for (size_t i = 0; i < NS_LENGTH(named_headers); i++) {
        const talk_bytes *value = &script->fields[named_headers[i].field];
        const char *name =
            message->is_response ? named_headers[i].in_response : named_headers[i].in_request;
        bool in_both = named_headers[i].in_request && named_headers[i].in_response;
        if (!value->at || !name || (in_both && !tested))
            continue;
        if (!talk_find_header(message, name))
            talk_add_header(message, name, "");
        talk_header *header = talk_find_header(message, name);
        assign(&header->value, value);
        if (header->origin == TALK_FIELDS)
            header->origin = named_headers[i].field;
    }
}

static void take(const talk_script *script, talk_field field, talk_bytes *part) {
    if (script->fields[field].at)
        assign(part, &script->fields[field]);
}

/* What the rule wants of the raw stream goes where it fits: into the body if that is encoded. */
static void add_payload(talk_script *script, talk_http *message) {
    const talk_bytes *raw = &script->fields[TALK_PAYLOAD];
    bool is_text = strlen((const char *)raw->at) == raw->count && raw->count < 1000;
    if (is_text && !(script->ways & (TALK_GZIP | TALK_DEFLATE | TALK_CHUNKS | TALK_UTF16)) &&
        !talk_one_in(script->random, 4))
        add_start(message, raw, TALK_PAYLOAD);
    else
        talk_put(&message->body, raw->at, raw->count);
}

static void add_tested_parts(talk_script *script, talk_http *message) {
    static const talk_field blocks[] = {TALK_HEADER_NAMES, TALK_HEADERS, TALK_RAW_HEADERS};
    const talk_bytes *fields = script->fields;
    take(script, TALK_VERSION, &message->line[message->is_response ? 0 : 2]);
    take(script, TALK_FILE, &message->body);
    if (fields[TALK_START].at)
        add_start(message, &fields[TALK_START], TALK_START);
    for (size_t i = 0; i < NS_LENGTH(blocks); i++)
        if (fields[blocks[i]].at)
            add_lines(message, fields[blocks[i]].at, fields[blocks[i]].count, blocks[i]);
    if (fields[TALK_PAYLOAD].at)
        add_payload(script, message);
}

static talk_http make_message(talk_script *script, bool response) {
    static const char *const usual[2][3] = {{"GET", "/index", "HTTP/1.1"},
                                            {"HTTP/1.1", "200", "OK"}};
    talk_http message = {.is_response = response};
    bool tested = response == script->rule->from_server;
    for (size_t i = 0; i < 3; i++)
        talk_put_text(&message.line[i], usual[response][i]);
    take(script, response ? TALK_RESPONSE_BODY : TALK_REQUEST_BODY, &message.body);
    if (!response && (message.body.count > 0 || (tested && script->fields[TALK_FILE].at))) {
        message.line[0].count = 0;
        talk_put_text(&message.line[0], "POST");
    }
    talk_field line = response ? TALK_STATUS_LINE : TALK_REQUEST_LINE;
    if (script->fields[line].at)
        add_start(&message, &script->fields[line], line);
    if (tested)
        add_tested_parts(script, &message);
    take(script, response ? TALK_STATUS_TEXT : TALK_METHOD, &message.line[response ? 2 : 0]);
    take(script, response ? TALK_STATUS_CODE : TALK_URI, &message.line[1]);
    if (!response)
        take(script, TALK_RAW_URI, &message.line[1]);
    add_named_headers(script, &message, tested);
    if (!response && !talk_find_header(&message, "Host") &&
        !talk_ends_with(&script->fields[TALK_HEADER_NAMES], "\r\n\r\n"))
        talk_add_header(&message, "Host", "www.example");
    return message;
}

static void free_message(talk_http *message) {
    for (size_t i = 0; i < 3; i++)
        talk_free(&message->line[i]);
    for (size_t i = 0; i < message->headers.count; i++) {
        talk_free(&message->headers.at[i].name);
        talk_free(&message->headers.at[i].value);
    }
    free(message->headers.at);
    talk_free(&message->body);
}

void talk_speak_http(talk_script *script) {
    /* The bodies end without a line break, so the next message starts in the middle of a line. */
    static const char *const harmless[] = {
        "POST /first HTTP/1.1\r\nHost: www.example\r\nContent-Length: 3\r\n\r\nx=1",
        "HTTP/1.1 200 OK\r\nContent-Length: 4\r\n\r\nfine"};
    for (int response = 0; response < 2; response++) {
        talk_http message = make_message(script, response);
        bool tested = response == script->rule->from_server;
        if (tested)
            talk_encode_http(script, &message);
        talk_bytes out = {0};
        if (script->ways & TALK_HTTP2) {
            talk_write_http2(&message, &out);
        } else {
            talk_put_text(&out, script->ways & TALK_PIPELINE ? harmless[response] : "");
            talk_write_http1(script, tested ? script->ways : 0, &message, &out);
        }
        talk_say(script, response, &out);
        free_message(&message);
    }
}
