/* GTP, Teredo, VXLAN and Geneve. Whatever is on their ports is unchecked unless it is opened. */
#include <netinet/in.h>

#include "capture/layers.h"

enum { VXLAN_HAS_NETWORK = 0x08, GENEVE_ETHERNET = 0x6558 };
enum { GTP_NOT_PRIME = 0x10, GTP_HAS_EXTENSION = 4, GTP_HAS_FIELDS = 7, GTP_USER_DATA = 0xff };
enum { TEREDO_ORIGIN = 0, TEREDO_AUTHENTICATION = 1 };

const uint16_t ns_stock_tunnel_ports[NS_STOCK_TUNNEL_PORTS] = {
    NS_GTP_PORT, NS_OLD_GTP_PORT, NS_TEREDO_PORT, NS_VXLAN_PORT, NS_GENEVE_PORT};

static ns_layer peel_gtp(ns_decoder *decoder) {
    unsigned flags = decoder->at[0];
    if (flags >> 5 == 0)
        return ns_skip(decoder, 20, NS_LAYER_IP);
    if (!(flags & GTP_HAS_FIELDS))
        return ns_skip(decoder, 8, NS_LAYER_IP);
    if (ns_skip(decoder, 12, NS_LAYER_IP) == NS_LAYER_SHORT)
        return NS_LAYER_SHORT;
    /* The last byte of each header says whether an extension follows. Snort believes it even
     * without the flag. */
    decoder->ambiguous |= !(flags & GTP_HAS_EXTENSION) && decoder->at[-1] != 0;
    while (flags & GTP_HAS_EXTENSION && decoder->at[-1] != 0) {
        if (ns_remaining(decoder) < 4 || ns_remaining(decoder) < decoder->at[0] * (size_t)4)
            return NS_LAYER_SHORT;
        if (decoder->at[0] == 0)
            return NS_LAYER_UNKNOWN;
        decoder->at += decoder->at[0] * (size_t)4;
    }
    return NS_LAYER_IP;
}

/* What comes before the IPv6 header; it may be more than there is. */
static size_t teredo_header_bytes(const uint8_t *header, size_t length) {
    size_t bytes = ns_big16(header) == TEREDO_AUTHENTICATION ? 13u + header[2] + header[3] : 0;
    return bytes + (bytes + 2 <= length && ns_big16(header + bytes) == TEREDO_ORIGIN ? 8 : 0);
}

static bool starts_tunnel(const ns_decoder *decoder, ns_layer tunnel) {
    const uint8_t *header = decoder->at;
    size_t length = ns_remaining(decoder);
    if (length < 8)
        return false;
    switch (tunnel) {
    case NS_LAYER_VXLAN:
        return header[0] & VXLAN_HAS_NETWORK;
    case NS_LAYER_GENEVE:
        return header[0] >> 6 == 0;
    case NS_LAYER_GTP:
        return header[0] >> 6 == 0 && header[0] & GTP_NOT_PRIME && header[1] == GTP_USER_DATA;
    case NS_LAYER_TEREDO: {
        size_t inner = teredo_header_bytes(header, length);
        return inner < length && header[inner] >> 4 == 6;
    }
    default:
        return false;
    }
}

ns_layer ns_enter_udp_tunnel(ns_decoder *decoder, unsigned source_port, unsigned target_port) {
    if (!ns_is_tunnel_port(source_port, target_port))
        return NS_LAYER_PAYLOAD;
    ns_layer tunnel = ns_tunnel_of_port(target_port), other = ns_tunnel_of_port(source_port);
    if (!starts_tunnel(decoder, tunnel))
        tunnel = other;
    else if (other != tunnel &&
             other != NS_LAYER_PAYLOAD) /* the engines would choose differently */
        decoder->ambiguous = true;
    if (!decoder->open_udp_tunnels || !starts_tunnel(decoder, tunnel)) {
        decoder->frame->closed_tunnel = decoder->ambiguous = true;
        return NS_LAYER_PAYLOAD;
    }
    ns_note_outer_payload(decoder, IPPROTO_UDP);
    return tunnel;
}

ns_layer ns_peel_udp_tunnel(ns_decoder *decoder, ns_layer layer) {
    const uint8_t *header = decoder->at;
    switch (layer) {
    case NS_LAYER_VXLAN:
        return ns_skip(decoder, 8, NS_LAYER_ETHERNET);
    case NS_LAYER_GENEVE: {
        unsigned type = ns_big16(header + 2);
        return ns_skip(decoder, 8 + header[0] * (size_t)4,
                       type == GENEVE_ETHERNET ? NS_LAYER_ETHERNET : ns_layer_of_ethertype(type));
    }
    case NS_LAYER_TEREDO:
        return ns_skip(decoder, teredo_header_bytes(header, ns_remaining(decoder)), NS_LAYER_IPV6);
    default:
        return peel_gtp(decoder);
    }
}
