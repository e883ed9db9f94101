#include <string.h>

#include "base/random.h"
#include "support/layered_frame.h"
#include "support/unit.h"

static const char payload[32] = "payload!";
enum { PAYLOAD_BYTES = 8 };

static const char *const stacks[] = {
    "eth ip4-options tcp-options",
    "eth ip4-offload tcp",
    "eth ip6-offload udp",
    "eth qinq vlan ip6 hop options routing ah udp",
    "eth mpls-outer mpls ip4 icmp",
    "eth pppoe ip6 icmp6",
    "eth ip4 udp-back geneve eth ip6 udp teredo-long ip6 tcp",
    "eth ip4 udp gtp0 ip4 udp-back vxlan eth ip4 icmp",
    "nflog4 ip4 udp",
    "nflog6-big ip6 tcp",
    "eth ip4 gre-sequence erspan3 eth ip4 ip6 tcp",
    "eth ip4 udp vxlan eth ip4 udp gtp-extended ip4 tcp",
    "ppi eth ip4 pptp ppp ip4 udp",
    "sll2 ip4 udp",
    "null6 ip6 tcp",
};

START_TEST(a_frame_that_lacks_any_byte_is_unchecked) {
    for (size_t i = 0; i < NS_LENGTH(stacks); i++) {
        ns_frame whole = layered_frame(stacks[i], payload, PAYLOAD_BYTES);
        ns_frame_decode(&whole, true);
        ck_assert_msg(whole.kind == NS_FRAME_PAYLOAD, "%s", stacks[i]);
        ck_assert_uint_eq(whole.payload.length, PAYLOAD_BYTES);
        ck_assert_mem_eq(whole.payload.bytes, payload, PAYLOAD_BYTES);
        for (uint32_t length = 0; length < whole.length; length++) {
            ns_frame cut = whole;
            cut.bytes = ns_duplicate(whole.bytes, length, 1); /* so that ASan sees an overrun */
            cut.length = length;
            ns_frame_decode(&cut, true);
            ck_assert_msg(cut.kind == NS_FRAME_CUT, "%s at %u bytes", stacks[i], length);
            if (whole.length - length < PAYLOAD_BYTES)
                ck_assert_uint_eq(cut.payload.length, PAYLOAD_BYTES - (whole.length - length));
            cut.wire_length = length;
            ns_frame_decode(&cut, true);
            ck_assert(cut.kind == NS_FRAME_UNKNOWN || strstr(stacks[i], "offload"));
            free((void *)cut.bytes);
        }
        free((void *)whole.bytes);
    }
}
END_TEST

