#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "support/naive_rule.h"

/* Snort 3's defaults, but for a short HTTP_PORTS. */
static const char *variable(const char *name) {
    static const char *const values[][2] = {{"$HTTP_PORTS", "80,311,3128,8000,8080,55555"},
                                            {"$FILE_DATA_PORTS", "$HTTP_PORTS,110,143"},
                                            {"$ORACLE_PORTS", "1024:"},
                                            {"$SIP_PORTS", "5060,5061,5600"},
                                            {"$SSH_PORTS", "22"},
                                            {"$FTP_PORTS", "21,2100,3535"}};
    for (size_t i = 0; i < NS_LENGTH(values); i++)
        if (ns_starts_with(name, values[i][0]))
            return values[i][1];
    abort();
}

static bool port_is_in(const char *list, long port) {
    bool any_plain = false, included = false;
    for (const char *at = list; *(at += strspn(at, "[,]")); at += strcspn(at, ",")) {
        bool negated = *at == '!';
        at += negated;
        char *end;
        long first = strtol(at, &end, 10);
        long last = *end != ':' ? first : isdigit(end[1]) ? strtol(end + 1, NULL, 10) : 65535;
        bool inside = *at == '$' ? port_is_in(variable(at), port)
                                 : *at == 'a' || (port >= first && port <= last);
        if (negated && inside)
            return false;
        any_plain |= !negated;
        included |= !negated && inside;
    }
    return included || !any_plain;
}

bool naive_header_matches(const naive_rule *rule, const naive_packet *packet) {
    const char *name = packet->protocol == 6    ? "tcp http ssl dns"
                       : packet->protocol == 17 ? "udp dns"
                       : packet->protocol == 1  ? "icmp"
                                                : "";
    if (strcmp(rule->protocol, "ip") != 0 && !strstr(name, rule->protocol))
        return false;
    /* Any port will do, had the IDS seen the service there. */
    if (rule->names_service && rule->engine != NS_DIALECT_SURICATA)
        return true;
    for (unsigned turn = 0; turn <= rule->both_ways; turn++)
        if (port_is_in(rule->ports[0], packet->ports[turn]) &&
            port_is_in(rule->ports[1], packet->ports[!turn]))
            return true;
    return false;
}

typedef struct {
    const naive_rule *rule;
    const naive_packet *packet;
    long budget;
} run;

typedef struct {
    long at[NAIVE_BUFFERS];
} cursors;

static bool run_from(run *job, size_t index, cursors cursor);

static bool go_on(run *job, size_t index, cursors cursor, long position) {
    cursor.at[job->rule->steps.at[index].buffer] = position;
    return run_from(job, index + 1, cursor);
}

static long find(const naive_step *step, naive_span data, long from, long end) {
    const uint8_t *text = (const uint8_t *)step->text;
    int first = step->caseless && isalpha(text[0]) ? 32 : 0;
    for (long at = from; at + (long)step->length <= end; at++) {
        if ((data.bytes[at] | first) != (text[0] | first))
            continue;
        size_t same = 1;
        while (same < step->length &&
               (step->caseless ? tolower(data.bytes[at + (long)same]) == tolower(text[same])
                               : data.bytes[at + (long)same] == text[same]))
            same++;
        if (same == step->length)
            return at;
    }
    return -1;
}

static bool run_content(run *job, size_t index, cursors cursor, naive_span data, long start) {
    const naive_step *step = &job->rule->steps.at[index];
    long from = NS_MAX(start, 0), length = (long)step->length,
         end = step->depth ? NS_MIN(start + step->depth, data.length) : data.length;
    if (step->ends_buffer && !step->negated)
        from = NS_MAX(from, data.length - length);
    long first = find(step, data, from, end);
    if (step->negated) {
        if (first >= 0 && (!step->ends_buffer || first + length == data.length))
            return false;
        return job->rule->engine == NS_DIALECT_SNORT2 && !step->relative
                   ? go_on(job, index, cursor, 0)
                   : run_from(job, index + 1, cursor);
    }
    if (step->skipped)
        return first >= 0 && run_from(job, index + 1, cursor);
    for (long at = first; job->budget > 0 && at >= 0; at = find(step, data, at + 1, end))
        if (go_on(job, index, cursor, at + length))
            return true;
    return false;
}

/* Suricata tries again from one byte past the start of the last match, and Snort from its end. */
static bool run_pcre(run *job, size_t index, cursors cursor, naive_span data, long start) {
    const naive_step *step = &job->rule->steps.at[index];
    bool suricata = job->rule->engine == NS_DIALECT_SURICATA;
    size_t length = (size_t)(data.length - start), found = 0;
    for (size_t from = 0; from <= length && job->budget-- > 0;) {
        long end = oracle_match(step->code, data.bytes + start, length, from, &found);
        if (step->negated)
            return end == ORACLE_NO_MATCH && run_from(job, index + 1, cursor);
        if (end < 0)
            return false;
        if (end == 0 && !suricata)
            return run_from(job, index + 1, cursor);
        if (go_on(job, index, cursor, start + end))
            return true;
        if (!suricata && strchr(step->flags, 'A') && !strchr(step->flags, 'm'))
            return false;
        from = suricata ? found + 1 : NS_MAX((size_t)end, from + 1);
    }
    return false;
}

