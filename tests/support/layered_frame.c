#include "support/layered_frame.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"

/* A header is hex, with fields that depend on what it carries: EEEE its EtherType, PP its IP
 * protocol, QQQQ its PPP protocol, UUUU its UDP port, LLLL its length plus `length_bias`, and
 * RRRR the same with the low byte first. */
typedef struct {
    const char *name, *header;
    int link_type, length_bias;
    unsigned ethertype, protocol, ppp, port;
    size_t padding;
} layer;

#define MACS "02aabbccfe02 02aabbccfe01 "
#define IP4_ADDRESSES " 0000 c0000201 c0000202"
#define IP6_ADDRESSES " 40 20010db8000000000000000000000001 20010db8000000000000000000000002"
#define IP4 .ethertype = 0x0800, .protocol = 4, .ppp = 0x21
#define IP6 .ethertype = 0x86dd, .protocol = 41, .ppp = 0x57

static const layer known_layers[] = {
    {"eth", MACS "EEEE", .link_type = 1, .ethertype = 0x6558},
    {"eth-padded", MACS "EEEE", .link_type = 1, .ethertype = 0x6558, .padding = 9},
    {"raw", "", .link_type = 101},
    {"null4", "02000000", .link_type = 0},
    {"null6", "1e000000", .link_type = 0},
    {"loop6", "00000018", .link_type = 108},
    {"sll", "0000 0001 0006 0200000000010000 EEEE", .link_type = 113},
    {"sll2", "EEEE 0000 00000001 0001 00 06 0200000000010000", .link_type = 276},
    {"chdlc", "0f00 EEEE", .link_type = 104},
    {"ppi", "00 00 0800 01000000", .link_type = 192},
    {"nflog4", "02 00 0000 0800 0100 0800 01 00 0500 0a00 00000000 RRRR 0900", .link_type = 239,
     .length_bias = 4},
    {"nflog6-big", "0a 00 0000 0008 0001 86dd 01 00 LLLL 0009", .link_type = 239, .length_bias = 4},
    {"ppi-wifi", "00 00 0800 7f000000", .link_type = 192},
    {"wifi", "0802 0000", .link_type = 105},
    {"ppp", "ff03 QQQQ", .link_type = 9, .ethertype = 0x880b},
    {"ppp-short", "21", .ethertype = 0x880b},
    {"arp", "0001 0800 06 04 0001", .ethertype = 0x0806},
    {"vlan", "0005 EEEE", .ethertype = 0x8100},
    {"qinq", "0006 EEEE", .ethertype = 0x88a8},
    {"mpls-outer", "00010040", .ethertype = 0x8847},
    {"mpls", "00011140", .ethertype = 0x8847, .protocol = 137, .ppp = 0x281},
    {"bare-pseudowire", "00011140 00000000 02aabbccfe02 02aa0800fe01 EEEE", .ethertype = 0x8847},
    {"pseudowire", "00011140 00000000", .ethertype = 0x8847},
    {"pppoe", "11 00 0001 LLLL QQQQ", .length_bias = 2, .ethertype = 0x8864},
    {"ip4", "45 00 LLLL 0001 4000 40 PP" IP4_ADDRESSES, .length_bias = 20, IP4},
    {"ip4-options", "46 00 LLLL 0001 0000 40 PP" IP4_ADDRESSES "01010100", .length_bias = 24, IP4},
    {"ip4-offload", "45 00 0000 0001 4000 40 PP" IP4_ADDRESSES, IP4},
    {"ip4-first", "45 00 LLLL 0001 2000 40 PP" IP4_ADDRESSES, .length_bias = 20, IP4},
    {"ip4-later", "45 00 LLLL 0001 0010 40 11" IP4_ADDRESSES, .length_bias = 20, IP4},
    {"ip4-too-long", "45 00 LLLL 0001 4000 40 PP" IP4_ADDRESSES, .length_bias = 21, IP4},
    {"ip4-too-short", "45 00 0013 0001 4000 40 PP" IP4_ADDRESSES, IP4},
    {"ip4-bad-header", "44 00 LLLL 0001 4000 40 PP" IP4_ADDRESSES, .length_bias = 20, IP4},
    {"ip6", "60000000 LLLL PP" IP6_ADDRESSES, IP6},
    {"ip6-offload", "60000000 0000 PP" IP6_ADDRESSES, IP6},
    {"hop", "PP 00 010400000000", .protocol = 0},
    {"options", "PP 01 010c 000000000000000000000000", .protocol = 60},
    {"routing", "PP 00 fd00 00000000", .protocol = 43},
    {"first", "PP 00 0001 00000001", .protocol = 44},
    {"later", "11 00 0080 00000001", .protocol = 44},
    {"ah", "PP 02 0000 00000100 00000001 00000000", .protocol = 51},
    {"esp", "00000100 00000001", .protocol = 50},
    {"gre", "0000 EEEE", .protocol = 47},
    {"gre-fields", "b000 EEEE 00000000 00000007 00000001", .protocol = 47},
    {"gre-sequence", "1000 EEEE 00000001", .protocol = 47},
    {"pptp", "3081 880b LLLL 0001 00000001 00000001", .protocol = 47},
    {"erspan2", "1001 0001 00000000", .ethertype = 0x88be},
    {"erspan3", "2001 0001 00000000 0000 8001 0000000000000000", .ethertype = 0x22eb},
    {"vxlan", "08000000 00000100", .port = 4789},
    {"geneve", "02 00 EEEE 000001 00 0102 03 01 00000000", .port = 6081},
    {"teredo", "", .port = 3544},
    {"teredo-long", "0001 01 02 aa bbbb 0000000000000000 00 0000 63bf 3ffffdfe", .port = 3544},
    {"gtp0", "1e ff LLLL 0001 0001 ff ffffff 0000000000000001", .port = 3386},
    {"gtp-unflagged", "32 ff LLLL 00000001 0000 00 85", .length_bias = 4, .port = 2152},
    {"gtp-echo", "32 01 0004 00000000 0000 00 00", .port = 2152},
    {"port-8472", "08000000 00000100", .port = 8472},
    {"gtp", "30 ff LLLL 00000001", .port = 2152},
    {"gtp-extended", "34 ff LLLL 00000001 0000 00 85 01 1001 00", .length_bias = 8, .port = 2152},
    {"tcp", "9c40 9c41 00000001 00000001 5018 ffff 0000 0000", .protocol = 6},
    {"tcp-options", "9c40 9c41 00000001 00000001 6018 ffff 0000 0000 01010101", .protocol = 6},
    {"tcp-bad-header", "9c40 9c41 00000001 00000001 4018 ffff 0000 0000", .protocol = 6},
    {"udp", "9c40 UUUU LLLL 0000", .length_bias = 8, .protocol = 17},
    {"udp-back", "UUUU 9c40 LLLL 0000", .length_bias = 8, .protocol = 17},
    {"udp-too-short", "9c40 UUUU LLLL 0000", .length_bias = 7, .protocol = 17},
    {"udp-too-long", "9c40 UUUU LLLL 0000", .length_bias = 9, .protocol = 17},
    {"tcp-syn", "9c40 9c41 00000000 00000000 5002 ffff 0000 0000", .protocol = 6},
    {"tcp-4789", "9c40 12b5 00000001 00000001 5018 ffff 0000 0000", .protocol = 6},
    {"icmp-time", "0d00 0000 0001 0001", .protocol = 1},
    {"icmp6-router", "8500 0000 0000 0000", .protocol = 58},
    {"icmp", "0800 0000 0001 0001", .protocol = 1},
    {"icmp6", "8000 0000 0001 0001", .protocol = 58},
    {"sctp", "9c40 9c41 00000001 00000000", .protocol = 132},
    {"sack", "03 00 0010 00000001 0000ffff 0000 0000", .protocol = 0},
    {"chunk", "00 03 LLLL 00000002 0000 0001 00000000", .length_bias = 16},
    {"other-chunk", "00 03 0011 00000001 0000 0000 00000000 2e000000", .protocol = 0},
};

