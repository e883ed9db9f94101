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

ns_layer ns_peel_link(ns_decoder *decoder, int link_type) {
    if (link_type == LINK_PPI) {
        if (ns_remaining(decoder) < 8 || ns_remaining(decoder) < ns_little16(decoder->at + 2))
            return NS_LAYER_SHORT;
        if (ns_little16(decoder->at + 2) < 8)
            return NS_LAYER_UNKNOWN;
        link_type = (int)ns_little32(decoder->at + 4);
        decoder->at += ns_little16(decoder->at + 2);
    }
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
    default:
        return NS_LAYER_UNKNOWN;
    }
}
