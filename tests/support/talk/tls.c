/* The start of a TLS 1.2 handshake: a ClientHello with a server name, and a certificate. */
#include <ctype.h>
#include <string.h>

#include "support/talk/script.h"
#include "support/talk/witness.h"

enum { CLIENT_HELLO = 1, SERVER_HELLO = 2, CERTIFICATE = 11, SERVER_DONE = 14, MAX_RECORD = 16384 };
enum { INTEGER = 2, BITS = 3, OID = 6, UTF8 = 12, PRINTABLE = 19, TIME = 23, BMP = 30 };
enum { SEQUENCE = 0x30, SET = 0x31 };

#define PUT_LITERAL(bytes, literal) talk_put(bytes, literal, sizeof(literal) - 1)
#define PKCS "\x2a\x86\x48\x86\xf7\x0d\x01"
#define SHA256_WITH_RSA "\x30\x0d\x06\x09" PKCS "\x01\x0b\x05\x00"

static void move_der(talk_bytes *out, unsigned tag, talk_bytes *inner) {
    size_t width = inner->count < 256 ? 1 : 2;
    talk_put_number(out, tag, 1);
    if (inner->count >= 128)
        talk_put_number(out, 0x80 | width, 1);
    talk_move(out, inner, width);
}

static void put_attribute(talk_script *script, talk_bytes *name, const uint8_t *text,
                          size_t length) {
    static const struct {
        const char *key, *oid;
    } keys[] = {{"CN=", "\x55\x04\x03"},
                {"C=", "\x55\x04\x06"},
                {"L=", "\x55\x04\x07"},
                {"ST=", "\x55\x04\x08"},
                {"O=", "\x55\x04\x0a"},
                {"OU=", "\x55\x04\x0b"},
                {"emailAddress=", PKCS "\x09\x01"},
                {"Email=", PKCS "\x09\x01"}};
    size_t key = 0, skip = 0;
    for (size_t i = 0; i < NS_LENGTH(keys); i++)
        if (strncasecmp((const char *)text, keys[i].key, strlen(keys[i].key)) == 0)
            skip = strlen(keys[key = i].key);
    talk_bytes pair = {0}, part = {0};
    talk_put_text(&part, keys[key].oid);
    move_der(&pair, OID, &part);
    bool wide = script->ways & TALK_UTF16;
    for (size_t i = skip; i < length; i++)
        talk_put_number(&part, text[i], wide ? 2 : 1);
    move_der(&pair, wide ? BMP : talk_one_in(script->random, 2) ? UTF8 : PRINTABLE, &part);
    move_der(&part, SEQUENCE, &pair);
    move_der(name, SET, &part);
}

/* From the form in which Suricata shows it, "C=US, CN=host". */
static void put_name(talk_script *script, talk_bytes *out, const talk_bytes *text) {
    talk_bytes name = {0};
    for (size_t start = 0, end; start < text->count; start = end + 2) {
        for (end = start; end < text->count; end++)
            if (memcmp(text->at + end, ", ", 2) == 0 &&
                talk_starts_with_label(text->at + end + 2, text->count - end - 2, '='))
                break;
        put_attribute(script, &name, text->at + start, end - start);
    }
    move_der(out, SEQUENCE, &name);
}

