#include "support/talk/regex.h"

#include <ctype.h>
#include <string.h>

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

enum { MAX_SAMPLE_BYTES = 8192 };

void *talk_regex_compile(const talk_bytes *pattern, const char *flags) {
    uint32_t options =
        (strchr(flags, 'i') ? PCRE2_CASELESS : 0) | (strchr(flags, 's') ? PCRE2_DOTALL : 0) |
        (strchr(flags, 'm') ? PCRE2_MULTILINE : 0) | (strchr(flags, 'x') ? PCRE2_EXTENDED : 0) |
        (strchr(flags, 'A') ? PCRE2_ANCHORED : 0);
    int code;
    PCRE2_SIZE offset;
    return pcre2_compile(pattern->at, pattern->count, options, &code, &offset, NULL);
}

void talk_regex_free(void *regex) {
    pcre2_code_free(regex);
}

long talk_regex_match(const void *regex, const uint8_t *subject, size_t length) {
    pcre2_match_data *match = pcre2_match_data_create(1, NULL);
    pcre2_match_context *limits = pcre2_match_context_create(NULL);
    pcre2_set_match_limit(limits, 20000);
    long end = pcre2_match(regex, subject, length, 0, 0, match, limits) >= 0
                   ? (long)pcre2_get_ovector_pointer(match)[1]
                   : -1;
    pcre2_match_context_free(limits);
    pcre2_match_data_free(match);
    return end;
}

static const char *end_of_escape(const char *at) {
    if (at[1] == 'x' && at[2] == '{')
        return at + strcspn(at, "}") + (strchr(at, '}') != NULL);
    if (at[1] == 'x')
        return at + 2 + NS_MIN(strspn(at + 2, "0123456789abcdefABCDEF"), 2);
    return at + 1 + (at[1] != 0);
}

static const char *end_of_atom(const char *at) {
    if (*at == '\\')
        return end_of_escape(at);
    if (*at == '[') {
        at += 1 + (at[1] == '^');
        for (at += *at == ']'; *at && *at != ']';)
            at = *at == '\\'                                     ? end_of_escape(at)
                 : strncmp(at, "[:", 2) == 0 && strstr(at, ":]") ? strstr(at, ":]") + 2
                                                                 : at + 1;
    } else if (*at == '(') {
        for (at++; *at && *at != ')';)
            at = end_of_atom(at);
    }
    return at + (*at != 0);
}

/* Asks PCRE2 which byte a class or an escape takes. Plain bytes come first: they survive in URIs
 * and names. */
static void sample_byte(const char *at, const char *end, size_t count, ns_random *random,
                        talk_bytes *sample) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyz0123456789 ABCDEF";
    talk_bytes atom = {0};
    talk_put(&atom, at, (size_t)(end - at));
    void *regex = talk_regex_compile(&atom, "A");
    for (size_t i = 0; regex && i < count && sample->count < MAX_SAMPLE_BYTES; i++)
        for (unsigned attempt = 0; attempt < 40 + 256; attempt++) {
            uint8_t byte =
                attempt < 40
                    ? (uint8_t)plain[ns_random_below(random, attempt < 20 ? 36 : sizeof plain - 1)]
                    : (uint8_t)(attempt - 40 + ' ');
            if (talk_regex_match(regex, &byte, 1) == 1) {
                talk_put(sample, &byte, 1);
                break;
            }
        }
    talk_regex_free(regex);
    talk_free(&atom);
}

static const char *read_repeats(const char *at, ns_random *random, size_t *count) {
    size_t low = 1, high = 1;
    if (*at && strchr("*+?", *at)) {
        low = *at == '+';
        high = *at++ == '?' ? 1 : 4;
    } else if (*at == '{' && isdigit((unsigned char)at[1]) && strchr(at, '}')) {
        char *rest;
        low = high = strtoul(at + 1, &rest, 10);
        if (*rest == ',')
            high = rest[1] == '}' ? low + 3 : NS_MIN(strtoul(rest + 1, NULL, 10), low + 8);
        at = strchr(at, '}') + 1;
    } else {
        *count = 1;
        return at;
    }
    *count = talk_between(random, low, NS_MAX(low, high));
    return at + (*at == '?' || *at == '+');
}

static void sample_choice(const char *at, ns_random *random, talk_bytes *sample);

static void sample_group(const char *at, ns_random *random, talk_bytes *sample) {
    if (at[1] != '?') {
        sample_choice(at + 1, random, sample);
        return;
    }
    at += 2 + strspn(at + 2, "imsx-");
    bool named = strncmp(at, "P<", 2) == 0 || (*at == '<' && isalpha((unsigned char)at[1]));
    if (named || *at == ':' || *at == '>')
        sample_choice(at + strcspn(at, ":>") + 1, random, sample);
}

static void sample_choice(const char *at, ns_random *random, talk_bytes *sample) {
    const char *chosen = at;
    for (uint32_t branches = 1; *at && *at != ')'; at = end_of_atom(at))
        if (*at == '|' && talk_one_in(random, ++branches))
            chosen = at + 1;
    for (at = chosen; *at && *at != ')' && *at != '|';) {
        size_t count;
        const char *end = end_of_atom(at), *next = read_repeats(end, random, &count);
        if (strchr("\\[.", *at))
            sample_byte(at, end, count, random, sample);
        else
            for (size_t i = 0; i < count && sample->count < MAX_SAMPLE_BYTES; i++)
                if (*at == '(')
                    sample_group(at, random, sample);
                else if (*at != '^' && *at != '$')
                    talk_put(sample, at, 1);
        at = next;
    }
}

void talk_regex_sample(const talk_bytes *pattern, ns_random *random, talk_bytes *sample) {
    talk_put_text(sample, "");
    sample_choice((const char *)pattern->at, random, sample);
}
