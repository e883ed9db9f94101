#include "support/random_rule.h"

#include <string.h>

#include "base/words.h"

#define PICK(job, list) ((list)[ns_random_below((job)->random, NS_LENGTH(list))])
#define ONE_OF(job, ...) PICK(job, ((const char *const[]){__VA_ARGS__}))

typedef struct {
    random_rule *rule;
    ns_random *random;
    bool snort3;
    random_place place;
    const char *modifier, *flag; /* for Suricata's buffers that are not selected */
    unsigned variables;
} maker;

typedef struct {
    const char *text, *sample;
} specimen;

static bool one_in(const maker *job, uint32_t count) {
    return talk_one_in(job->random, count);
}

static int between(const maker *job, int low, int high) {
    return low + (int)ns_random_below(job->random, (uint32_t)(high - low + 1));
}

static void say(const maker *job, const char *text) {
    talk_put_text(&job->rule->options, text);
}

static void maybe(const maker *job, uint32_t count, const char *text) {
    say(job, one_in(job, count) ? text : "");
}

static void add_sample(const maker *job, const char *sample) {
    NS_PUSH(job->rule->samples[job->place], sample);
}

static void say_number(const maker *job, int low, int high) {
    if (job->variables > 0 && one_in(job, 3))
        talk_print(&job->rule->options, "v%d", between(job, 1, (int)job->variables));
    else
        talk_print(&job->rule->options, "%d", between(job, low, high));
}

static void add_window(const maker *job, const char *keyword, int low, int high) {
    talk_print(&job->rule->options, job->snort3 ? ",%s " : "; %s:", keyword);
    if (one_in(job, 40))
        say(job, "010");
    else
        say_number(job, low, high);
}

static void add_content(maker *job) {
    static const specimen common[] = {
        {"a", "a"},     {"b", "b"},    {"ab", "ab"},       {"ba", "ba"},       {"aa", "aa"},
        {"aba", "aba"}, {"1", "1"},    {".a", ".a"},       {"a.b", "a.b"},     {"A|62|", "Ab"},
        {"|0a|", "\n"}, {"|00|", "~"}, {"|00 01|", "~\1"}, {"\\;\\\"", ";\""},
    };
    static const specimen snort3[] = {{"\\x61b", "ab"},   {"a\\n", "a\n"},  {"|a 62|", "\nb"},
                                      {"\\|61|", "a"},    {"b|61", "b"},    {"\\x1.", "\1."},
                                      {"|616|b", "a\6b"}, {"\\1\\xz", "1z"}};
    static const specimen suricata[] = {
        {"|61,62|", "ab"}, {"|6 1|", "a"}, {"a||b", "ab|b"}, {"|6|b|1|", "ba"}};
    specimen string = !one_in(job, 8) ? PICK(job, common)
                      : job->snort3   ? PICK(job, snort3)
                                      : PICK(job, suricata);
    bool negated = one_in(job, 4), relative = one_in(job, 2);
    int length = (int)strlen(string.sample);
    talk_print(&job->rule->options, "content:%s\"%s\"", negated ? "!" : "", string.text);
    if (!negated || one_in(job, 3))
        add_sample(job, string.sample);
    maybe(job, 3, job->snort3 ? ",nocase" : "; nocase");
    if (one_in(job, relative ? 2 : 4))
        add_window(job, relative ? "distance" : "offset", -2 * relative, 3);
    if (one_in(job, relative ? 2 : 4))
        add_window(job, relative ? "within" : "depth", length, length + 3);
    maybe(job, 12,
          job->snort3 ? ",fast_pattern" : ONE_OF(job, "; fast_pattern", "; fast_pattern:only"));
    maybe(job, job->snort3 ? 60 : 8,
          job->snort3 ? ",width 16,endian little"
                      : ONE_OF(job, "; startswith", "; endswith", "; endswith", "; rawbytes"));
    say(job, job->modifier);
}

