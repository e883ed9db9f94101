/* rule-check snort2|snort3|suricata|l7 CAPTURE STRIDE RULES: whatever the naive interpreter
 * matches, on every STRIDE-th payload of the capture and on payloads made from each rule, the
 * automaton must match, with --ports and without. Prints counts as "key<TAB>value", and each miss
 * on stderr. */
#include <regex.h>
#include <string.h>

#include "base/text.h"
#include "nfasieve/rules.h"
#include "nfasieve/scan.h"
#include "support/compiled_rules.h"
#include "support/naive_rule.h"

enum { ATTEMPTS = 200, ENOUGH = 8 };
enum {
    RULES,
    SOFTWARE,
    UNJUDGED,
    GENERATED_FOR,
    GENERATED_MATCHES,
    TRAFFIC_MATCHES,
    MISSED,
    COUNTS
};
static const char *const names[COUNTS] = {"rules",
                                          "software",
                                          "rejected_by_pcre2",
                                          "rules_with_generated_match",
                                          "generated_matches",
                                          "traffic_matches",
                                          "missed"};
static size_t counts[COUNTS];

typedef struct {
    ns_rule_set *set;
    ns_nfa *nfa;
    ns_scanner *scanner;
} compiled;

static compiled variants[2]; /* without ports, and with */
static NS_VECTOR(ns_payload) traffic;

static void require(bool ok, const ns_error *error) {
    if (!ok) {
        fprintf(stderr, "%s\n", error->message);
        exit(2);
    }
}

static void load_traffic(const char *path, size_t stride) {
    ns_error error;
    ns_capture *capture = ns_capture_open(&path, 1, NULL, &error);
    require(capture, &error);
    ns_frame frame;
    for (size_t seen = 0; ns_capture_next(capture, &frame, &error) > 0;) {
        if (frame.payload.length == 0 || seen++ % stride != 0)
            continue;
        frame.payload.bytes = ns_duplicate(frame.payload.bytes, frame.payload.length, 1);
        NS_PUSH(traffic, frame.payload);
    }
    ns_capture_close(capture);
}

typedef struct {
    const ns_nfa *nfa;
    const char *id;
    bool found;
} search;

static void look_for_rule(void *context, size_t payload, const uint32_t *found, size_t count) {
    search *wanted = context;
    (void)payload;
    for (size_t i = 0; i < count; i++)
        wanted->found |= strcmp(wanted->nfa->rules.at[found[i]].id, wanted->id) == 0;
}

static void expect_match(size_t index, const ns_payload *payload, size_t kind) {
    counts[kind]++;
    for (size_t i = 0; i < NS_LENGTH(variants); i++) {
        const ns_rule_account *rule = ns_rule_set_account(variants[i].set, index);
        search wanted = {variants[i].nfa, rule->id, rule->fate == NS_FATE_SOFTWARE};
        ns_scan_rules(variants[i].scanner, payload, 1, look_for_rule, &wanted);
        if (!wanted.found && counts[MISSED]++ < 20)
            fprintf(stderr, "rule %s%s misses one of its %s\n", rule->id, i ? " with ports" : "",
                    names[kind]);
    }
}

static void try_traffic(const naive_rule *rule, size_t index) {
    for (size_t i = 0; i < traffic.count; i++) {
        const uint8_t *header = traffic.at[i].ports;
        naive_packet packet = {header[0],
                               {header[1] * 256u + header[2], header[3] * 256u + header[4]},
                               {{traffic.at[i].bytes, traffic.at[i].length}}};
        naive_split_http(rule, &packet);
        if (naive_header_matches(rule, &packet) && naive_options_match(rule, &packet))
            expect_match(index, &traffic.at[i], TRAFFIC_MATCHES);
    }
}

static void try_generated(const naive_rule *rule, size_t index) {
    ns_random random = {index};
    size_t matches = 0;
    for (int attempt = 0; attempt < ATTEMPTS && matches < ENOUGH; attempt++) {
        uint8_t bytes[NAIVE_ROOM];
        naive_packet packet = {0};
        naive_generate(rule, &random, bytes, &packet);
        ns_payload payload = {.bytes = bytes, .length = (uint32_t)packet.buffers[0].length};
        write_ports_header(payload.ports, packet.protocol, packet.ports[0], packet.ports[1]);
        if (naive_header_matches(rule, &packet) && naive_options_match(rule, &packet)) {
            expect_match(index, &payload, GENERATED_MATCHES);
            matches++;
        }
    }
    counts[GENERATED_FOR] += matches > 0;
}

