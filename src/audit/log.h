/* Suricata's eve.json, and Snort 3's alert_json and alert_csv, told apart by their content. */
#ifndef NS_AUDIT_LOG_H
#define NS_AUDIT_LOG_H

#include "audit/alert.h"

/* Snort's alert_csv settings; NULL is its default. */
typedef struct {
    const char *fields, *separator;
} ns_csv_layout;

/* The alert and its texts are valid during the call. */
typedef bool ns_alert_visitor(void *context, const ns_alert *alert, ns_error *error);

bool ns_read_alerts(const char *path, const ns_csv_layout *layout, ns_alert_visitor *visit,
                    void *context, ns_error *error);

/* One line of JSON. Events that are no alerts are checked, but not visited. */
bool ns_read_json_alert(char *line, ns_alert_visitor *visit, void *context, ns_error *error);

#endif
