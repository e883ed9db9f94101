#include "base/text.h"

#include <locale.h>
#include <math.h>
#include <string.h>

#define UTF8_MARK "\xef\xbb\xbf"
#define NO_BREAK_SPACE "\xc2\xa0"
#define SPACES " \t\r\n\f\v"

typedef struct {
    size_t unit, skip; /* bytes in a code unit, and in the byte-order mark */
    bool big_endian;
} encoding;

static encoding detect_encoding(const uint8_t *bytes, size_t length) {
    if (length >= 4 && memcmp(bytes, "\xff\xfe\0\0", 4) == 0)
        return (encoding){4, 4, false};
    if (length >= 4 && memcmp(bytes, "\0\0\xfe\xff", 4) == 0)
        return (encoding){4, 4, true};
    if (length >= 2 && (memcmp(bytes, "\xff\xfe", 2) == 0 || memcmp(bytes, "\xfe\xff", 2) == 0))
        return (encoding){2, 2, bytes[0] == 0xfe};
    /* Without a mark, UTF-16 shows in the zero halves of its first ASCII characters. */
    if (length >= 4 && length % 2 == 0 && !bytes[0] == !bytes[2] && !bytes[1] == !bytes[3] &&
        !bytes[0] != !bytes[1])
        return (encoding){2, 0, !bytes[0]};
    return (encoding){1, 0, false};
}

static uint32_t code_unit(const uint8_t *bytes, encoding form) {
    uint32_t value = 0;
    for (size_t i = 0; i < form.unit; i++)
        value = value << 8 | bytes[form.big_endian ? i : form.unit - 1 - i];
    return value;
}

static size_t put_utf8(char *out, uint32_t code) {
    static const uint8_t lead[] = {0, 0xc0, 0xe0, 0xf0};
    size_t tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    out[0] = (char)(lead[tail] | code >> (6 * tail));
    for (size_t i = 1; i <= tail; i++)
        out[i] = (char)(0x80 | ((code >> (6 * (tail - i))) & 0x3f));
    return tail + 1;
}

static void decode_wide(ns_text *text, const uint8_t *bytes, size_t length, encoding form) {
    text->bytes = ns_alloc(2 * length + 1, 1);
    for (size_t at = form.skip; at + form.unit <= length; at += form.unit) {
        uint32_t code = code_unit(bytes + at, form);
        uint32_t next = at + 2 * form.unit <= length ? code_unit(bytes + at + form.unit, form) : 0;
        if ((code & ~0x3ffu) == 0xd800 && (next & ~0x3ffu) == 0xdc00) {
            code = 0x10000 + ((code & 0x3ff) << 10 | (next & 0x3ff));
            at += form.unit;
        }
        text->length += put_utf8(text->bytes + text->length, NS_MIN(code, 0x10ffff));
    }
}

static size_t line_at(const ns_text *text, size_t position) {
    size_t line = 1;
    for (size_t i = 0; i < position; i++)
        line += text->bytes[i] == '\n';
    return line;
}

bool ns_text_from_bytes(ns_text *text, const char *name, const void *bytes, size_t length,
                        ns_error *error) {
    *text = (ns_text){.name = name};
    encoding form = detect_encoding(bytes, length);
    if (form.unit > 1) {
        decode_wide(text, bytes, length, form);
    } else {
        size_t mark = length >= 3 && memcmp(bytes, UTF8_MARK, 3) == 0 ? 3 : 0;
        text->length = length - mark;
        text->bytes = ns_copy_span(mark ? (const char *)bytes + mark : bytes, text->length);
    }
    /* DOS editors end a file with Ctrl-Z on a line of its own. */
    if (text->length >= 2 && strcmp(text->bytes + text->length - 2, "\n\x1a") == 0)
        text->bytes[--text->length] = '\0';
    size_t clean = strlen(text->bytes);
    if (clean == text->length && length % form.unit == 0)
        return true;
    ns_error_set(error, name, line_at(text, clean), "%s",
                 clean < text->length ? "a NUL byte: this is not a text file"
                                      : "the file ends in the middle of a character");
    ns_text_free(text);
    return false;
}

bool ns_text_load(ns_text *text, const char *path, ns_error *error) {
    *text = (ns_text){0};
    size_t length;
    char *bytes = ns_read_file(path, &length, error);
    bool ok = bytes && ns_text_from_bytes(text, ns_input_name(path), bytes, length, error);
    free(bytes);
    return ok;
}

char *ns_text_next_line(ns_text *text) {
    if (text->position >= text->length)
        return NULL;
    char *line = text->bytes + text->position;
    char *end = line + strcspn(line, "\r\n");
    /* A second conversion to CRLF leaves CR CR LF, which is still one line end. */
    size_t returns = end[0] != '\r' ? 0 : end[1] == '\r' && end[2] == '\n' ? 2 : 1;
    text->position = (size_t)(end - text->bytes) + returns + (end[returns] == '\n');
    *end = '\0';
    text->line++;
    /* Files that were joined with cat keep their marks. */
    return ns_starts_with(line, UTF8_MARK) ? line + 3 : line;
}

void ns_text_free(ns_text *text) {
    free(text->bytes);
    text->bytes = NULL;
    text->length = 0;
}

char *ns_trim(char *text) {
    text += strspn(text, SPACES);
    while (ns_starts_with(text, NO_BREAK_SPACE))
        text += 2 + strspn(text + 2, SPACES);
    size_t length = strlen(text);
    for (;;) {
        if (length >= 1 && strchr(SPACES, text[length - 1]))
            length--;
        else if (length >= 2 && memcmp(text + length - 2, NO_BREAK_SPACE, 2) == 0)
            length -= 2;
        else
            break;
    }
    text[length] = '\0';
    return text;
}

char *ns_next_word(char **rest) {
    char *word = *rest + strspn(*rest, SPACES);
    char *end = word + strcspn(word, SPACES);
    *rest = *end ? end + 1 : end;
    *end = '\0';
    return *word ? word : NULL;
}

bool ns_starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool ns_parse_unsigned(const char *text, uint64_t *value) {
    uint64_t sum = 0;
    if (!*text)
        return false;
    for (; *text; text++)
        if (*text < '0' || *text > '9' || __builtin_mul_overflow(sum, 10, &sum) ||
            __builtin_add_overflow(sum, *text - '0', &sum))
            return false;
    *value = sum;
    return true;
}

bool ns_parse_real(const char *text, double *value) {
    if (!*text || text[strspn(text, "0123456789+-.eE")])
        return false;
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        ns_out_of_memory();
    char *end;
    double parsed = strtod_l(text, &end, plain);
    freelocale(plain);
    if (*end || !isfinite(parsed))
        return false;
    *value = parsed;
    return true;
}