static void put_certificate(talk_script *script, talk_bytes *out) {
    talk_bytes signed_part = {0}, part = {0}, key = {0};
    PUT_LITERAL(&signed_part, "\xa0\x03\x02\x01\x02");
    for (const uint8_t *at = talk_field_or(script, TALK_SERIAL, "01:23")->at; at[0] && at[1]; at++)
        if (isxdigit(at[0]) && isxdigit(at[1])) {
            talk_put_number(&part, strtoul((char[]){(char)at[0], (char)at[1], 0}, NULL, 16), 1);
            at++;
        }
    move_der(&signed_part, INTEGER, &part);
    PUT_LITERAL(&signed_part, SHA256_WITH_RSA);
    put_name(script, &signed_part, talk_field_or(script, TALK_ISSUER, "CN=issuer.example"));
    for (int year = 20; year <= 40; year += 20)
        talk_print(&part, "%c%c%d0101000000Z", TIME, 13, year);
    move_der(&signed_part, SEQUENCE, &part);
    put_name(script, &signed_part, talk_field_or(script, TALK_SUBJECT, "CN=subject.example"));
    PUT_LITERAL(&key, "\x30\x0d\x06\x09" PKCS
                      "\x01\x01\x05\x00\x03\x0b\x00\x30\x08\x02\x01\x65\x02\x03\x01\x00\x01");
    move_der(&signed_part, SEQUENCE, &key);

    move_der(&part, SEQUENCE, &signed_part);
    PUT_LITERAL(&part, SHA256_WITH_RSA);
    talk_put_number(&key, 0,
                    1); /* the signature has room for what the rule wants of the raw bytes */
    for (size_t i = 0; i < 2; i++) {
        const talk_bytes *raw = talk_field_or(script, i ? TALK_PAYLOAD : TALK_CERTIFICATE, "sign");
        talk_put(&key, raw->at, raw->count);
    }
    move_der(&part, BITS, &key);
    move_der(out, SEQUENCE, &part);
}

static void start_hello(talk_script *script, talk_bytes *hello) {
    talk_put_number(hello, 0x0303, 2);
    for (int i = 0; i < 4; i++)
        talk_put_number(hello, ns_random_next(script->random), 8);
    talk_put_number(hello, 0, 1);
}

static void move_handshake(talk_bytes *stream, unsigned type, talk_bytes *body) {
    talk_put_number(stream, type, 1);
    talk_move(stream, body, 3);
}

/* Older engines join the records of a certificate, but not those of a hello. */
static void say_records(talk_script *script, bool from_server, talk_bytes *stream) {
    talk_bytes records = {0};
    bool split = script->ways & TALK_RECORDS && from_server == script->rule->from_server;
    for (size_t at = 0, length; at < stream->count; at += length) {
        length = split ? talk_between(script->random, 8, 70) : MAX_RECORD;
        if (split && from_server && at == 0 && !talk_one_in(script->random, 4))
            length = 4 + stream->at[3];
        length = NS_MIN(length, stream->count - at);
        talk_put_number(&records, 0x160303, 3);
        talk_put_number(&records, length, 2);
        talk_put(&records, stream->at + at, length);
    }
    talk_free(stream);
    talk_say(script, from_server, &records);
}

static void say_client_hello(talk_script *script) {
    const talk_bytes *name = talk_field_or(script, TALK_SERVER_NAME, "www.example");
    talk_bytes stream = {0}, hello = {0}, extensions = {0};
    start_hello(script, &hello);
    PUT_LITERAL(&hello, "\x00\x04\xc0\x2f\x00\x2f\x01\x00");
    if (script->ways & TALK_ROOMY) {
        size_t padding = talk_between(script->random, 1, 1600);
        talk_put_number(&extensions, 21u << 16 | padding, 4);
        while (padding-- > 0)
            talk_put_number(&extensions, 0, 1);
    }
    talk_put_number(&extensions, name->count + 5, 4);
    talk_put_number(&extensions, name->count + 3, 2);
    talk_put_number(&extensions, name->count, 3);
    talk_put(&extensions, name->at, name->count);
    if (talk_one_in(script->random, 2))
        PUT_LITERAL(&extensions, "\xff\x01\x00\x01\x00");
    talk_move(&hello, &extensions, 2);
    move_handshake(&stream, CLIENT_HELLO, &hello);
    say_records(script, false, &stream);
}

void talk_speak_tls(talk_script *script) {
    say_client_hello(script);
    talk_bytes stream = {0}, body = {0}, chain = {0}, certificate = {0};
    start_hello(script, &body);
    PUT_LITERAL(&body, "\x00\x2f\x00");
    move_handshake(&stream, SERVER_HELLO, &body);
    put_certificate(script, &certificate);
    talk_move(&chain, &certificate, 3);
    talk_move(&body, &chain, 3);
    move_handshake(&stream, CERTIFICATE, &body);
    move_handshake(&stream, SERVER_DONE, &body);
    say_records(script, true, &stream);
}