START_TEST(odd_frames_are_classified) {
    static const struct {
        const char *layers;
        uint32_t given, scanned;
        ns_frame_kind kind;
    } cases[] = {
        {"eth-padded ip4 tcp", 0, 0, NS_FRAME_EMPTY},
        {"eth-padded ip6 udp", 0, 0, NS_FRAME_EMPTY},
        {"eth ip4 sctp sack", 0, 0, NS_FRAME_UNKNOWN},
        {"eth ip4 sctp sack chunk", 8, 8, NS_FRAME_UNKNOWN},
        {"eth ip4 udp-too-short", 30, 30, NS_FRAME_UNKNOWN},
        {"eth ip4 udp-too-long", 30, 30, NS_FRAME_UNKNOWN},
        {"eth ip6 udp-too-short", 8, 8, NS_FRAME_UNKNOWN},
        {"eth ip4 icmp-time", 8, 8, NS_FRAME_UNKNOWN},
        {"eth ip6 icmp6-router", 0, 0, NS_FRAME_UNKNOWN},
        {"eth ip4 icmp6", 8, 8, NS_FRAME_UNKNOWN},
        {"eth ip6 icmp", 8, 8, NS_FRAME_UNKNOWN},
        {"eth bare-pseudowire ip4 udp", 8, 8, NS_FRAME_UNKNOWN},
        {"eth ip4 ip4 ip4 ip4 ip4 udp", 8, 8, NS_FRAME_PAYLOAD},
        {"eth ip4 ip4 ip4 ip4 ip4 ip4 udp", 8, 8, NS_FRAME_UNKNOWN},
        {"eth ip4 tcp-4789", 8, 8, NS_FRAME_PAYLOAD},
        {"eth ip4-first udp", 8, 8, NS_FRAME_FRAGMENT},
        {"eth ip4-first tcp", 0, 0, NS_FRAME_FRAGMENT},
        {"eth ip4-first ip4 udp", 8, 8, NS_FRAME_FRAGMENT},
        {"eth ip4-later", 8, 8, NS_FRAME_FRAGMENT},
        {"eth ip6 hop first udp", 8, 8, NS_FRAME_FRAGMENT},
        {"eth ip6 later", 8, 8, NS_FRAME_FRAGMENT},
        {"eth arp", 8, 0, NS_FRAME_UNKNOWN},
        {"wifi", 8, 0, NS_FRAME_UNKNOWN},
        {"eth ip4 esp", 8, 0, NS_FRAME_UNKNOWN},
        {"eth ip4-too-long udp", 8, 8, NS_FRAME_UNKNOWN},
        {"eth ip4-too-short udp", 8, 0, NS_FRAME_UNKNOWN},
        {"eth ip4-bad-header udp", 8, 0, NS_FRAME_UNKNOWN},
        {"eth ip4 tcp-bad-header", 8, 0, NS_FRAME_UNKNOWN},
        {"eth ip4 sctp other-chunk chunk", 8, 28, NS_FRAME_UNKNOWN},
    };
    for (size_t i = 0; i < NS_LENGTH(cases); i++) {
        ns_frame frame = layered_frame(cases[i].layers, payload, cases[i].given);
        ns_frame_decode(&frame, false);
        ck_assert_msg(frame.kind == cases[i].kind && frame.payload.length == cases[i].scanned, "%s",
                      cases[i].layers);
        free((void *)frame.bytes);
    }
}
END_TEST

START_TEST(a_udp_tunnel_is_unchecked_until_it_is_opened) {
    static const struct {
        const char *layers;
        bool opens;
    } tunnels[] = {
        {"vxlan eth", true},      {"geneve eth", true},   {"geneve", true},
        {"teredo", true},         {"teredo-long", true},  {"gtp", true},
        {"gtp0", true},           {"gtp-extended", true}, {"gtp-echo", false},
        {"gtp-unflagged", false},
    };
    for (size_t i = 0; i < 2 * NS_LENGTH(tunnels); i++) {
        char *layers =
            ns_format("eth ip4 %s %s ip6 tcp", i % 2 ? "udp" : "udp-back", tunnels[i / 2].layers);
        ns_frame frame = layered_frame(layers, payload, PAYLOAD_BYTES);
        ns_frame_decode(&frame, false);
        ck_assert_msg(ns_frame_is_unchecked(&frame) && frame.closed_tunnel, "%s", layers);
        ns_payload closed = frame.payload, outer[NS_MAX_OUTER_PAYLOADS];
        ck_assert_ptr_eq(closed.bytes, frame.bytes + 14 + 20 + 8);
        ck_assert_uint_eq(ns_frame_outer_payloads(&frame, outer), 0);

        ns_frame_decode(&frame, true);
        ck_assert_msg(ns_frame_is_unchecked(&frame) != tunnels[i / 2].opens, "%s", layers);
        if (tunnels[i / 2].opens) {
            ck_assert_uint_eq(frame.payload.length, PAYLOAD_BYTES);
            ck_assert_uint_eq(frame.ip_offset, frame.length - PAYLOAD_BYTES - 20 - 40);
            ck_assert_uint_eq(ns_frame_outer_payloads(&frame, outer), 1);
            ck_assert(outer[0].bytes == closed.bytes && outer[0].length == closed.length);
            ck_assert_mem_eq(outer[0].header, closed.header, sizeof closed.header);
        }
        free((void *)frame.bytes);
        free(layers);
    }
}
END_TEST

static void expect_ports(const char *layers, bool open, const char *ports, bool tunnelled) {
    ns_frame frame = layered_frame(layers, payload, PAYLOAD_BYTES);
    ns_frame_decode(&frame, open);
    ck_assert_mem_eq(frame.payload.ports, ports, NS_PORTS_HEADER_BYTES);
    ck_assert(frame.tunnelled == tunnelled);
    ck_assert(frame.closed_tunnel == (!open && strstr(layers, "vxlan")));
    free((void *)frame.bytes);
}

