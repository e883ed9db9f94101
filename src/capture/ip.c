/* IPv4, IPv6 and the transport protocols on them. */
#include <netinet/icmp6.h>
#include <netinet/in.h>
#include <netinet/ip_icmp.h>
#include <string.h>

#include "base/random.h"
#include "capture/layers.h"

enum { SCTP_DATA = 0, SCTP_INTERLEAVED_DATA = 64 };

typedef struct {
    uint8_t protocol;
    uint64_t source, target; /* the addresses, folded */
    bool later_fragment;
} datagram;

static inline uint64_t hash_flow(const datagram *ip, const uint8_t ports[4]) {
    return ns_mix(ip->source ^ (uint64_t)ns_big16(ports) << 48) +
           ns_mix(ip->target ^ (uint64_t)ns_big16(ports + 2) << 48) + ip->protocol;
}

static inline uint64_t hash_hosts(const datagram *ip) {
    return ns_mix(ip->source) + ns_mix(ip->target);
}

static inline void note_ipv4_fields(uint8_t *fields, const uint8_t *ip) {
    fields[NS_FIELD_IP_BITS] = (uint8_t)((ip[6] & (NS_IP_RESERVED | NS_IP_DONT_FRAGMENT)) |
                                         ((ip[0] & 15) > 5 ? NS_IP_HAS_OPTIONS : 0));
    memcpy(fields + NS_FIELD_SOURCE, ip + 12, 8);
    fields[NS_FIELD_TTL] = ip[8];
    fields[NS_FIELD_IP_ID] = ip[5];
}

static void note_ipv6_fields(uint8_t *fields, const uint8_t *ip) {
    fields[NS_FIELD_IP_BITS] = NS_IP_V6;
    memcpy(fields + NS_FIELD_SOURCE, ip + 8, 4);
    memcpy(fields + NS_FIELD_TARGET, ip + 24, 4);
    fields[NS_FIELD_TTL] = ip[7];
}

static void note_transport_fields(uint8_t *fields, const uint8_t *header, size_t length) {
    uint8_t protocol = fields[NS_FIELD_PROTOCOL];
    if (length < 8)
        return;
    memcpy(fields + NS_FIELD_SECOND_WORD, header + 4, 4);
    if (protocol == IPPROTO_TCP && length > 13)
        fields[NS_FIELD_FLAGS_OR_TYPE] = header[13];
    else if (protocol == IPPROTO_ICMP || protocol == IPPROTO_ICMPV6)
        memcpy(fields + NS_FIELD_FLAGS_OR_TYPE, header, 2);
}

/* An inner header takes the place of the outer. */
static void enter_datagram(ns_decoder *decoder, const datagram *ip, const uint8_t *header) {
    ns_frame *frame = decoder->frame;
    frame->ip_offset = (uint32_t)(header - frame->bytes);
    frame->hosts = hash_hosts(ip);
    frame->knows = NS_KNOWS_HOSTS;
    memset(frame->payload.header, 0, sizeof frame->payload.header);
}

static ns_layer peel_tcp(ns_decoder *decoder) {
    if (ns_remaining(decoder) < 20)
        return NS_LAYER_SHORT;
    size_t header = (size_t)(decoder->at[12] >> 4) * 4;
    return header < 20 ? NS_LAYER_UNKNOWN : ns_skip(decoder, header, NS_LAYER_PAYLOAD);
}

static ns_layer peel_udp(ns_decoder *decoder) {
    const uint8_t *header = decoder->at;
    if (ns_skip(decoder, 8, NS_LAYER_PAYLOAD) == NS_LAYER_SHORT)
        return NS_LAYER_SHORT;
    /* Suricata ends the payload where UDP says, not where IP does. */
    decoder->ambiguous |= ns_big16(header + 4) != 8 + ns_remaining(decoder);
    return ns_enter_udp_tunnel(decoder, ns_big16(header), ns_big16(header + 2));
}

/* The engines agree on where the payload starts only in an echo of the IP version's own ICMP. */
static ns_layer peel_icmp(ns_decoder *decoder, uint8_t protocol) {
    if (ns_remaining(decoder) < 8)
        return NS_LAYER_SHORT;
    uint8_t type = decoder->at[0];
    decoder->ambiguous |=
        decoder->frame->payload.header[NS_FIELD_IP_BITS] & NS_IP_V6
            ? protocol != IPPROTO_ICMPV6 || (type != ICMP6_ECHO_REQUEST && type != ICMP6_ECHO_REPLY)
            : protocol != IPPROTO_ICMP || (type != ICMP_ECHO && type != ICMP_ECHOREPLY);
    return ns_skip(decoder, 8, NS_LAYER_PAYLOAD);
}

