/* Random rules on each buffer, and conversations that trigger them: a flow filter made from the
 * rule alone must pass each one whole, however it is encoded and cut. */
#include <string.h>

#include "support/compiled_rules.h"
#include "support/talk/conversation.h"
#include "support/unit.h"

enum { RULES_PER_BUFFER = 6, ROUNDS = 40 };

enum {
    ANY_MESSAGE =
        TALK_CUTS | TALK_REORDER | TALK_ODD_CASE | TALK_PIPELINE | TALK_ROOMY | TALK_ODD_PORT,
    QUERY = (ANY_MESSAGE | TALK_COMPRESSED_NAME) & ~TALK_ODD_PORT,
    HEAD = ANY_MESSAGE | TALK_HTTP2,
    HEADER = HEAD | TALK_FOLDING | TALK_ODD_SPACE,
    URI = HEADER | TALK_PERCENT | TALK_DOT_SEGMENTS | TALK_ODD_URI,
    BODY = HEADER | TALK_GZIP | TALK_DEFLATE | TALK_CHUNKS,
};

#define TO_SERVER "any any -> any any (flow:established,to_server; "
#define TO_CLIENT "any any -> any any (flow:established,to_client; "
#define SNORT_REQUEST "tcp any any -> any $HTTP_PORTS (flow:established,to_server; service:http; "
#define SNORT_RESPONSE "tcp any $HTTP_PORTS -> any any (flow:established,to_client; service:http; "
#define WORD "abcdefXYZ0123"
#define NAME "abcdef0123"

/* `ways` are those that leave the buffer as it is, in the engine whose spelling this is. */
static const struct {
    const char *start, *letters, *joints;
    unsigned ways;
    bool snort3, floats; /* its first bytes are not the rule's to choose */
} buffers[] = {
    {"tcp " TO_SERVER, WORD, " /.", .ways = ANY_MESSAGE},
    {"tcp " TO_CLIENT, WORD, " /.", .ways = ANY_MESSAGE},
    {"udp any any -> any 999 (", WORD, " /.", .ways = ANY_MESSAGE},
    {"http " TO_SERVER "http.method; ", "ABCDEF", "-", .ways = HEADER},
    {"http " TO_SERVER "http.uri; ", WORD, "/_", URI, .floats = true},
    {"http " TO_SERVER "http.uri.raw; ", WORD, "/_", HEADER, .floats = true},
    {"http " TO_SERVER "http.host; ", NAME, ".", .ways = HEADER | TALK_ODD_URI},
    {"http " TO_SERVER "http.host; dotprefix; ", NAME, ".", HEADER, .floats = true},
    {"http " TO_SERVER "http.user_agent; ", WORD, " /", .ways = HEADER},
    {"http " TO_SERVER "http.referer; ", WORD, "/.", .ways = HEADER},
    {"http " TO_SERVER "http.accept; ", WORD, " /", .ways = HEADER},
    {"http " TO_SERVER "http.cookie; ", WORD, " =", .ways = HEADER},
    {"http " TO_SERVER "http.header; ", WORD, " /", HEADER, .floats = true},
    {"http " TO_SERVER "http.header_names; ", WORD, "-", HEADER, .floats = true},
    {"http " TO_SERVER "http.request_body; ", WORD, " =", .ways = BODY},
    {"http " TO_CLIENT "http.stat_msg; ", WORD, " ", .ways = ANY_MESSAGE},
    {"http " TO_CLIENT "http.server; ", WORD, " /", .ways = HEADER},
    {"http " TO_CLIENT "http.location; ", WORD, "/.", .ways = HEADER},
    {"http " TO_CLIENT "http.content_type; ", WORD, " /", .ways = HEADER},
    {"http " TO_CLIENT "http.response_body; ", WORD, " <", .ways = BODY},
    {"http " TO_CLIENT "file.data; ", WORD, " <", .ways = BODY},
    {"dns any any -> any any (dns.query; ", WORD, ".", .ways = QUERY},
    {"dns any any -> any any (dns.query; dotprefix; ", NAME, ".", QUERY, .floats = true},
    {"tls " TO_SERVER "tls.sni; ", NAME, ".", .ways = ANY_MESSAGE | TALK_RECORDS},
    {"tls " TO_CLIENT "tls.cert_subject; ", WORD, " .", ANY_MESSAGE | TALK_RECORDS, .floats = true},
    {"tls " TO_CLIENT "tls.cert_issuer; ", WORD, " .", ANY_MESSAGE | TALK_RECORDS, .floats = true},
    {SNORT_REQUEST "http_uri; ", WORD, "/_", URI, true, true},
    {SNORT_REQUEST "http_raw_uri; ", WORD, "/_", HEADER, true, true},
    {SNORT_REQUEST "http_header; ", WORD, "/_", HEAD | TALK_PERCENT, true, true},
    {SNORT_REQUEST "http_client_body; ", WORD, "=_", BODY, true, false},
    {SNORT_RESPONSE "file_data; ", WORD, " <", BODY | TALK_UTF16, true, false},
};

