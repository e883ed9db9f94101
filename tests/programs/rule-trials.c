/* Writes random rules for an engine, and flows that are meant to match them. Rule N is about server
 * N alone. Prints each frame's number and client, which names its flow. */
#include <netinet/in.h>
#include <string.h>

#include "base/text.h"
#include "cli/cli.h"
#include "support/random_rule.h"
#include "support/talk/script.h"

enum { MOST_RULES = 9000, FLOWS_PER_RULE = 24, FIRST_PORT = 10000, LONGEST_LABEL = 63 };

static ns_random dice;

static void put_field(talk_bytes *message, const char *before, const random_rule *rule,
                      random_place place) {
    talk_bytes text = random_rule_text(rule, place, &dice);
    talk_put_text(message, before);
    talk_move(message, &text, 0);
}

/* Sometimes another request follows in the same packet. */
static void put_request(talk_bytes *message, const random_rule *rule) {
    bool plain = rule->samples[IN_BODY].count == 0 || talk_one_in(&dice, 4);
    talk_bytes body = random_rule_text(rule, plain ? IN_PAYLOAD : IN_BODY, &dice);
    put_field(message, "POST /", rule, IN_URI);
    put_field(message, " HTTP/1.1\r\nHost: ", rule, IN_HOST);
    put_field(message, "\r\nUser-Agent: ", rule, IN_AGENT);
    talk_print(message, "\r\nContent-Length: %zu\r\n\r\n", body.count);
    talk_move(message, &body, 0);
    if (talk_one_in(&dice, 6))
        talk_put_text(message, "GET /x HTTP/1.1\r\nHost: x\r\n\r\n");
}

static void put_query(talk_bytes *message, const random_rule *rule) {
    talk_bytes name = random_rule_text(rule, IN_NAME, &dice);
    talk_put(message, "id\1\0\0\1\0\0\0\0\0\0", 12);
    for (const char *at = (const char *)name.at; *at; at += *at == '.') {
        size_t length = NS_MIN(strcspn(at, "."), LONGEST_LABEL);
        talk_put_number(message, length, 1);
        talk_put(message, at, length);
        at += length;
    }
    talk_put(message, "\0\0\1\0\1", 5);
    talk_free(&name);
}

static talk_bytes make_message(const random_rule *rule) {
    talk_bytes message = {0};
    if (rule->carrier == ON_HTTP || (rule->carrier == ON_TCP && talk_one_in(&dice, 2)))
        put_request(&message, rule);
    else if (rule->carrier == ON_DNS)
        put_query(&message, rule);
    while (message.count == 0)
        put_field(&message, "", rule, IN_PAYLOAD);
    return message;
}

/* An echo request has a header as long as UDP's. The checksums are left wrong. */
static void turn_into_ping(uint8_t *frame) {
    enum { PROTOCOL_AT = 23, TYPE_AT = 34, ECHO_REQUEST = 8 };
    frame[PROTOCOL_AT] = IPPROTO_ICMP;
    frame[TYPE_AT] = ECHO_REQUEST;
    frame[TYPE_AT + 1] = 0;
}

static void write_flow(ns_capture_writer *writer, const random_rule *rule, uint32_t sid,
                       uint16_t port) {
    static uint32_t flows, frames;
    talk_conversation flow = {.udp = rule->carrier != ON_TCP && rule->carrier != ON_HTTP,
                              .addresses = {0x0a000000 + ++flows, 0xac100000 + sid},
                              .ports = {40000, port}};
    talk_script script = {.rule = &(talk_rule){0}, .udp = flow.udp, .random = &dice};
    talk_bytes message = make_message(rule);
    talk_say(&script, false, &message);
    talk_send(&script, flows, &flow);
    for (size_t i = 0; i < flow.frames.count; i++) {
        ns_error error;
        if (rule->carrier == ON_ICMP)
            turn_into_ping((uint8_t *)flow.frames.at[i].bytes);
        cli_check(ns_capture_write(writer, &flow.frames.at[i], &error), &error);
        printf("%u\t10.%u.%u.%u\n", ++frames, flows >> 16, flows >> 8 & 255, flows & 255);
    }
    talk_free(&script.messages.at[0].bytes);
    free(script.messages.at);
    talk_free_conversation(&flow);
}

int main(int argc, char **argv) {
    static const cli_tool tool = {"rule-trials",
                                  "write random rules and flows to try them on",
                                  "snort3|suricata SEED RULES OUT.rules OUT.pcap",
                                  "",
                                  "",
                                  NULL,
                                  5,
                                  5};
    cli_list operands = cli_parse(&tool, argc, argv);
    uint64_t count;
    if (!ns_parse_unsigned(operands.at[1], &dice.seed) ||
        !ns_parse_unsigned(operands.at[2], &count) || count > MOST_RULES)
        cli_fail("SEED and RULES are whole numbers, and RULES is at most %d", MOST_RULES);
    ns_dialect engine =
        strcmp(operands.at[0], "snort3") == 0 ? NS_DIALECT_SNORT3 : NS_DIALECT_SURICATA;
    ns_error error;
    FILE *rules = fopen(operands.at[3], "w");
    if (!rules)
        cli_fail("cannot write %s", operands.at[3]);
    ns_capture_writer *writer = ns_capture_writer_open(operands.at[4], &error);
    cli_check(writer, &error);
    for (uint32_t sid = 1; sid <= count; sid++) {
        random_rule rule = random_rule_make(engine, &dice);
        uint16_t port = (uint16_t)(rule.carrier == ON_DNS ? 53 : FIRST_PORT + sid);
        char ports[8] = "any";
        if (rule.carrier != ON_ICMP)
            snprintf(ports, sizeof ports, "%u", port);
        fprintf(rules, "alert %s any any -> 172.16.%u.%u %s (%ssid:%u;)\n", rule.protocol, sid >> 8,
                sid & 255, ports, (const char *)rule.options.at, sid);
        /* The first flow goes to another port, which a service may allow. */
        for (int i = 0; i < FLOWS_PER_RULE; i++)
            write_flow(writer, &rule, sid, i == 0 ? FIRST_PORT : port);
        random_rule_free(&rule);
    }
    if (fclose(rules) != 0)
        cli_fail("cannot write %s", operands.at[3]);
    cli_check(ns_capture_writer_commit(writer, &error), &error);
    return cli_finish(CLI_DONE);
}
