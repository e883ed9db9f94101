#include <jansson.h>
#include <stdio.h>
#include <string.h>

#include "audit/log.h"

/* Suricata's counters can exceed a signed 64-bit integer. */
enum { JSON_FLAGS = JSON_ALLOW_NUL | JSON_DECODE_INT_AS_REAL };

/* Suricata's names for what Snort calls `field`. */
static const struct {
    const char *field, *key;
    bool in_alert;
} eve_fields[] = {
    {"timestamp", "timestamp", false}, {"pkt_num", "pcap_cnt", false},
    {"proto", "proto", false},         {"src_addr", "src_ip", false},
    {"src_port", "src_port", false},   {"dst_addr", "dest_ip", false},
    {"dst_port", "dest_port", false},  {"gid", "gid", true},
    {"sid", "signature_id", true},     {"msg", "signature", true},
};

/* Snort copies a rule's message into its JSON unescaped. The message ends before the next label. */
static void mend_snort_message(char *line) {
    static const char label[] = "\"msg\" : \"";
    char *start = strstr(line, label);
    if (!start)
        return;
    start += strlen(label);
    char *end = start;
    for (; (end = strchr(end, '"')); end++) {
        char name[16];
        int length = 0;
        if (strcmp(end, "\" }") == 0 ||
            (sscanf(end, "\", \"%15[a-z0-9_]\" :%n", name, &length) == 1 && length > 0 &&
             ns_is_snort_field(name)))
            break;
    }
    for (char *at = start; end && at < end; at++)
        *at = (char)(*at == '"' ? '\'' : *at == '\\' ? '/' : (unsigned char)*at < ' ' ? ' ' : *at);
}

static json_t *parse(char *line, ns_error *error) {
    json_error_t cause;
    json_t *event = json_loads(line, JSON_FLAGS, &cause);
    if (event)
        return event;
    mend_snort_message(line);
    for (char *at = line; *at; at++) /* rules need not be UTF-8 */
        if ((unsigned char)*at >= 0x80)
            *at = '?';
    if (!(event = json_loads(line, JSON_FLAGS, &cause)))
        ns_error_set(error, NULL, 0, "not one whole JSON object on this line: %s", cause.text);
    return event;
}

/* Numbers are turned into strings in place, which lets the alert borrow them. */
static bool take(ns_alert *alert, const char *field, json_t *object, const char *key,
                 ns_error *error) {
    json_t *value = json_object_get(object, key);
    if (!value || json_is_null(value))
        return true;
    if (json_is_number(value)) {
        value = json_sprintf("%.17g", json_number_value(value));
        if (json_object_set_new(object, key, value) != 0)
            ns_out_of_memory();
    }
    return json_is_string(value) ? ns_alert_set(alert, field, json_string_value(value), error)
                                 : NS_FAIL(error, "%s is neither a number nor a string", key);
}

static bool take_eve(ns_alert *alert, json_t *event, ns_error *error) {
    json_t *rule = json_object_get(event, "alert");
    if (!json_object_get(rule, "signature_id"))
        return NS_FAIL(error, "an alert without alert.signature_id");
    alert->ids = NS_IDS_SURICATA;
    for (size_t i = 0; i < NS_LENGTH(eve_fields); i++)
        if (!take(alert, eve_fields[i].field, eve_fields[i].in_alert ? rule : event,
                  eve_fields[i].key, error))
            return false;
    return true;
}

static bool take_snort(ns_alert *alert, json_t *event, ns_error *error) {
    if (!json_object_get(event, "rule") && !json_object_get(event, "sid"))
        return NS_FAIL(error, "neither Suricata's event_type, nor Snort's rule or sid");
    alert->ids = NS_IDS_SNORT;
    for (void *at = json_object_iter(event); at; at = json_object_iter_next(event, at)) {
        const char *key = json_object_iter_key(at);
        if (ns_is_snort_field(key) && !take(alert, key, event, key, error))
            return false;
    }
    return true;
}

bool ns_read_json_alert(char *line, ns_alert_visitor *visit, void *context, ns_error *error) {
    json_t *event = parse(line, error);
    if (!event)
        return false;
    const char *type = json_string_value(json_object_get(event, "event_type"));
    ns_alert alert = {.gid = 1, .time = "", .message = ""};
    bool ok =
        (type && strcmp(type, "alert") != 0) ||
        ((type ? take_eve : take_snort)(&alert, event, error) && visit(context, &alert, error));
    json_decref(event);
    return ok;
}