static void check_snort_rule(size_t index, const char *text, const char *engine) {
    naive_rule rule;
    if (naive_parse(&rule, text,
                    strcmp(engine, "snort2") == 0   ? NS_DIALECT_SNORT2
                    : strcmp(engine, "snort3") == 0 ? NS_DIALECT_SNORT3
                                                    : NS_DIALECT_SURICATA)) {
        try_traffic(&rule, index);
        try_generated(&rule, index);
    } else {
        counts[UNJUDGED]++;
    }
    naive_free(&rule);
}

/* As l7-filter in user space does it, with the C library's matcher. */
static bool l7_matches(const regex_t *regex, const ns_payload *payload) {
    char *text = ns_alloc(payload->length + 1, 1), *end = text;
    for (uint32_t i = 0; i < payload->length; i++)
        if (payload->bytes[i])
            *end++ = (char)payload->bytes[i];
    bool found = regexec(regex, text, 0, NULL, 0) == 0;
    free(text);
    return found;
}

static void check_l7_rule(size_t index, const char *pattern) {
    char *plain = ns_copy_string(pattern), *end = plain;
    for (const char *at = pattern; *at; at += ns_starts_with(at, "\\x") ? 4 : 1)
        *end++ =
            (char)(ns_starts_with(at, "\\x") ? strtol((char[]){at[2], at[3], 0}, NULL, 16) : *at);
    *end = '\0';
    regex_t regex;
    require(regcomp(&regex, plain, REG_EXTENDED | REG_ICASE | REG_NOSUB) == 0,
            &(ns_error){"regcomp failed"});
    for (size_t i = 0; i < traffic.count; i++)
        if (l7_matches(&regex, &traffic.at[i]))
            expect_match(index, &traffic.at[i], TRAFFIC_MATCHES);
    ns_random random = {index};
    size_t before = counts[GENERATED_MATCHES];
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        uint8_t word[NAIVE_ROOM / 2], bytes[NAIVE_ROOM] = {0};
        ns_payload payload = {.bytes = bytes};
        for (size_t i = 0, length = likely_match(pattern, strlen(pattern), "is", &random, word,
                                                 sizeof word);
             i < length; i++) {
            payload.length += ns_random_below(&random, 8) == 0;
            bytes[payload.length++] = word[i];
        }
        if (l7_matches(&regex, &payload))
            expect_match(index, &payload, GENERATED_MATCHES);
    }
    counts[GENERATED_FOR] += counts[GENERATED_MATCHES] > before;
    regfree(&regex);
    free(plain);
}

int main(int argc, char **argv) {
    if (argc < 5)
        return 2;
    load_traffic(argv[2], strtoul(argv[3], NULL, 10));
    for (size_t i = 0; i < NS_LENGTH(variants); i++) {
        ns_error error;
        variants[i].set = ns_rule_set_new();
        for (int file = 4; file < argc; file++)
            require(ns_rule_set_load(variants[i].set, argv[file], &error), &error);
        variants[i].nfa =
            ns_rule_set_compile(variants[i].set, &(ns_rule_options){.ports = i}, &error);
        require(variants[i].nfa, &error);
        variants[i].scanner = ns_scanner_new(variants[i].nfa, 0);
    }
    for (size_t i = 0; i < ns_rule_set_count(variants[1].set); i++) {
        const ns_rule_account *rule = ns_rule_set_account(variants[1].set, i);
        require(rule->fate != NS_FATE_INVALID, &(ns_error){"a rule is invalid"});
        counts[RULES]++;
        if (rule->fate == NS_FATE_SOFTWARE)
            counts[SOFTWARE]++;
        else if (strcmp(argv[1], "l7") == 0)
            check_l7_rule(i, rule->source);
        else
            check_snort_rule(i, rule->text, argv[1]);
    }
    for (size_t i = 0; i < COUNTS; i++)
        printf("%s\t%zu\n", names[i], counts[i]);
    return counts[MISSED] > 0;
}
