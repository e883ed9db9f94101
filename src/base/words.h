/* Small helpers for the text of rules. */
#ifndef NS_BASE_WORDS_H
#define NS_BASE_WORDS_H

#include <stdint.h>

#include "nfasieve/memory.h"

#define NS_DIGITS "0123456789"
#define NS_LOWER_CASE "abcdefghijklmnopqrstuvwxyz"
#define NS_UPPER_CASE "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define NS_NAME_BYTES NS_DIGITS NS_LOWER_CASE NS_UPPER_CASE "_"

/* Whether one of the space-separated words of `list` is the word, in any case. */
bool ns_is_listed(const char *list, const char *word);
bool ns_span_is_listed(const char *list, const char *word, size_t length);
/* Cuts the next comma-separated field off *rest, in place and trimmed. NULL after the last. */
char *ns_next_field(char **rest);
/* Decimal, or hexadecimal after 0x, with a sign or without; the whole of `text`. */
bool ns_parse_integer(const char *text, int64_t *value);
/* The byte that two hexadecimal digits spell, or -1. */
int ns_hex_pair(const char *digits);

/* Rules that were copied from a web page hold no-break spaces. Each becomes two spaces, except in
 * strings; `quoted` says that the line starts in one. */
char *ns_plain_spaces(char *line, bool quoted);

/* A growing string: zero it to start. */
typedef NS_VECTOR(char) ns_string;
void ns_string_add(ns_string *string, const char *text, size_t length);

#endif
