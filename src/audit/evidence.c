#include "audit/evidence.h"

#include <netinet/in.h>
#include <string.h>

#include "capture/bytes.h"

enum { TCP_FIN = 1, TCP_SYN = 2, TCP_RST = 4 };

/* Snort logs ports for TCP and UDP only, and has no names for most other protocols. Those
 * therefore count as one flow between two hosts, with protocol 0. */
typedef struct {
    ns_endpoint_pair ends;
    uint16_t protocol;
} flow_key;

typedef struct {
    ns_interner flows;
    ns_flow_evidence *evidence; /* by flow */
    ns_interner passed;         /* hashes of the frames of those flows */
} search;

static flow_key make_key(uint8_t protocol, ns_endpoint source, ns_endpoint target) {
    if (protocol != IPPROTO_TCP && protocol != IPPROTO_UDP)
        source.port = target.port = protocol = 0;
    return (flow_key){ns_pair_endpoints(&source, &target), protocol};
}

static flow_key key_of_alert(const ns_alert *alert, uint8_t unnamed_protocol) {
    bool unnamed = !*alert->protocol && (alert->source.port || alert->target.port);
    uint8_t protocol = strcmp(alert->protocol, "tcp") == 0   ? IPPROTO_TCP
                       : strcmp(alert->protocol, "udp") == 0 ? IPPROTO_UDP
                       : unnamed                             ? unnamed_protocol
                                                             : 0;
    return make_key(protocol, alert->source, alert->target);
}

static flow_key key_of_frame(const ns_frame *frame) {
    const uint8_t *ip = frame->bytes + frame->ip_offset, *fields = frame->payload.header;
    ns_endpoint ends[2];
    for (size_t i = 0; i < 2; i++) {
        ends[i] =
            (ns_endpoint){{[10] = 0xff, 0xff}, ns_big16(fields + NS_FIELD_SOURCE_PORT + 2 * i)};
        if (fields[NS_FIELD_IP_BITS] & NS_IP_V6)
            memcpy(ends[i].address, ip + 8 + 16 * i, 16);
        else
            memcpy(ends[i].address + 12, ip + 12 + 4 * i, 4);
    }
    return make_key(fields[NS_FIELD_PROTOCOL], ends[0], ends[1]);
}

static void weigh(ns_flow_evidence *flow, const ns_frame *frame, bool passed) {
    const uint8_t *fields = frame->payload.header;
    unsigned flags = fields[NS_FIELD_PROTOCOL] == IPPROTO_TCP ? fields[NS_FIELD_FLAGS_OR_TYPE] : 0;
    double time = (double)frame->seconds + frame->nanoseconds * 1e-9;
    if (!passed && flow->frames == flow->passed)
        flow->first_missing_time = time;
    flow->frames++;
    flow->passed += passed;
    if (passed && !(flags & (TCP_FIN | TCP_SYN | TCP_RST)) && flow->passed_data++ == 0)
        flow->first_passed_time = time;
    if (passed)
        return;
    flow->missing_syns += (flags & TCP_SYN) != 0;
    ++*(frame->payload.length > 0 ? &flow->missing_payloads : &flow->missing_empty);
    flow->missing_late += flow->passed_data > 0;
}

static void see_frame(search *found, const ns_frame *frame, bool filtered) {
    if (frame->knows != NS_KNOWS_FLOW)
        return;
    flow_key key = key_of_frame(frame);
    uint32_t flow = ns_interner_find(&found->flows, &key, sizeof key);
    if (flow == NS_NOT_INTERNED)
        return;
    uint64_t hash = ns_hash(frame->bytes, frame->length);
    if (filtered)
        ns_intern(&found->passed, &hash, sizeof hash);
    else
        weigh(&found->evidence[flow], frame,
              ns_interner_find(&found->passed, &hash, sizeof hash) != NS_NOT_INTERNED);
}

/* An alert on a UDP tunnel can name the outer flow or the inner. */
static bool read_capture(search *found, ns_capture *capture, bool filtered, ns_error *error) {
    ns_frame frame;
    int status;
    while ((status = ns_capture_next(capture, &frame, error)) > 0) {
        see_frame(found, &frame, filtered);
        uint32_t outer_offset = frame.ip_offset;
        if (frame.closed_tunnel)
            ns_frame_decode(&frame, true);
        if (frame.ip_offset != outer_offset)
            see_frame(found, &frame, filtered);
    }
    return status == 0;
}

ns_flow_evidence *ns_gather_evidence(const ns_comparison *comparison, ns_capture *whole,
                                     ns_capture *filtered, ns_error *error) {
    static const uint8_t guesses[] = {IPPROTO_TCP, IPPROTO_UDP};
    size_t count = comparison->alerts.count;
    const ns_alert_tally *alerts = comparison->alerts.at;
    search found = {0};
    uint32_t *flow_of = NS_NEW(uint32_t, 2 * count);
    for (size_t i = 0; i < 2 * count; i++) {
        flow_key key = key_of_alert(&alerts[i / 2].first, guesses[i % 2]);
        bool lost = alerts[i / 2].filtered < alerts[i / 2].whole;
        flow_of[i] = lost ? ns_intern(&found.flows, &key, sizeof key) : NS_NOT_INTERNED;
    }
    found.evidence = NS_NEW(ns_flow_evidence, found.flows.keys.count);

    bool ok =
        read_capture(&found, filtered, true, error) && read_capture(&found, whole, false, error);
    ns_flow_evidence *by_alert = ok ? NS_NEW(ns_flow_evidence, count) : NULL;
    for (size_t i = 0; ok && i < 2 * count; i++)
        if (flow_of[i] != NS_NOT_INTERNED && by_alert[i / 2].frames == 0)
            by_alert[i / 2] = found.evidence[flow_of[i]];
    free(flow_of);
    free(found.evidence);
    ns_interner_free(&found.flows);
    ns_interner_free(&found.passed);
    return by_alert;
}
