#include "audit/log.h"

#include <string.h>

#include "audit/lines.h"
#include "base/text.h"

#define DEFAULT_FIELDS "timestamp pkt_num proto pkt_gen pkt_len dir src_ap dst_ap rule action"

typedef NS_VECTOR(char *) words;

typedef struct {
    const char *separator;
    char *field_text; /* what `fields` points into */
    words fields, cells;
    ns_alert_visitor *visit;
    void *context;
} log_reader;

static size_t find_field(const words *fields, const char *name) {
    size_t i = 0;
    while (i < fields->count && strcmp(fields->at[i], name) != 0)
        i++;
    return i;
}

/* Takes over `text`. */
static bool set_fields(log_reader *log, char *text, ns_error *error) {
    free(log->field_text);
    log->field_text = text;
    log->fields.count = 0;
    for (char *at = text; *at; at++)
        if (strchr(",\"'", *at) || strchr(log->separator, *at))
            *at = ' ';
    for (char *name; (name = ns_next_word(&text));) {
        if (!ns_is_snort_field(name))
            return NS_FAIL(error, "'%.60s' is not a field of Snort's alert_csv", name);
        NS_PUSH(log->fields, name);
    }
    size_t count = log->fields.count;
    return find_field(&log->fields, "rule") < count || find_field(&log->fields, "sid") < count ||
           NS_FAIL(error, "the fields must include rule or sid");
}

static char *unquote(char *cell) {
    size_t length = strlen(cell = ns_trim(cell));
    if (length < 2 || cell[0] != '"' || cell[length - 1] != '"')
        return cell;
    cell[length - 1] = '\0';
    return ns_trim(cell + 1);
}

/* Snort does not protect separators in a message or a class, so surplus ones belong there. */
static void split_cells(log_reader *log, char *line) {
    size_t width = strlen(log->separator), separators = 0;
    for (const char *at = line; (at = strstr(at, log->separator)); at += width)
        separators++;
    size_t prose = find_field(&log->fields, "msg");
    if (prose == log->fields.count)
        prose = find_field(&log->fields, "class");
    size_t surplus = separators >= log->fields.count && prose < log->fields.count
                         ? separators + 1 - log->fields.count
                         : 0;
    for (log->cells.count = 0; line;) {
        char *end = strstr(line, log->separator);
        for (; log->cells.count == prose && surplus > 0; surplus--)
            end = strstr(end + width, log->separator);
        if (end)
            *end = '\0';
        NS_PUSH(log->cells, unquote(line));
        line = end ? end + width : NULL;
    }
}

static bool is_header(const log_reader *log, const char *line) {
    const char *end = strstr(line, log->separator);
    char *first = ns_copy_span(line, end ? (size_t)(end - line) : strlen(line));
    bool named = ns_is_snort_field(unquote(first));
    free(first);
    return named && !strchr(line, ':');
}

static bool read_csv_alert(log_reader *log, char *line, ns_error *error) {
    if (is_header(log, line))
        return set_fields(log, ns_copy_string(line), error);
    split_cells(log, line);
    if (log->cells.count != log->fields.count)
        return NS_FAIL(error,
                       "not JSON, and as Snort's alert_csv it has %zu fields, not %zu; "
                       "--fields and --separator describe other layouts",
                       log->cells.count, log->fields.count);
    ns_alert alert = {.ids = NS_IDS_SNORT, .gid = 1, .time = "", .message = ""};
    ns_error cause;
    for (size_t i = 0; i < log->cells.count; i++)
        if (!ns_alert_set(&alert, log->fields.at[i], log->cells.at[i], &cause))
            return NS_FAIL(error, "%s; --fields names the columns", cause.message);
    return log->visit(log->context, &alert, error);
}

static bool read_line(void *context, char *line, ns_error *error) {
    log_reader *log = context;
    return line[0] == '{' ? ns_read_json_alert(line, log->visit, log->context, error)
                          : read_csv_alert(log, line, error);
}

bool ns_read_alerts(const char *path, const ns_csv_layout *layout, ns_alert_visitor *visit,
                    void *context, ns_error *error) {
    log_reader log = {.separator = layout->separator ? layout->separator : ",",
                      .visit = visit,
                      .context = context};
    bool ok =
        (*log.separator || NS_FAIL(error, "the separator cannot be empty")) &&
        set_fields(&log, ns_copy_string(layout->fields ? layout->fields : DEFAULT_FIELDS), error) &&
        ns_each_log_line(path, read_line, &log, error);
    free(log.field_text);
    free(log.fields.at);
    free(log.cells.at);
    return ok;
}