static bool read_number(const naive_step *step, naive_span data, long start, long *value) {
    if (start < 0 || start + step->width > data.length)
        return false;
    char text[16] = {0};
    unsigned long sum = 0;
    for (long i = 0; i < step->width; i++) {
        text[i] = (char)data.bytes[start + i];
        sum = sum << 8 | data.bytes[start + (step->little_endian ? step->width - 1 - i : i)];
    }
    *value = step->base ? strtol(text, NULL, step->base) : (long)sum;
    return true;
}

static bool compare(long left, const char *sign, long right) {
    if (*sign == '!')
        return !compare(left, sign + 1, right);
    if (*sign == '&')
        return left & right;
    return left == right ? !*sign || strchr(sign, '=')
                         : strchr(sign, left < right ? '<' : '>') != NULL;
}

static bool has_length(const naive_step *step, long length) {
    if (strchr(step->sign, '<') && strchr(step->sign, '>'))
        return length >= step->number && length <= step->second;
    return compare(length, step->sign, *step->sign ? step->second : step->number);
}

static bool run_jump(run *job, size_t index, cursors cursor, naive_span data, long start) {
    const naive_step *step = &job->rule->steps.at[index];
    long value;
    if (!read_number(step, data, start, &value))
        return false;
    value *= step->number;
    value = step->aligned ? (value + 3) / 4 * 4 : value;
    long target = (step->from_beginning ? 0 : start + step->width) + value + step->second;
    if (job->rule->engine == NS_DIALECT_SNORT3)
        target = (uint32_t)target;
    return target >= 0 && target <= data.length && go_on(job, index, cursor, target);
}

static bool run_from(run *job, size_t index, cursors cursor) {
    if (index == job->rule->steps.count)
        return true;
    const naive_step *step = &job->rule->steps.at[index];
    naive_span data = job->packet->buffers[step->buffer];
    long start = (step->relative ? cursor.at[step->buffer] : 0) + step->offset, value;
    if (data.length < 0 || job->budget-- <= 0)
        return false;
    switch (step->kind) {
    case STEP_CONTENT:
        return run_content(job, index, cursor, data, start);
    case STEP_PCRE:
        return run_pcre(job, index, cursor, data, start);
    case STEP_JUMP:
        return run_jump(job, index, cursor, data, start);
    case STEP_TEST:
        return read_number(step, data, start, &value) && compare(value, step->sign, step->number) &&
               run_from(job, index + 1, cursor);
    case STEP_DATA_AT:
        return (start < data.length) != step->negated && run_from(job, index + 1, cursor);
    case STEP_LENGTH:
        return has_length(step, data.length) && run_from(job, index + 1, cursor);
    default:
        return job->rule->engine == NS_DIALECT_SURICATA ? run_from(job, index + 1, cursor)
                                                        : go_on(job, index, cursor, 0);
    }
}

/* From after the first `before`, or the start if that is empty, up to `after` or the end. */
static naive_span between(naive_span data, const char *before, const char *after) {
    const uint8_t *start = memmem(data.bytes, (size_t)data.length, before, strlen(before));
    if (!start)
        return (naive_span){NULL, -1};
    start += strlen(before);
    long rest = data.bytes + data.length - start;
    const uint8_t *end = after ? memmem(start, (size_t)rest, after, strlen(after)) : NULL;
    return (naive_span){start, end ? end - start : rest};
}

/* To Snort 3, the payload of an HTTP message is its body. */
bool naive_options_match(const naive_rule *rule, const naive_packet *packet) {
    if (run_from(&(run){rule, packet, 20000}, 0, (cursors){{0}}))
        return true;
    if (rule->engine != NS_DIALECT_SNORT3 || strcmp(rule->protocol, "tcp") != 0 ||
        rule->names_service != rule->names_http)
        return false;
    naive_packet message = *packet;
    message.buffers[0] = between(packet->buffers[0], "\n\r\n", NULL);
    return message.buffers[0].length > 0 &&
           run_from(&(run){rule, &message, 20000}, 0, (cursors){{0}});
}

void naive_split_http(const naive_rule *rule, naive_packet *packet) {
    static const struct {
        const char *name, *before, *after;
    } parts[] = {
        {"method", "", " "},
        {"uri", " ", " "},
        {"stat_code", " ", " "},
        {"header", "\r\n", "\r\n\r\n"},
        {"body", "\r\n\r\n", NULL},
        {"cookie", "Cookie: ", "\r\n"},
        {"user_agent", "User-Agent: ", "\r\n"},
        {"host", "Host: ", "\r\n"},
    };
    for (size_t i = 1; i < NAIVE_BUFFERS && rule->buffers[i]; i++) {
        packet->buffers[i] = packet->buffers[0];
        for (size_t k = 0; k < NS_LENGTH(parts); k++)
            if (strstr(rule->buffers[i], parts[k].name))
                packet->buffers[i] = between(packet->buffers[0], parts[k].before, parts[k].after);
    }
}