/* The payload runs from the first user data to the end of the last. Snort starts it at the SCTP
 * header, and Suricata at the first chunk or at its data, depending on the release. */
static ns_layer peel_sctp(ns_decoder *decoder) {
    decoder->ambiguous = true;
    if (ns_skip(decoder, 12, NS_LAYER_PAYLOAD) == NS_LAYER_SHORT)
        return NS_LAYER_SHORT;
    const uint8_t *first = NULL, *last = decoder->end;
    while (ns_remaining(decoder) >= 4) {
        const uint8_t *chunk = decoder->at;
        size_t length = ns_big16(chunk + 2), left = ns_remaining(decoder);
        size_t header = chunk[0] == SCTP_DATA ? 16 : chunk[0] == SCTP_INTERLEAVED_DATA ? 20 : 4;
        if (length < header)
            return NS_LAYER_UNKNOWN;
        if (header > 4 && left >= header) {
            first = first ? first : chunk + header;
            last = chunk + NS_MIN(length, left);
        }
        decoder->at += NS_MIN((length + 3) & ~(size_t)3, left);
    }
    decoder->at = first ? first : last;
    decoder->end = last;
    return NS_LAYER_PAYLOAD;
}

static ns_layer peel_other_transport(ns_decoder *decoder, uint8_t protocol) {
    switch (protocol) {
    case IPPROTO_ICMP:
    case IPPROTO_ICMPV6:
        return peel_icmp(decoder, protocol);
    case IPPROTO_SCTP:
        return peel_sctp(decoder);
    case IPPROTO_GRE:
        ns_note_outer_payload(decoder, protocol);
        return NS_LAYER_GRE;
    case IPPROTO_MPLS:
        ns_note_outer_payload(decoder, protocol);
        return NS_LAYER_MPLS;
    case IPPROTO_IPIP:
    case IPPROTO_IPV6:
        ns_note_outer_payload(decoder, protocol);
        decoder->frame->tunnelled = true;
        return NS_LAYER_IP;
    default:
        return NS_LAYER_UNKNOWN;
    }
}

static inline ns_layer peel_transport(ns_decoder *decoder, const datagram *ip) {
    uint8_t *ports = decoder->frame->payload.header, protocol = ip->protocol;
    bool has_ports = protocol == IPPROTO_TCP || protocol == IPPROTO_UDP || protocol == IPPROTO_SCTP;
    ports[0] = protocol;
    if (has_ports && !ip->later_fragment && ns_remaining(decoder) >= 4)
        memcpy(ports + 1, decoder->at, 4);
    decoder->frame->flow = hash_flow(ip, ports + 1);
    if (ip->later_fragment) {
        decoder->frame->knows = NS_KNOWS_NOTHING;
        return NS_LAYER_PAYLOAD;
    }
    if (!has_ports || ns_remaining(decoder) >= 4)
        decoder->frame->knows = NS_KNOWS_FLOW;
    note_transport_fields(decoder->frame->payload.header, decoder->at, ns_remaining(decoder));
    return protocol == IPPROTO_TCP   ? peel_tcp(decoder)
           : protocol == IPPROTO_UDP ? peel_udp(decoder)
                                     : peel_other_transport(decoder, protocol);
}

/* Cuts off what follows the datagram, such as Ethernet padding. */
static void bound(ns_decoder *decoder, size_t length) {
    decoder->end_is_known = true;
    if (length > ns_remaining(decoder))
        decoder->incomplete = true;
    else
        decoder->end = decoder->at + length;
}

static bool is_extension(uint8_t protocol, bool ipv6) {
    return protocol == IPPROTO_AH ||
           (ipv6 && (protocol == IPPROTO_HOPOPTS || protocol == IPPROTO_ROUTING ||
                     protocol == IPPROTO_FRAGMENT || protocol == IPPROTO_DSTOPTS));
}

static bool skip_extensions(ns_decoder *decoder, datagram *ip, bool ipv6) {
    if (is_extension(ip->protocol, ipv6))
        ns_note_outer_payload(decoder, ip->protocol);
    while (is_extension(ip->protocol, ipv6) && !ip->later_fragment) {
        if (ns_remaining(decoder) < 8)
            return false;
        const uint8_t *header = decoder->at;
        size_t length = ip->protocol == IPPROTO_AH ? (header[1] + 2u) * 4 : (header[1] + 1u) * 8;
        if (ip->protocol == IPPROTO_FRAGMENT) {
            length = 8;
            decoder->fragment = true;
            ip->later_fragment = ns_big16(header + 2) >> 3 != 0;
        }
        if (ns_remaining(decoder) < length)
            return false;
        ip->protocol = header[0];
        decoder->at += length;
    }
    return true;
}

