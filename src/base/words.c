#include "base/words.h"

#include <string.h>

#include "base/text.h"

bool ns_span_is_listed(const char *list, const char *word, size_t length) {
    while (*list) {
        size_t listed = strcspn(list, " ");
        if (listed == length && strncasecmp(list, word, length) == 0)
            return true;
        list += listed + (list[listed] == ' ');
    }
    return false;
}

bool ns_is_listed(const char *list, const char *word) {
    return ns_span_is_listed(list, word, strlen(word));
}

char *ns_next_field(char **rest) {
    char *field = strsep(rest, ",");
    return field ? ns_trim(field) : NULL;
}

static int hex_digit(char digit) {
    if (digit >= '0' && digit <= '9')
        return digit - '0';
    return (digit | 32) >= 'a' && (digit | 32) <= 'f' ? (digit | 32) - 'a' + 10 : -1;
}

int ns_hex_pair(const char *digits) {
    return hex_digit(digits[0]) < 0 || hex_digit(digits[1]) < 0
               ? -1
               : hex_digit(digits[0]) * 16 + hex_digit(digits[1]);
}

bool ns_parse_integer(const char *text, int64_t *value) {
    bool negative = *text == '-';
    text += negative || *text == '+';
    int base = text[0] == '0' && (text[1] | 32) == 'x' ? 16 : 10;
    text += base == 16 ? 2 : 0;
    int64_t sum = 0;
    if (!*text)
        return false;
    for (; *text; text++) {
        int digit = hex_digit(*text);
        if (digit < 0 || digit >= base || __builtin_mul_overflow(sum, base, &sum) ||
            __builtin_add_overflow(sum, digit, &sum))
            return false;
    }
    *value = negative ? -sum : sum;
    return true;
}

void ns_string_add(ns_string *string, const char *text, size_t length) {
    NS_RESERVE(*string, string->count + length + 1);
    memcpy(string->at + string->count, text, length);
    string->count += length;
    string->at[string->count] = '\0';
}

char *ns_plain_spaces(char *line, bool quoted) {
    for (char *at = line; *at; at++) {
        quoted ^= *at == '"';
        if (*at == '\\' && at[1])
            at++;
        else if (!quoted && at[0] == '\xc2' && at[1] == '\xa0')
            at[0] = at[1] = ' ';
    }
    return line;
}
