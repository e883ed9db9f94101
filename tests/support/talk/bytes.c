#include "support/talk/bytes.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void talk_put(talk_bytes *bytes, const void *more, size_t count) {
    NS_RESERVE(*bytes, bytes->count + count + 1);
    if (count > 0)
        memcpy(bytes->at + bytes->count, more, count);
    bytes->at[bytes->count += count] = 0;
}

void talk_put_text(talk_bytes *bytes, const char *text) {
    talk_put(bytes, text, strlen(text));
}

void talk_print(talk_bytes *bytes, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text;
    if (vasprintf(&text, format, arguments) < 0)
        ns_out_of_memory();
    va_end(arguments);
    talk_put_text(bytes, text);
    free(text);
}

void talk_put_number(talk_bytes *bytes, uint64_t value, size_t width) {
    while (width-- > 0)
        talk_put(bytes, &(uint8_t){(uint8_t)(value >> 8 * width)}, 1);
}

void talk_move(talk_bytes *bytes, talk_bytes *inner, size_t width) {
    talk_put_number(bytes, inner->count, width);
    talk_put(bytes, inner->at, inner->count);
    talk_free(inner);
}

void talk_free(talk_bytes *bytes) {
    free(bytes->at);
    *bytes = (talk_bytes){0};
}

bool talk_starts_with(const talk_bytes *bytes, const char *text) {
    size_t length = strlen(text);
    return bytes->at && bytes->count >= length && memcmp(bytes->at, text, length) == 0;
}

bool talk_ends_with(const talk_bytes *bytes, const char *text) {
    size_t length = strlen(text);
    return bytes->at && bytes->count >= length &&
           memcmp(bytes->at + bytes->count - length, text, length) == 0;
}

uint8_t talk_any_case(ns_random *random, uint8_t byte) {
    return isalpha(byte) && talk_one_in(random, 2) ? byte ^ 0x20 : byte;
}
