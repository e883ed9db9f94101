/* Layers that carry another packet. */
#include "capture/layers.h"

enum {
    GRE_CHECKSUM = 0x8000,
    GRE_ROUTING = 0x4000,
    GRE_KEY = 0x2000,
    GRE_SEQUENCE = 0x1000,
    GRE_ACKNOWLEDGEMENT = 0x0080,
    GRE_VERSION = 0x0007,
};

/* Snort expects some Ethernet frames at another offset than their standards do. That matters if
 * it finds a type there that can lead to IP: one of ours, SNAP, or one that only it decodes. */
static void doubt_ethernet_at(ns_decoder *decoder, size_t offset) {
    static const uint16_t others[] = {0x22eb, 0x6558, 0x880b, 0x8863,
                                      0x88be, 0x8903, 0x8909, 0x9200};
    if (ns_remaining(decoder) < offset + 15)
        return;
    unsigned type = ns_big16(decoder->at + offset + 12);
    decoder->ambiguous |= ns_layer_of_ethertype(type) != NS_LAYER_UNKNOWN ||
                          (type < 0x600 && decoder->at[offset + 14] == 0xaa);
    for (size_t i = 0; i < NS_LENGTH(others); i++)
        decoder->ambiguous |= type == others[i];
}

/* MPLS does not say what it carries. A pseudowire's control word starts with four zero bits. */
static ns_layer peel_mpls(ns_decoder *decoder) {
    if (ns_remaining(decoder) < 5)
        return NS_LAYER_SHORT;
    bool bottom = decoder->at[2] & 1;
    decoder->at += 4;
    if (!bottom)
        return NS_LAYER_MPLS;
    if (decoder->at[0] >> 4 != 0)
        return NS_LAYER_IP;
    doubt_ethernet_at(decoder, 0);
    return ns_skip(decoder, 4, NS_LAYER_ETHERNET);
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
    if (!type_3 && !(gre_flags & GRE_SEQUENCE))
        doubt_ethernet_at(decoder, 8);
    if (!type_3)
        return ns_skip(decoder, gre_flags & GRE_SEQUENCE ? 8 : 0, NS_LAYER_ETHERNET);
    if (ns_remaining(decoder) < 12)
        return NS_LAYER_SHORT;
    if (!(decoder->at[11] & 1))
        doubt_ethernet_at(decoder, 20);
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
    default:
        return ns_peel_udp_tunnel(decoder, layer);
    }
}
