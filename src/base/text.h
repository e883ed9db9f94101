/* The one reader of text input: byte-order marks, UTF-16 and every kind of line end stop here. */
#ifndef NS_BASE_TEXT_H
#define NS_BASE_TEXT_H

#include <stdint.h>

#include "nfasieve/memory.h"

#define NS_MAX_TEXT_BYTES ((size_t)1 << 30)

typedef struct {
    const char *name; /* for messages; borrowed */
    char *bytes;      /* decoded, with a NUL after them */
    size_t length, position;
    size_t line; /* the number of the line last returned */
} ns_text;

/* A whole file as it is, with a NUL after it. "-" is standard input. */
char *ns_read_file(const char *path, size_t *length, ns_error *error);
/* The same with a limit of its own, in whole MiB. A larger file is refused before it is held. */
char *ns_read_file_up_to(const char *path, size_t limit, size_t *length, ns_error *error);
/* "stdin" for "-". */
const char *ns_input_name(const char *path);

/* UTF-16 becomes UTF-8; other bytes stay as they are. A NUL byte is an error. */
bool ns_text_load(ns_text *text, const char *path, ns_error *error);
bool ns_text_from_bytes(ns_text *text, const char *name, const void *bytes, size_t length,
                        ns_error *error);
/* The next line without its end, or NULL. The caller may change it; it lives as long as `text`. */
char *ns_text_next_line(ns_text *text);
void ns_text_free(ns_text *text);

#define NS_TEXT_FAIL(text, error, ...) NS_FAIL_AT(error, (text)->name, (text)->line, __VA_ARGS__)

/* Cuts white space, no-break spaces included, from both ends, in place. */
char *ns_trim(char *text);
/* Cuts the next white-space-separated word off *rest, in place. NULL when there is none. */
char *ns_next_word(char **rest);
bool ns_starts_with(const char *text, const char *prefix);

/* The whole of `text` must be the number. Neither depends on the locale. */
bool ns_parse_unsigned(const char *text, uint64_t *value);
bool ns_parse_real(const char *text, double *value);

#endif
