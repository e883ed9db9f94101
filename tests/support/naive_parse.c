#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "support/naive_rule.h"

typedef struct {
    naive_rule *rule;
    unsigned selected;
    size_t content;
    bool ok;
} reading;

static bool is(const char *word, const char *wanted) {
    return strcmp(word, wanted) == 0;
}

static unsigned buffer_index(naive_rule *rule, const char *name) {
    unsigned index = 1;
    while (index < NAIVE_BUFFERS - 1 && rule->buffers[index] && !is(rule->buffers[index], name))
        index++;
    if (!rule->buffers[index])
        rule->buffers[index] = ns_copy_string(name);
    return index;
}

static naive_step *add_step(reading *in, naive_kind kind) {
    NS_PUSH(in->rule->steps, (naive_step){kind, in->selected, .negated = false});
    return &in->rule->steps.at[in->rule->steps.count - 1];
}

/* Variables count as 0, which for a depth means none. */
static void modify(naive_step *content, const char *word, const char *value) {
    content->caseless |= is(word, "nocase");
    content->ends_buffer |= is(word, "endswith");
    content->fast_pattern |= is(word, "fast_pattern");
    content->skipped |= is(word, "fast_pattern") && strstr(value, "only");
    if (is(word, "startswith"))
        content->depth = (long)content->length;
    content->relative |= is(word, "distance") || is(word, "within");
    if (is(word, "offset") || is(word, "distance"))
        content->offset = strtol(value, NULL, 10);
    if (is(word, "depth") || is(word, "within"))
        content->depth = strtol(value, NULL, 10);
}

static char take_hex(char **at, size_t most) {
    char digits[3] = "";
    for (size_t i = 0; i < most && isxdigit(**at); i++)
        digits[i] = *(*at)++;
    return (char)strtol(digits, NULL, 16);
}

/* `at` is behind the backslash. */
static char take_escaped(char **at, bool snort3) {
    char letter = *(*at)++;
    const char *control = snort3 ? strchr("a\ab\bf\fn\nr\rt\tv\v", letter) : NULL;
    if (snort3 && letter == 'x')
        return take_hex(at, 2);
    return (char)(control ? control[1] : letter);
}

static void read_content(reading *in, char *value) {
    bool snort3 = in->rule->engine == NS_DIALECT_SNORT3, hex = false;
    in->content = in->rule->steps.count;
    naive_step *step = add_step(in, STEP_CONTENT);
    step->negated = *value == '!';
    step->text = ns_alloc(strlen(value), 1);
    char *at = strchr(value, '"') + 1;
    while (*at != '"') {
        if (*at == '|' || (hex && !isxdigit(*at))) {
            hex ^= *at++ == '|';
        } else if (hex && snort3) {
            step->text[step->length++] = take_hex(&at, 2);
        } else if (hex) {
            char high = take_hex(&at, 1);
            at += strspn(at, " ,");
            step->text[step->length++] = (char)(high * 16 + take_hex(&at, 1));
        } else if (*at++ == '\\') {
            step->text[step->length++] = take_escaped(&at, snort3);
        } else {
            step->text[step->length++] = at[-1];
        }
    }
    for (char *field; (field = strsep(&at, ","));) {
        const char *word = ns_next_word(&field);
        modify(step, word ? word : "", field);
    }
}

static void add_pattern(reading *in, naive_step *step, char *pattern, const char *flags) {
    step->text = pattern;
    step->length = strlen(pattern);
    step->flags = ns_copy_string(flags);
    step->code = oracle_compile(pattern, step->length, flags);
    in->ok &= step->code != NULL;
}

static void read_pcre(reading *in, char *value) {
    static const char letters[] = "UIPHDMCSVW";
    static const char *const names[] = {
        "http_uri",    "http_raw_uri", "http_client_body", "http_header",     "http_raw_header",
        "http_method", "http_cookie",  "http_stat_code",   "http_user_agent", "http_host"};
    char *open = strchr(value, '/') + 1, *close = strrchr(value, '/');
    naive_step *step = add_step(in, STEP_PCRE);
    step->negated = *value == '!';
    step->relative = strchr(close, 'R');
    for (size_t i = 0; letters[i]; i++)
        if (strchr(close, letters[i]))
            step->buffer = buffer_index(in->rule, names[i]);
    add_pattern(in, step, ns_copy_span(open, (size_t)(close - open)), close + 1);
}

