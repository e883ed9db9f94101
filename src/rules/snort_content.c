/* The two searches: content with its modifiers, and pcre. */
#include <string.h>

#include "base/text.h"
#include "rules/slashed.h"
#include "rules/snort_tests.h"
#include "rules/words.h"

enum { MAX_POSITION = 1 << 24 };

static bool decode_content(const char *at, uint8_t *bytes, uint32_t *length, ns_error *error) {
    bool hex = false;
    for (*length = 0; *at; at++) {
        if (*at == '|') {
            hex = !hex;
        } else if (!hex) {
            at += *at == '\\' && at[1];
            bytes[(*length)++] = (uint8_t)*at;
        } else if (*at != ' ' && *at != '\t') {
            if (ns_hex_pair(at) < 0)
                return NS_FAIL(error, "content: expected two hexadecimal digits at '%.10s'", at);
            bytes[(*length)++] = (uint8_t)ns_hex_pair(at++);
        }
    }
    if (hex)
        return NS_FAIL(error, "content: a | is never closed");
    return *length > 0 || NS_FAIL(error, "content: the string is empty");
}

static bool set_window(ns_translation *rule, ns_window *window, const char *keyword,
                       const char *value, ns_error *error) {
    bool is_skip = ns_is_listed("offset distance", keyword);
    int64_t number = -1;
    bool variable = *value && !strspn(value, NS_DIGITS) && !value[strspn(value, NS_NAME_BYTES ".")];
    if (!variable && !ns_parse_integer(value, &number))
        return NS_FAIL(error, "%s needs a number or a variable, not '%.20s'", keyword, value);
    window->given = true;
    /* With a leading zero, some versions read octal. */
    bool doubtful = value[0] == '0' && number >= 8 && (value[1] | 32) != 'x';
    if (number >= 0 && number <= MAX_POSITION && !doubtful) {
        *(is_skip ? &window->skip : &window->span) = (uint32_t)number;
    } else {
        window->unknown |= is_skip;
        ns_reasons_add(&rule->widened, "%s %s",
                       variable     ? "variable"
                       : number < 0 ? "negative"
                                    : "unusual",
                       keyword);
    }
    return true;
}

bool ns_modify_content(ns_translation *rule, ns_test *test, const char *keyword, const char *value,
                       ns_error *error) {
    if (ns_is_listed("offset depth", keyword))
        return set_window(rule, &test->from_start, keyword, value, error);
    if (ns_is_listed("distance within", keyword)) {
        test->relative = true;
        return set_window(rule, &test->from_cursor, keyword, value, error);
    }
    if (ns_is_listed("nocase", keyword)) {
        test->caseless = true;
    } else if (ns_is_listed("startswith", keyword)) {
        test->from_start = (ns_window){.given = true, .span = test->length};
    } else if (ns_is_listed("endswith", keyword)) {
        test->ends_buffer = true;
    } else if (ns_is_listed("rawbytes", keyword)) {
        test->buffer = (ns_buffer){.name = test->buffer.name ? NS_UNKNOWN_BUFFER : NULL};
    } else if (ns_is_listed("fast_pattern fast_pattern_offset fast_pattern_length", keyword)) {
        test->fast_pattern = true;
        test->fast_pattern_only |= ns_is_listed("only", value);
    } else {
        /* Such as Snort 3's width, which changes the bytes that are looked for. */
        ns_reasons_add(&rule->widened, "content option %.40s", keyword);
        test->kind = NS_TEST_LOSE;
    }
    return true;
}

bool ns_read_content(ns_translation *rule, ns_snort_option *option, ns_test *test,
                     ns_error *error) {
    uint8_t *bytes = ns_pool_keep(&rule->pool, ns_alloc(strlen(option->string) + 1, 1));
    test->kind = NS_TEST_CONTENT;
    test->bytes = bytes;
    if (!decode_content(option->string, bytes, &test->length, error))
        return false;
    char *rest = option->value;
    for (char *field; (field = ns_next_field(&rest));) {
        const char *keyword = ns_next_word(&field);
        if (keyword && !ns_modify_content(rule, test, keyword, ns_trim(field), error))
            return false;
    }
    return true;
}

bool ns_read_pcre(ns_translation *rule, const ns_snort_option *option, ns_test *test,
                  ns_error *error) {
    const char *open = ns_trim(option->string);
    test->negated |= *open == '!';
    open += *open == '!';
    bool own_delimiter = *open == 'm' && open[1];
    open += own_delimiter;
    const char *close = own_delimiter || *open == '/' ? strrchr(open + 1, *open) : NULL;
    ns_slashed slashed;
    if (!close)
        return NS_FAIL(error, "pcre needs \"/pattern/flags\"");
    if (!ns_slashed_read(&slashed, open, close, close + strlen(close), error))
        return false;
    test->kind = NS_TEST_PCRE;
    test->relative = slashed.relative;
    test->anchored = slashed.anchored;
    if (slashed.buffer)
        test->buffer = (ns_buffer){slashed.buffer, ns_buffer_form_of(slashed.buffer)};
    else if (strchr(close + 1, 'B') && test->buffer.name)
        test->buffer = (ns_buffer){.name = NS_UNKNOWN_BUFFER};
    test->expr = ns_parse_pcre(&rule->pool, slashed.pattern, slashed.length,
                               slashed.pcre_flags | NS_PCRE_LENIENT, &rule->widened, error);
    return test->expr != NULL;
}