START_TEST(ports_are_those_of_the_innermost_packet) {
    expect_ports("eth vlan ip6 hop tcp", false, "\x06\x9c\x40\x9c\x41", false);
    expect_ports("eth ip4 icmp", false, "\x01\0\0\0\0", false);
    expect_ports("eth ip4-later", false, "\x11\0\0\0\0", false);
    expect_ports("eth ip4 ip4 udp", false, "\x11\x9c\x40\x9c\x41", true);
    expect_ports("eth ip4 udp vxlan eth ip4 icmp", false, "\x11\x9c\x40\x12\xb5", false);
    expect_ports("eth ip4 udp vxlan eth ip4 icmp", true, "\x01\0\0\0\0", true);
}
END_TEST

static uint64_t flow_after_swaps(const char *layers, size_t address_bytes, bool addresses,
                                 bool ports) {
    ns_frame frame = layered_frame(layers, NULL, 0);
    uint8_t *udp = (uint8_t *)frame.bytes + frame.length - 8, held[16];
    uint8_t *pairs[] = {addresses ? udp - 2 * address_bytes : NULL, ports ? udp : NULL};
    for (size_t i = 0, size = address_bytes; i < 2; i++, size = 2)
        if (pairs[i]) {
            memcpy(held, pairs[i], size);
            memcpy(pairs[i], pairs[i] + size, size);
            memcpy(pairs[i] + size, held, size);
        }
    ns_frame_decode(&frame, false);
    free((void *)frame.bytes);
    return frame.flow;
}

START_TEST(a_flow_is_the_same_in_both_directions) {
    for (size_t size = 4; size <= 16; size *= 4) {
        const char *layers = size == 4 ? "eth ip4 udp" : "eth ip6 udp";
        uint64_t flow = flow_after_swaps(layers, size, false, false);
        ck_assert(flow == flow_after_swaps(layers, size, true, true));
        ck_assert(flow != flow_after_swaps(layers, size, true, false));
    }
}
END_TEST

/* Plain Ethernet takes a short cut in the decoder, and a VLAN tag does not. */
START_TEST(a_vlan_tag_changes_nothing) {
    ns_random random = {1};
    static const uint8_t telling[] = {0, 1, 6, 17, 0x08, 0x68, 0x20, 0x40, 0x45, 0x50, 0xf0};
    for (int round = 0; round < 20000; round++) {
        const char *layers[] = {"eth ip4 tcp", "eth-padded ip4 udp",
                                "eth ip4 udp vxlan eth ip4 udp"};
        ns_frame plain = layered_frame(layers[round % 3], payload, ns_random_below(&random, 9));
        uint8_t *bytes = (uint8_t *)plain.bytes, *longer = NS_NEW(uint8_t, plain.length + 4);
        for (int i = 0; i < 2; i++)
            bytes[12 + ns_random_below(&random, 36)] =
                telling[ns_random_below(&random, sizeof telling)];
        static const uint8_t tag[] = {0x81, 0, 0, 1};
        memcpy(longer + 12, tag, sizeof tag);
        memcpy(longer + 16, bytes + 12, plain.length - 12);
        ns_frame tagged = {.bytes = longer,
                           .length = plain.length + 4,
                           .wire_length = plain.length + 4,
                           .link_type = NS_LINK_ETHERNET};
        ns_frame_decode(&plain, round % 2);
        ns_frame_decode(&tagged, round % 2);
        if (plain.kind != tagged.kind || plain.flow != tagged.flow ||
            plain.closed_tunnel != tagged.closed_tunnel ||
            plain.payload.length != tagged.payload.length ||
            memcmp(plain.payload.ports, tagged.payload.ports, NS_PORTS_HEADER_BYTES) != 0 ||
            (plain.payload.length > 0 &&
             plain.payload.bytes - bytes + 4 != tagged.payload.bytes - longer))
            ck_abort_msg("round %d", round);
        free(bytes);
        free(longer);
    }
}
END_TEST

UNIT_TESTS(a_udp_tunnel_is_unchecked_until_it_is_opened, a_vlan_tag_changes_nothing,
           a_frame_that_lacks_any_byte_is_unchecked, odd_frames_are_classified,
           ports_are_those_of_the_innermost_packet, a_flow_is_the_same_in_both_directions)