/* Where no buffer is selected, Suricata counts in that of the test before. */
static void inherit_buffer(const reading *in, naive_step *step) {
    if (step->relative && in->rule->engine == NS_DIALECT_SURICATA && !in->selected) {
        const naive_step *before = step;
        while (before > in->rule->steps.at && (--before)->kind >= STEP_LENGTH) {
        }
        step->buffer = before->kind < STEP_LENGTH ? before->buffer : 0;
    }
}

static void read_data_at(reading *in, const char *value) {
    naive_step *step = add_step(in, STEP_DATA_AT), *before = step;
    step->negated = *value == '!';
    step->offset = strtol(value + step->negated, NULL, 10);
    step->relative = strstr(value, "relative");
    inherit_buffer(in, step);
    if (in->rule->engine != NS_DIALECT_SURICATA || !step->relative)
        return;
    while (before > in->rule->steps.at && (--before)->kind == STEP_LENGTH) {
    }
    if (step->negated && step->offset == 1 && before->kind == STEP_CONTENT) {
        before->ends_buffer = true;
        in->rule->steps.count--;
    } else {
        step->offset--;
    }
}

static long next_number(char **rest) {
    return strtol(strsep(rest, ","), NULL, 0);
}

/* byte_test, and byte_jump and byte_extract as a jump by `number` times the value plus `second`. */
static void read_bytes(reading *in, const char *word, char *value) {
    bool test = is(word, "byte_test");
    naive_step *step = add_step(in, test ? STEP_TEST : STEP_JUMP);
    step->width = next_number(&value);
    step->number = is(word, "byte_jump");
    if (test) {
        snprintf(step->sign, sizeof step->sign, "%s", ns_trim(strsep(&value, ",")));
        step->number = next_number(&value);
    }
    step->offset = next_number(&value);
    const char *flags = value ? value : "", *post = strstr(flags, "post_offset");
    step->relative = strstr(flags, "relative");
    inherit_buffer(in, step);
    step->little_endian = strstr(flags, "little") || strstr(flags, "dce");
    step->aligned = strstr(flags, "align");
    step->from_beginning = strstr(flags, "from_beginning");
    step->base = !strstr(flags, "string") ? 0 : strstr(flags, "hex") ? 16 : 10;
    step->second = post ? strtol(post + strlen("post_offset"), NULL, 10) : 0;
}

static void read_length(reading *in, const char *word, char *value) {
    naive_step *step = add_step(in, STEP_LENGTH);
    step->buffer = is(word, "dsize")    ? 0
                   : is(word, "urilen") ? buffer_index(in->rule, "http_uri")
                                        : in->selected;
    step->number = strtol(value, &value, 10);
    size_t sign = strspn(value, "<=>");
    snprintf(step->sign, sizeof step->sign, "%.*s", (int)sign, value);
    step->second = strtol(value + sign, NULL, 10);
}

/* Conditions on a decoded protocol, as the plainest packet that meets them. */
static void read_protocol_condition(reading *in, const char *word, const char *value) {
    long number = strtol(value + (*value == '"'), NULL, 10);
    char *pattern = is(word, "sip_method") ? ns_format("^%s ", value)
                    : is(word, "sip_stat_code")
                        ? ns_format("^SIP/2\\.0 %ld\\d{0,2} ", number)
                        : ns_format("\\x05\\0\\0.\\x10\\0\\0\\0.{14}\\x%02lx\\x%02lx", number & 255,
                                    number >> 8);
    naive_step *step = add_step(in, STEP_PCRE);
    step->buffer = 0;
    add_pattern(in, step, pattern, "is");
}

static void read_buffer(reading *in, const char *word) {
    bool payload = is(word, "pkt_data") || is(word, "raw_data");
    unsigned buffer = payload ? 0 : buffer_index(in->rule, word);
    bool sticky = in->rule->engine == NS_DIALECT_SNORT3 || !ns_starts_with(word, "http_") ||
                  is(word, "http_header_names") || is(word, "http_protocol") ||
                  ns_starts_with(word, "http_con") || ns_starts_with(word, "http_accept");
    if (!sticky) {
        in->rule->steps.at[in->content].buffer = buffer;
    } else {
        in->selected = buffer;
        add_step(in, STEP_REWIND);
    }
}