static void put_word(talk_bytes *text, size_t buffer, size_t length, ns_random *random) {
    for (size_t i = 0; i < length; i++) {
        bool joint = i % 3 == 1 && i + 1 < length && talk_one_in(random, 3);
        const char *choices = joint ? buffers[buffer].joints : buffers[buffer].letters;
        talk_put(text, choices + ns_random_below(random, (uint32_t)strlen(choices)), 1);
    }
}

static void put_content(talk_bytes *text, size_t buffer, bool first, bool last, ns_random *random) {
    bool snort3 = buffers[buffer].snort3, is_stream = strncmp(buffers[buffer].start, "tcp", 3) == 0;
    const char *then = snort3 ? ", " : "; ", *is = snort3 ? " " : ":";
    size_t length = talk_between(random, 3, 24);
    talk_put_text(text, "content:\"");
    put_word(text, buffer, length, random);
    talk_put_text(text, "\"");
    if (talk_one_in(random, 3) && !strstr(buffers[buffer].start, "host"))
        talk_print(text, "%snocase", then);
    if (first && !buffers[buffer].floats && talk_one_in(random, 2))
        talk_print(text, "%sdepth%s%zu", then, is, length + ns_random_below(random, 3));
    if (!first && talk_one_in(random, 2))
        talk_print(text, "%sdistance%s%u%swithin%s%zu", then, is, ns_random_below(random, 4), then,
                   is, length + 4);
    if (last && !is_stream && !strstr(buffers[buffer].start, "header") && talk_one_in(random, 3))
        talk_put_text(text, "; endswith");
    talk_put_text(text, "; ");
}

static char *make_rule(size_t buffer, ns_random *random) {
    talk_bytes text = {0};
    talk_print(&text, "alert %s", buffers[buffer].start);
    bool has_pcre = talk_one_in(random, 3);
    for (size_t i = 0, count = talk_between(random, 1, 3); i < count; i++)
        put_content(&text, buffer, i == 0, i + 1 == count && !has_pcre, random);
    if (has_pcre)
        talk_put_text(&text, "pcre:\"/^[0-9]{2,6}(?:-0|1-1)/R\"; ");
    talk_print(&text, "sid:%u;)", 1 + ns_random_below(random, 1000));
    return (char *)text.at;
}

static size_t drops;

static void report_drop(const char *text, unsigned ways) {
    char *names = talk_describe_ways(ways);
    fprintf(stderr, "dropped (%s): %s\n", names, text);
    free(names);
    drops++;
}

static size_t check_rule(const char *text, size_t buffer, ns_random *random) {
    compiled_rules compiled =
        compile_rules(text, NULL, (ns_rule_options){.ports = true, .context = NS_CONTEXT_FLOW});
    talk_rule rule;
    ck_assert_ptr_null(talk_read_rule(&rule, text, buffers[buffer].snort3));
    size_t checked = 0;
    for (unsigned round = 0; round < ROUNDS; round++) {
        unsigned ways = talk_choose_ways(&rule, round, random) & buffers[buffer].ways;
        talk_conversation talk = talk_make(&rule, ways, round, random);
        if (talk.has_witness && !talk_passes_whole(&talk, compiled.nfa))
            report_drop(text, ways);
        checked += talk.has_witness;
        talk_free_conversation(&talk);
    }
    talk_free_rule(&rule);
    free_rules(&compiled);
    return checked;
}

START_TEST(a_conversation_that_triggers_a_rule_passes_whole) {
    for (size_t buffer = 0; buffer < NS_LENGTH(buffers); buffer++) {
        ns_random random = {buffer};
        size_t checked = 0;
        for (int i = 0; i < RULES_PER_BUFFER; i++) {
            char *text = make_rule(buffer, &random);
            checked += check_rule(text, buffer, &random);
            free(text);
        }
        ck_assert_uint_ge(checked, RULES_PER_BUFFER * ROUNDS * 9 / 10);
    }
    ck_assert_uint_eq(drops, 0);
}
END_TEST

/* Or the test above would hold for a filter that passes everything. */
START_TEST(a_plain_conversation_for_another_rule_is_dropped) {
    for (size_t buffer = 0; buffer < NS_LENGTH(buffers); buffer++) {
        const char *start = buffers[buffer].start;
        char *text = ns_format("alert %scontent:\"9876-5432-1098-7654\"; sid:1;)", start);
        char *other = ns_format("alert %scontent:\"%s\"; sid:2;)", start,
                                strstr(start, "method") ? "GET" : "something-else");
        compiled_rules compiled =
            compile_rules(text, NULL, (ns_rule_options){.ports = true, .context = NS_CONTEXT_FLOW});
        talk_rule rule;
        ck_assert_ptr_null(talk_read_rule(&rule, other, buffers[buffer].snort3));
        rule.udp |= rule.either_transport; /* DNS over TCP is a guard's */
        talk_conversation talk = talk_make(&rule, 0, 0, &(ns_random){buffer});
        ck_assert_msg(!talk_passes_whole(&talk, compiled.nfa), "%s", text);
        talk_free_conversation(&talk);
        talk_free_rule(&rule);
        free_rules(&compiled);
        free(text);
        free(other);
    }
}
END_TEST

UNIT_TESTS(a_conversation_that_triggers_a_rule_passes_whole,
           a_plain_conversation_for_another_rule_is_dropped)
