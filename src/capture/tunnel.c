/* Layers that carry another packet. */
#include "capture/layers.h"

enum { VXLAN_HAS_NETWORK = 0x08, GTP_USER_DATA = 0xff };

enum {
    GRE_CHECKSUM = 0x8000,
    GRE_ROUTING = 0x4000,
    GRE_KEY = 0x2000,
    GRE_SEQUENCE = 0x1000,
    GRE_ACKNOWLEDGEMENT = 0x0080,
    GRE_VERSION = 0x0007,
};

/* MPLS does not say what it carries. A pseudowire's control word starts with four zero bits. */
static ns_layer peel_mpls(ns_decoder *decoder) {
    if (ns_remaining(decoder) < 5)
        return NS_LAYER_SHORT;
    bool bottom = decoder->at[2] & 1;
    decoder->at += 4;
    if (!bottom)
        return NS_LAYER_MPLS;
    return decoder->at[0] >> 4 == 0 ? ns_skip(decoder, 4, NS_LAYER_ETHERNET) : NS_LAYER_IP;
}

static ns_layer peel_ppp(ns_decoder *decoder) {
    if (ns_remaining(decoder) >= 2 && ns_big16(decoder->at) == 0xff03)
        decoder->at += 2;
    if (ns_remaining(decoder) < 2)
        return NS_LAYER_SHORT;
    bool compressed = decoder->at[0] & 1;
    unsigned protocol = compressed ? decoder->at[0] : ns_big16(decoder->at);
    decoder->at += compressed ? 1 : 2;
    return protocol == 0x21                         ? NS_LAYER_IPV4
           : protocol == 0x57                       ? NS_LAYER_IPV6
           : protocol == 0x281 || protocol == 0x283 ? NS_LAYER_MPLS
                                                    : NS_LAYER_UNKNOWN;
}

/* Mirrored frames: type I has no header and no sequence number, and type III an optional tail. */
static ns_layer peel_erspan(ns_decoder *decoder, bool type_3, unsigned gre_flags) {
    if (!type_3)
        return ns_skip(decoder, gre_flags & GRE_SEQUENCE ? 8 : 0, NS_LAYER_ETHERNET);
    if (ns_remaining(decoder) < 12)
        return NS_LAYER_SHORT;
    bool ethernet = (decoder->at[10] & 0x7c) == 0;
    return ns_skip(decoder, decoder->at[11] & 1 ? 20 : 12,
                   ethernet ? NS_LAYER_ETHERNET : NS_LAYER_UNKNOWN);
}

static ns_layer peel_gre(ns_decoder *decoder) {
    if (ns_remaining(decoder) < 4)
        return NS_LAYER_SHORT;
    unsigned flags = ns_big16(decoder->at), type = ns_big16(decoder->at + 2);
    unsigned version = flags & GRE_VERSION;
    if (flags & GRE_ROUTING || version > 1)
        return NS_LAYER_UNKNOWN;
    unsigned fields = GRE_CHECKSUM | GRE_KEY | GRE_SEQUENCE | (version ? GRE_ACKNOWLEDGEMENT : 0);
    size_t header = 4 + 4 * (size_t)__builtin_popcount(flags & fields);
    if (ns_remaining(decoder) < header)
        return NS_LAYER_SHORT;
    decoder->at += header;
    if (type == 0x88be || type == 0x22eb)
        return peel_erspan(decoder, type == 0x22eb, flags);
    return type == 0x6558   ? NS_LAYER_ETHERNET
           : type == 0x880b ? NS_LAYER_PPP
                            : ns_layer_of_ethertype(type);
}

static ns_layer peel_gtp(ns_decoder *decoder) {
    unsigned flags = decoder->at[0];
    if (ns_skip(decoder, flags & 7 ? 12 : 8, NS_LAYER_IP) == NS_LAYER_SHORT)
        return NS_LAYER_SHORT;
    /* The last byte of each header says whether an extension follows. */
    while (flags & 4 && decoder->at[-1] != 0) {
        if (ns_remaining(decoder) < 4 || ns_remaining(decoder) < decoder->at[0] * (size_t)4)
            return NS_LAYER_SHORT;
        if (decoder->at[0] == 0)
            return NS_LAYER_UNKNOWN;
        decoder->at += decoder->at[0] * (size_t)4;
    }
    return NS_LAYER_IP;
}

ns_layer ns_udp_tunnel(const ns_decoder *decoder, unsigned source_port, unsigned target_port) {
    const uint8_t *header = decoder->at;
    if (target_port == NS_VXLAN_PORT && ns_remaining(decoder) >= 8 && header[0] & VXLAN_HAS_NETWORK)
        return NS_LAYER_VXLAN;
    if ((source_port == NS_GTP_PORT || target_port == NS_GTP_PORT) && ns_remaining(decoder) >= 8 &&
        header[0] >> 4 == 3 && header[1] == GTP_USER_DATA)
        return NS_LAYER_GTP;
    return NS_LAYER_PAYLOAD;
}

ns_layer ns_peel_tunnel(ns_decoder *decoder, ns_layer layer) {
    if (layer == NS_LAYER_PPP) /* also a link layer; the layer that carried it has said so */
        return peel_ppp(decoder);
    decoder->frame->tunnelled = true;
    switch (layer) {
    case NS_LAYER_MPLS:
        return peel_mpls(decoder);
    case NS_LAYER_PPPOE:
        return ns_skip(decoder, 6, NS_LAYER_PPP);
    case NS_LAYER_GRE:
        return peel_gre(decoder);
    case NS_LAYER_VXLAN:
        return ns_skip(decoder, 8, NS_LAYER_ETHERNET);
    default:
        return peel_gtp(decoder);
    }
}
