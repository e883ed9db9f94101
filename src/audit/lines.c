#include "audit/lines.h"

#include <string.h>

#include "base/text.h"
#include "capture/bytes.h"
#include "capture/source.h"

enum { BLOCK_BYTES = 64 << 10, MAX_LINE_BYTES = 64 << 20, BYTE_ORDER_MARK = 0xfeff };

typedef struct {
    ns_line_visitor *visit;
    void *context;
    NS_VECTOR(char) line;
    size_t number;
    bool after_return;
} splitter;

static bool end_line(splitter *lines, ns_error *error) {
    NS_PUSH(lines->line, '\0');
    lines->line.count = 0;
    char *text = lines->line.at;
    text = ns_trim(ns_starts_with(text, "\xef\xbb\xbf") ? text + 3 : text);
    if (*text && !lines->visit(lines->context, text, error))
        return false;
    lines->number++;
    return true;
}

static bool split(splitter *lines, const uint8_t *bytes, size_t count, ns_error *error) {
    if (lines->line.count > MAX_LINE_BYTES)
        return NS_FAIL(error, "a line of more than %d MiB", MAX_LINE_BYTES >> 20);
    NS_RESERVE(lines->line, lines->line.count + count);
    for (size_t i = 0; i < count; i++) {
        bool ends = bytes[i] == '\r' || (bytes[i] == '\n' && !lines->after_return);
        lines->after_return = bytes[i] == '\r';
        if (bytes[i] == 0)
            return NS_FAIL(error, "a NUL byte, so not an alert log in JSON or CSV");
        if (ends && !end_line(lines, error))
            return false;
        if (!ends && bytes[i] != '\n')
            lines->line.at[lines->line.count++] = (char)bytes[i];
    }
    return true;
}

static size_t narrow(uint8_t *bytes, size_t count, bool big_endian) {
    size_t kept = 0;
    for (size_t i = 0; i + 1 < count; i += 2) {
        uint16_t unit = ns_load16(bytes + i, big_endian);
        if (unit != BYTE_ORDER_MARK)
            bytes[kept++] = unit < 0x80 ? (uint8_t)unit : '?';
    }
    return kept;
}

static bool read_lines(ns_source *source, const char *name, splitter *lines, ns_error *error) {
    uint8_t block[BLOCK_BYTES];
    bool wide = false, big_endian = false;
    ns_error cause;
    for (size_t got = BLOCK_BYTES, blocks = 0; got == BLOCK_BYTES; blocks++) {
        if (!ns_source_read(source, block, BLOCK_BYTES, &got, error))
            return false;
        if (blocks == 0 && got >= 2) {
            big_endian = ns_big16(block) == BYTE_ORDER_MARK;
            wide = ns_load16(block, big_endian) == BYTE_ORDER_MARK;
        }
        if (!split(lines, block, wide ? narrow(block, got, big_endian) : got, &cause))
            return NS_FAIL_AT(error, name, lines->number, "%s", cause.message);
    }
    if (ns_source_was_cut(source))
        return NS_FAIL_AT(error, name, lines->number, "the compressed log is cut short");
    return end_line(lines, &cause) || NS_FAIL_AT(error, name, lines->number, "%s", cause.message);
}

bool ns_each_log_line(const char *path, ns_line_visitor *visit, void *context, ns_error *error) {
    ns_source *source = ns_source_open(path, error);
    splitter lines = {.visit = visit, .context = context, .number = 1};
    bool ok = source && read_lines(source, ns_input_name(path), &lines, error);
    free(lines.line.at);
    ns_source_close(source);
    return ok;
}