static void add_pattern(maker *job) {
    static const specimen patterns[] = {
        {"a", "a"},           {"^a", "a"},        {"b$", "b"},        {"^b+$", "bb"},
        {"\\bA", "A"},        {"a.b", "a1b"},     {"a*", "aa"},       {"^$", ""},
        {"(a|ab)b?", "abb"},  {"a{2,3}?", "aaa"}, {"[^a]{2}", "b1"},  {"^\\.a", ".a"},
        {"(^|\\.)ab$", "ab"}, {"a\\B", "ab"},     {"^(?=a)", "a"},    {"a(?!b)", "a1"},
        {"(?<=a)b", "ab"},    {"\\Ga", "aa"},     {"(\\w)\\1", "bb"}, {"(?<!a)b", "b"},
        {"a\\Kb", "ab"},      {"^.{2}", "11"},    {"(?!^)a", "1a"},   {"[A-Z]1", "A1"},
    };
    specimen pattern = PICK(job, patterns);
    bool regex = job->snort3 && one_in(job, 3), quoted = regex || !one_in(job, 12);
    talk_print(&job->rule->options, "%s:%s%s/%s/%s", regex ? "regex" : "pcre",
               !regex && one_in(job, 6) ? "!" : "", quoted ? "\"" : "", pattern.text, job->flag);
    maybe(job, 2, "R");
    maybe(job, 4, "i");
    /* Snort 3 tries an empty match again for ever, unless it has the flag A and not m. */
    bool may_be_empty = ns_is_listed("a* ^$ ^(?=a)", pattern.text);
    if (job->snort3 && may_be_empty)
        say(job, "A");
    else
        maybe(job, 4, "m");
    maybe(job, 6, "s");
    if (!regex)
        maybe(job, 3, ONE_OF(job, "A", "A", "E", "G"));
    if (!job->snort3 && pattern.text[0] == '(')
        maybe(job, 2, ", flow:seen");
    say(job, quoted ? "\"" : "");
    if (regex)
        maybe(job, 3, ONE_OF(job, ",nocase", ",nocase,fast_pattern", ",relative", ",multiline"));
    add_sample(job, pattern.sample);
}

/* Returns the width of the number, which is small, huge or in digits. */
static int begin_number(const maker *job, const char *keyword) {
    static const char *const numbers[][3] = {{"~", "\1", "a"},
                                             {"~\1", "-3", "ab"},
                                             {"~~\2", "-04", "\377\377\375"},
                                             {"~~~\1", "\377\377\377\371", "\377\377\377\374"}};
    int width = one_in(job, 2) ? 1 : between(job, 2, 4);
    add_sample(job, PICK(job, numbers[width - 1]));
    talk_print(&job->rule->options, "%s%d,", keyword, width);
    return width;
}

static void end_number(const maker *job) {
    say(job, one_in(job, 3) ? "" : ",relative");
    maybe(job, 4, ONE_OF(job, ",little", ",big", ",string,dec"));
}

static void add_byte_test(maker *job) {
    int width = begin_number(job, "byte_test:");
    talk_print(&job->rule->options, "%s,%s,",
               ONE_OF(job, "<", ">", "=", "!=", "<=", ">=", "&", "!&", "!<", "!>", "!", "^"),
               width == 1 ? ONE_OF(job, "0", "1", "97", "0x61", "0141", "256")
                          : ONE_OF(job, "1", "256", "0x6162", "0x6261"));
    say_number(job, -1, 2);
    end_number(job);
    maybe(job, 12, ",bitmask 0x0f");
}

static void add_jump(maker *job) {
    begin_number(job, "byte_jump:");
    say_number(job, -1, 1);
    end_number(job);
    maybe(job, 3,
          ONE_OF(job, ",from_beginning", ",from_end", ",align", ",multiplier 2", ",post_offset 1",
                 ",post_offset -3", ",multiplier 256"));
}

static void add_variable(maker *job) {
    if (one_in(job, 3)) {
        begin_number(job, "byte_math:bytes ");
        talk_print(&job->rule->options, "offset %d,oper %s,rvalue 2,result v%u", between(job, 0, 1),
                   ONE_OF(job, "+", "-"), job->variables + 1);
        maybe(job, 2, ",relative");
    } else {
        begin_number(job, "byte_extract:");
        talk_print(&job->rule->options, "%d,v%u", between(job, -1, 1), job->variables + 1);
        end_number(job);
    }
    job->variables++;
}

static void add_length(maker *job) {
    if (one_in(job, 3)) {
        const char *own = job->snort3                ? "bufferlen"
                          : job->place == IN_PAYLOAD ? "dsize"
                                                     : ONE_OF(job, "bsize", "bsize", "urilen");
        bool whole = job->place == IN_PAYLOAD && one_in(job, 2);
        talk_print(&job->rule->options, "%s:%s%d", whole ? "dsize" : own,
                   ONE_OF(job, "", "", "<", ">", "<=", ">=", "1<>", "2<=>", "!"),
                   between(job, 3, 8));
        maybe(job, 3, job->snort3 && !whole ? ",relative" : "");
    } else {
        say(job, one_in(job, 2) ? "isdataat:" : "isdataat:!");
        say_number(job, 0, one_in(job, 2) ? 1 : 5);
        say(job, one_in(job, 4) ? "" : ",relative");
    }
}

static void add_other(maker *job) {
    if (job->snort3 && one_in(job, 3)) {
        say(job, ONE_OF(job, "ber_data:0x61", "ber_skip:0x61,optional"));
        add_sample(job, "a\1b");
    } else if (one_in(job, 6)) {
        say(job, "base64_decode");
        add_sample(job, "YWJh");
        maybe(job, 2, "; content:\"b\"");
        say(job, "; base64_data; content:\"ab\"");
        maybe(job, 2, "; pkt_data");
    } else {
        say(job, ONE_OF(job, "flowbits:isnotset,never", "ttl:64", "flow:to_server", "rev:1"));
    }
}