/* What the general decoder does for these frames, with few branches to mispredict. */
bool ns_decode_usual(ns_frame *frame) {
    enum { ETHERNET = 14, IP = 20, TCP = 20, UDP = 8 };
    if (frame->link_type != NS_LINK_ETHERNET || frame->length < ETHERNET + IP + TCP)
        return false;
    const uint8_t *ip = frame->bytes + ETHERNET, *transport = ip + IP;
    uint32_t total = ns_big16(ip + 2), tcp = ip[9] == IPPROTO_TCP, udp = ip[9] == IPPROTO_UDP;
    uint32_t header = tcp * (transport[12] >> 4) * 4 + udp * UDP;
    if (ns_big32(ip - 2) >> 8 != 0x080045 || (ns_big16(ip + 6) & 0x3fff) != 0 ||
        header < UDP + tcp * (TCP - UDP) || total < IP + header ||
        total > frame->length - ETHERNET ||
        (udp && (ns_big16(transport + 4) != total - IP ||
                 ns_is_tunnel_port(ns_big16(transport), ns_big16(transport + 2)))))
        return false;
    datagram ends = {ip[9], ns_big32(ip + 12), ns_big32(ip + 16), false};
    frame->flow = hash_flow(&ends, transport);
    frame->hosts = hash_hosts(&ends);
    frame->knows = NS_KNOWS_FLOW;
    frame->ip_offset = ETHERNET;
    frame->payload.bytes = transport + header;
    frame->payload.length = total - IP - header;
    uint8_t *fields = frame->payload.header;
    fields[NS_FIELD_PROTOCOL] = ip[9];
    memcpy(fields + NS_FIELD_SOURCE_PORT, transport, 4);
    fields[NS_FIELD_FLAGS_OR_TYPE] = (uint8_t)(tcp * transport[13]);
    fields[NS_FIELD_ICMP_CODE] = 0;
    note_ipv4_fields(fields, ip);
    ns_note_payload_length(&frame->payload);
    memcpy(fields + NS_FIELD_SECOND_WORD, transport + 4, 4);
    frame->kind = total > IP + header ? NS_FRAME_PAYLOAD : NS_FRAME_EMPTY;
    return true;
}

ns_layer ns_peel_ipv4(ns_decoder *decoder) {
    if (ns_remaining(decoder) < 20)
        return NS_LAYER_SHORT;
    const uint8_t *header = decoder->at;
    size_t header_bytes = (size_t)(header[0] & 15) * 4, total = ns_big16(header + 2);
    if (header[0] >> 4 != 4 || header_bytes < 20 || (total != 0 && total < header_bytes))
        return NS_LAYER_UNKNOWN;
    if (total != 0) /* segmentation offload leaves zero */
        bound(decoder, total);
    unsigned fragment = ns_big16(header + 6);
    decoder->fragment |= (fragment & 0x3fff) != 0;
    datagram ip = {header[9], ns_big32(header + 12), ns_big32(header + 16),
                   (fragment & 0x1fff) != 0};
    enter_datagram(decoder, &ip, header);
    note_ipv4_fields(decoder->frame->payload.header, header);
    if (ns_remaining(decoder) < header_bytes)
        return NS_LAYER_SHORT;
    decoder->at += header_bytes;
    if (ip.protocol == IPPROTO_AH && !skip_extensions(decoder, &ip, false))
        return NS_LAYER_SHORT;
    return peel_transport(decoder, &ip);
}

static uint64_t fold_address(const uint8_t *address) {
    uint64_t high = (uint64_t)ns_big32(address) << 32 | ns_big32(address + 4);
    return ns_mix(high) ^ ((uint64_t)ns_big32(address + 8) << 32 | ns_big32(address + 12));
}

ns_layer ns_peel_ipv6(ns_decoder *decoder) {
    if (ns_remaining(decoder) < 40)
        return NS_LAYER_SHORT;
    const uint8_t *header = decoder->at;
    if (header[0] >> 4 != 6)
        return NS_LAYER_UNKNOWN;
    decoder->at += 40;
    if (ns_big16(header + 4) != 0) /* offload and jumbograms leave zero */
        bound(decoder, ns_big16(header + 4));
    datagram ip = {header[6], fold_address(header + 8), fold_address(header + 24), false};
    enter_datagram(decoder, &ip, header);
    note_ipv6_fields(decoder->frame->payload.header, header);
    return skip_extensions(decoder, &ip, true) ? peel_transport(decoder, &ip) : NS_LAYER_SHORT;
}
