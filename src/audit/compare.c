#include "audit/compare.h"

#include <string.h>

/* Neither has padding, so they can be hashed. */
typedef struct {
    uint32_t gid, sid;
    char protocol[16];
    ns_endpoint_pair ends;
} alert_key;

typedef struct {
    uint32_t gid, sid;
    uint8_t address[16];
} host_key;

typedef struct {
    ns_comparison *comparison;
    bool filtered;
} log_run;

static const char *keep_text(ns_comparison *comparison, const char *text) {
    uint32_t number = ns_intern(&comparison->text_numbers, text, strlen(text));
    if (number == comparison->texts.count)
        NS_PUSH(comparison->texts, ns_copy_string(text));
    return comparison->texts.at[number];
}

static bool count_alert(void *context, const ns_alert *alert, ns_error *error) {
    const log_run *run = context;
    ns_comparison *comparison = run->comparison;
    if (comparison->ids != NS_IDS_UNKNOWN && comparison->ids != alert->ids)
        return NS_FAIL(error, "alerts of Snort and of Suricata cannot be compared");
    comparison->ids = alert->ids;
    comparison->has_addresses |=
        ns_endpoint_has_address(&alert->source) || ns_endpoint_has_address(&alert->target);

    alert_key key = {alert->gid, alert->sid, "", ns_pair_endpoints(&alert->source, &alert->target)};
    memcpy(key.protocol, alert->protocol, sizeof key.protocol);
    uint32_t number = ns_intern(&comparison->keys, &key, sizeof key);
    if (number == comparison->alerts.count) {
        ns_alert_tally fresh = {.first = *alert};
        fresh.first.time = keep_text(comparison, alert->time);
        fresh.first.message = keep_text(comparison, alert->message);
        NS_PUSH(comparison->alerts, fresh);
    }
    ns_alert_tally *tally = &comparison->alerts.at[number];
    ++*(run->filtered ? &tally->filtered : &tally->whole);
    return true;
}

static host_key host_of(const ns_alert *alert, bool source) {
    host_key key = {alert->gid, alert->sid, {0}};
    memcpy(key.address, source ? alert->source.address : alert->target.address, sizeof key.address);
    return key;
}

/* Thresholds count by host, so an alert that one flow loses can fall to the next. */
static void find_moved(ns_comparison *comparison) {
    ns_interner gained = {0};
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i < 2 * comparison->alerts.count; i++) {
            ns_alert_tally *tally = &comparison->alerts.at[i / 2];
            host_key host = host_of(&tally->first, i % 2);
            if (pass == 0 && tally->whole == 0)
                ns_intern(&gained, &host, sizeof host);
            else if (pass == 1)
                tally->moved |= ns_interner_find(&gained, &host, sizeof host) != NS_NOT_INTERNED;
        }
    ns_interner_free(&gained);
}

bool ns_compare_logs(ns_comparison *comparison, const char *whole, const char *filtered,
                     const ns_csv_layout *layout, ns_error *error) {
    *comparison = (ns_comparison){0};
    if (!ns_read_alerts(whole, layout, count_alert, &(log_run){comparison, false}, error) ||
        !ns_read_alerts(filtered, layout, count_alert, &(log_run){comparison, true}, error))
        return false;
    find_moved(comparison);
    return true;
}

void ns_comparison_free(ns_comparison *comparison) {
    for (size_t i = 0; i < comparison->texts.count; i++)
        free(comparison->texts.at[i]);
    free(comparison->texts.at);
    free(comparison->alerts.at);
    ns_interner_free(&comparison->keys);
    ns_interner_free(&comparison->text_numbers);
}