static void select_place(maker *job) {
    static const struct {
        random_place place;
        const char *snort3, *suricata, *modifier, *flag;
    } buffers[] = {
        {IN_URI, "http_uri", "http.uri", "; http_uri", "U"},
        {IN_URI, "http_raw_uri", "http.uri.raw", "; http_raw_uri", "I"},
        {IN_AGENT, "http_header:field user-agent", "http.user_agent", "; http_user_agent", "V"},
        {IN_AGENT, "http_header", "http.header", "; http_header", "H"},
        {IN_HOST, "http_raw_header:field host", "http.host", "; http_host", "W"},
        {IN_BODY, "http_client_body", "http.request_body", "; http_client_body", "P"},
    };
    size_t row = ns_random_below(job->random, NS_LENGTH(buffers));
    bool dns = job->rule->carrier == ON_DNS, web = job->rule->carrier == ON_HTTP;
    job->modifier = job->flag = "";
    job->place = (!dns && !web) || one_in(job, 5) ? IN_PAYLOAD : dns ? IN_NAME : buffers[row].place;
    if (job->place == IN_PAYLOAD) {
        say(job, job->snort3 && one_in(job, 2) ? "raw_data" : "pkt_data");
    } else if (!job->snort3 && web && one_in(job, 2)) {
        say(job, "pkt_data");
        job->modifier = buffers[row].modifier;
        job->flag = buffers[row].flag;
    } else {
        say(job, dns ? "dns.query" : job->snort3 ? buffers[row].snort3 : buffers[row].suricata);
        if (!job->snort3)
            maybe(job, 3,
                  ONE_OF(job, "; dotprefix", "; dotprefix", "; to_lowercase", "; url_decode"));
    }
    say(job, "; ");
}

random_rule random_rule_make(ns_dialect engine, ns_random *random) {
    static const random_carrier carriers[] = {ON_UDP,  ON_UDP,  ON_UDP,  ON_UDP, ON_TCP,
                                              ON_ICMP, ON_HTTP, ON_HTTP, ON_DNS};
    static const char *const protocols[] = {"udp", "tcp", "icmp", "http", "dns"};
    static void (*const options[])(maker *) = {add_content, add_content, add_content, add_content,
                                               add_content, add_pattern, add_pattern, add_byte_test,
                                               add_jump,    add_length,  add_length,  add_other};
    random_rule rule = {0};
    maker job = {&rule, random, engine == NS_DIALECT_SNORT3, IN_PAYLOAD, "", "", 0};
    rule.carrier = PICK(&job, carriers);
    rule.carrier = rule.carrier == ON_DNS && job.snort3 ? ON_TCP : rule.carrier;
    rule.protocol = rule.carrier == ON_HTTP && one_in(&job, 2) ? "tcp"
                    : rule.carrier == ON_UDP && !job.snort3 && one_in(&job, 8)
                        ? "ip"
                        : protocols[rule.carrier];
    for (int i = 0, count = between(&job, 1, 5); i < count; i++) {
        if (rule.carrier >= ON_HTTP ? i == 0 || one_in(&job, 3) : one_in(&job, 20))
            select_place(&job);
        if (job.variables < 2 && one_in(&job, 16))
            add_variable(&job);
        else
            (i == 0 && one_in(&job, 2) ? add_content : PICK(&job, options))(&job);
        say(&job, "; ");
    }
    return rule;
}

void random_rule_free(random_rule *rule) {
    talk_free(&rule->options);
    for (size_t place = 0; place < PLACES; place++)
        free(rule->samples[place].at);
}

/* A field holds only bytes that no engine decodes or takes for its end. */
static void put_text(talk_bytes *text, const char *more, size_t count, random_place place) {
    for (size_t i = 0; i < count; i++) {
        bool fits = place == IN_PAYLOAD || place == IN_BODY || strchr("abzA1-", more[i]) ||
                    (more[i] == '.' && text->count > 0 && !talk_ends_with(text, "."));
        if (fits)
            talk_put_number(text, more[i] == '~' ? 0 : (uint8_t)more[i], 1);
    }
}

talk_bytes random_rule_text(const random_rule *rule, random_place place, ns_random *random) {
    static const char noise[] = "aaabbbA1.\n~~\1\2\377";
    talk_bytes text = {0};
    size_t count = rule->samples[place].count;
    bool shuffled = talk_one_in(random, 3), tidy = talk_one_in(random, 3);
    talk_put_text(&text, "");
    for (size_t i = 0; i <= count; i += !talk_one_in(random, 6)) {
        while (talk_one_in(random, tidy ? 8 : 2))
            put_text(&text, &noise[ns_random_below(random, sizeof noise - 1)], 1, place);
        if (i == count || talk_one_in(random, 8))
            continue;
        const char *sample =
            rule->samples[place].at[shuffled ? talk_between(random, 0, count - 1) : i];
        put_text(&text, sample, strlen(sample), place);
    }
    return text;
}