static void read_option(reading *in, const char *word, char *value) {
    naive_rule *rule = in->rule;
    if (is(word, "content") || is(word, "uricontent")) {
        read_content(in, value);
        if (is(word, "uricontent"))
            rule->steps.at[in->content].buffer = buffer_index(rule, "http_uri");
    } else if (is(word, "pcre")) {
        read_pcre(in, value);
    } else if (is(word, "byte_test") || is(word, "byte_jump") || is(word, "byte_extract")) {
        read_bytes(in, word, value);
    } else if (is(word, "isdataat")) {
        read_data_at(in, value);
    } else if (is(word, "dsize") || is(word, "bufferlen") || is(word, "urilen")) {
        read_length(in, word, value);
    } else if (is(word, "sip_method") || is(word, "sip_stat_code") || is(word, "dce_opnum")) {
        read_protocol_condition(in, word, value);
    } else if (ns_starts_with(word, "http_") || (strstr(word, "_data") && !is(word, "ber_data")) ||
               is(word, "dns_query") || is(word, "sip_header")) {
        read_buffer(in, word);
    } else if (in->content < rule->steps.count) {
        modify(&rule->steps.at[in->content], word, value);
    }
    rule->names_service |= is(word, "service");
    rule->names_http |= is(word, "service") && strstr(value, "http");
}

static void read_header(naive_rule *rule, char *header) {
    const char *words[7];
    for (size_t i = 0; i < NS_LENGTH(words); i++) {
        const char *word = ns_next_word(&header);
        words[i] = word ? word : "any";
    }
    snprintf(rule->protocol, sizeof rule->protocol, "%s", words[1]);
    rule->ports[0] = ns_copy_string(words[3]);
    rule->both_ways = is(words[4], "<>");
    rule->ports[1] = ns_copy_string(words[6]);
}

/* Snort 3 takes the marked content, or else the longest, and does not search for it again if its
 * first pass, which ignores case, has checked all there is to check. */
static void skip_fast_pattern(naive_rule *rule) {
    naive_step *best = NULL, *end = rule->steps.at + rule->steps.count;
    for (naive_step *step = rule->steps.at; step < end; step++)
        if (step->kind == STEP_CONTENT && !step->negated &&
            (!best || (!best->fast_pattern && (step->fast_pattern || step->length > best->length))))
            best = step;
    if (!best || best->relative || best->offset || best->depth ||
        (best + 1 < end && best[1].relative))
        return;
    best->skipped = true;
    for (size_t i = 0; i < best->length; i++)
        best->skipped &= best->caseless || !isalpha((unsigned char)best->text[i]);
}

bool naive_parse(naive_rule *rule, const char *line, ns_dialect engine) {
    *rule = (naive_rule){.engine = engine};
    reading in = {rule, .content = SIZE_MAX, .ok = true};
    char *copy = ns_copy_string(line), *at = copy;
    read_header(rule, strsep(&at, "("));
    bool quoted = false;
    for (char *start = at; *at; at++) {
        if (*at == '\\') {
            at++;
        } else if (*at == '"') {
            quoted = !quoted;
        } else if (*at == ';' && !quoted) {
            *at = '\0';
            const char *word = ns_trim(strsep(&start, ":"));
            read_option(&in, word, start ? ns_trim(start) : at);
            start = at + 1;
        }
    }
    free(copy);
    for (size_t i = 0; i < rule->steps.count; i++) {
        naive_step *step = &rule->steps.at[i];
        step->skipped &= engine == NS_DIALECT_SNORT2;
        step->caseless |= step->skipped;
    }
    if (engine == NS_DIALECT_SNORT3 && rule->steps.count > 0)
        skip_fast_pattern(rule);
    return in.ok;
}

void naive_free(naive_rule *rule) {
    for (size_t i = 0; i < rule->steps.count; i++) {
        free(rule->steps.at[i].text);
        free(rule->steps.at[i].flags);
        pcre2_code_free(rule->steps.at[i].code);
    }
    for (size_t i = 0; i < NAIVE_BUFFERS; i++)
        free(rule->buffers[i]);
    free(rule->steps.at);
    free(rule->ports[0]);
    free(rule->ports[1]);
}