static const layer *find_layer(const char *name) {
    for (size_t i = 0; i < NS_LENGTH(known_layers); i++)
        if (strcmp(known_layers[i].name, name) == 0)
            return &known_layers[i];
    fprintf(stderr, "no layer is called %s\n", name);
    abort();
}

static size_t spell_header(const layer *outer, const layer *inner, size_t inner_length,
                           uint8_t *bytes) {
    size_t count = 0;
    uint16_t length = (uint16_t)((int)inner_length + outer->length_bias);
    for (const char *at = outer->header; *(at += strspn(at, " "));) {
        unsigned field = *at == 'E'   ? inner->ethertype
                         : *at == 'Q' ? inner->ppp
                         : *at == 'U' ? (inner->port ? inner->port : LAYERED_TARGET_PORT)
                         : *at == 'L' ? length
                         : *at == 'R' ? __builtin_bswap16(length)
                         : *at == 'P' ? inner->protocol
                                      : (unsigned)strtoul((char[]){at[0], at[1], 0}, NULL, 16);
        bool wide = strchr("EQULR", *at) != NULL;
        if (wide)
            bytes[count++] = (uint8_t)(field >> 8);
        bytes[count++] = (uint8_t)field;
        at += wide ? 4 : 2;
    }
    return count;
}

ns_frame layered_frame(const char *layers, const void *payload, size_t length) {
    char *names = ns_copy_string(layers), *rest = names;
    const layer *stack[16], *inner = &(layer){0};
    size_t depth = 0;
    for (const char *name; depth < NS_LENGTH(stack) && (name = ns_next_word(&rest));)
        stack[depth++] = find_layer(name);
    free(names);

    uint8_t *bytes = ns_duplicate(payload, length, 1);
    for (; depth > 0; inner = stack[--depth]) {
        uint8_t header[64];
        const layer *outer = stack[depth - 1];
        size_t count = spell_header(outer, inner, length, header);
        uint8_t *wrapped = NS_NEW(uint8_t, count + length + outer->padding);
        memcpy(wrapped, header, count);
        memcpy(wrapped + count, bytes, length);
        free(bytes);
        bytes = wrapped;
        length += count + outer->padding;
    }
    return (ns_frame){.bytes = bytes,
                      .length = (uint32_t)length,
                      .wire_length = (uint32_t)length,
                      .link_type = inner->link_type};
}
