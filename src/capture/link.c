/* The outermost header, which the capture's link type selects. */
#include "capture/layers.h"

enum {
    LINK_NULL = 0,
    LINK_PPP = 9,
    LINK_OLD_RAW = 12,
    LINK_OPENBSD_RAW = 14,
    LINK_PPP_HDLC = 50,
    LINK_PPPOE = 51,
    LINK_RAW = 101,
    LINK_CISCO_HDLC = 104,
    LINK_LOOP = 108,
    LINK_LINUX_COOKED = 113,
    LINK_PPI = 192,
    LINK_MPLS = 219,
    LINK_IPV4 = 228,
    LINK_IPV6 = 229,
    LINK_NETFILTER_LOG = 239,
    LINK_LINUX_COOKED_2 = 276,
};

/* The address family is in the capturing host's byte order, and IPv6 has one for each system. */
static ns_layer peel_loopback(ns_decoder *decoder) {
    if (ns_remaining(decoder) < 4)
        return NS_LAYER_SHORT;
    uint32_t family = NS_MIN(ns_big32(decoder->at), ns_little32(decoder->at));
    bool ipv6 = family == 10 || family == 23 || family == 24 || family == 28 || family == 30;
    return ns_skip(decoder, 4,
                   family == 2 ? NS_LAYER_IPV4
                   : ipv6      ? NS_LAYER_IPV6
                               : NS_LAYER_UNKNOWN);
}

static ns_layer peel_serial(ns_decoder *decoder) {
    bool cisco = ns_remaining(decoder) > 0 && (decoder->at[0] & 0x7f) == 0x0f;
    return cisco ? ns_skip_typed(decoder, 4, 2) : NS_LAYER_PPP;
}

/* A list of attributes, one of which is the packet. Their lengths and types are in the capturing
 * host's byte order, which shows in the first type, a small number. */
static ns_layer peel_netfilter_log(ns_decoder *decoder) {
    enum { FAMILY_IPV4 = 2, FAMILY_IPV6 = 10, PACKET_ATTRIBUTE = 9 };
    if (ns_remaining(decoder) < 8)
        return NS_LAYER_SHORT;
    uint8_t family = decoder->at[0];
    if ((family != FAMILY_IPV4 && family != FAMILY_IPV6) || decoder->at[1] != 0)
        return NS_LAYER_UNKNOWN;
    bool big_endian = ns_big16(decoder->at + 6) < ns_little16(decoder->at + 6);
    for (decoder->at += 4; ns_remaining(decoder) >= 4;) {
        size_t length = ns_load16(decoder->at, big_endian);
        if (length < 4)
            return NS_LAYER_UNKNOWN;
        if (ns_load16(decoder->at + 2, big_endian) == PACKET_ATTRIBUTE) {
            decoder->end = decoder->at + NS_MIN(length, ns_remaining(decoder));
            return ns_skip(decoder, 4, family == FAMILY_IPV4 ? NS_LAYER_IPV4 : NS_LAYER_IPV6);
        }
        decoder->at += NS_MIN((length + 3) & ~(size_t)3, ns_remaining(decoder));
    }
    return NS_LAYER_SHORT;
}

/* A header that it can read gives NS_LAYER_UNKNOWN only when there are bytes to judge by. */
static ns_layer peel_plain_link(ns_decoder *decoder, int link_type) {
    switch (link_type) {
    case NS_LINK_ETHERNET:
        return NS_LAYER_ETHERNET;
    case LINK_NULL:
    case LINK_LOOP:
        return peel_loopback(decoder);
    case LINK_PPP:
    case LINK_PPP_HDLC:
        return peel_serial(decoder);
    case LINK_PPPOE:
        return NS_LAYER_PPPOE;
    case LINK_MPLS:
        return NS_LAYER_MPLS;
    case LINK_RAW:
    case LINK_OLD_RAW:
    case LINK_OPENBSD_RAW:
    case LINK_IPV4:
    case LINK_IPV6:
        return NS_LAYER_IP;
    case LINK_CISCO_HDLC:
        return ns_skip_typed(decoder, 4, 2);
    case LINK_LINUX_COOKED:
        return ns_skip_typed(decoder, 16, 14);
    case LINK_LINUX_COOKED_2:
        return ns_skip_typed(decoder, 20, 0);
    case LINK_NETFILTER_LOG:
        return peel_netfilter_log(decoder);
    default:
        return NS_LAYER_UNKNOWN;
    }
}

ns_layer ns_peel_link(ns_decoder *decoder, int link_type) {
    if (link_type == LINK_PPI) {
        if (ns_remaining(decoder) < 8 || ns_remaining(decoder) < ns_little16(decoder->at + 2))
            return NS_LAYER_SHORT;
        if (ns_little16(decoder->at + 2) < 8)
            return NS_LAYER_UNKNOWN;
        link_type = (int)ns_little32(decoder->at + 4);
        decoder->at += ns_little16(decoder->at + 2);
    }
    return peel_plain_link(decoder, link_type);
}

int ns_unreadable_link_type(const ns_frame *frame) {
    int link_type = frame->link_type;
    if (link_type == LINK_PPI)
        link_type =
            frame->length < 8 ? NS_LINK_ETHERNET : (int)(ns_little32(frame->bytes + 4) & 0xffff);
    ns_decoder empty = {.at = frame->bytes, .end = frame->bytes};
    return peel_plain_link(&empty, link_type) == NS_LAYER_UNKNOWN ? link_type : -1;
}
