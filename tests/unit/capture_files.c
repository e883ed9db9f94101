/* Our reader and writer against libpcap's reader. */
#include <pcap/pcap.h>
#include <string.h>

#include "base/output.h"
#include "base/random.h"
#include "nfasieve/capture.h"
#include "support/unit.h"

static char *folder, *path;
static ns_error error;

static void begin(const char *name) {
    folder = ns_make_scratch_folder(&error);
    path = ns_format("%s/%s", folder, name);
}

static void end(void) {
    ns_remove_tree(folder);
    free(folder);
    free(path);
}

static ns_capture *open_ours(void) {
    return ns_capture_open((const char *const *)&path, 1, NULL, &error);
}

static size_t count_frames_as_libpcap_reads_them(void) {
    char message[PCAP_ERRBUF_SIZE];
    pcap_t *pcap =
        pcap_open_offline_with_tstamp_precision(path, PCAP_TSTAMP_PRECISION_NANO, message);
    ck_assert_msg(pcap, "%s", message);
    ns_capture *capture = open_ours();
    struct pcap_pkthdr *header;
    const u_char *bytes;
    ns_frame frame;
    size_t count = 0;
    while (pcap_next_ex(pcap, &header, &bytes) == 1) {
        ck_assert_int_eq(ns_capture_next(capture, &frame, &error), 1);
        ck_assert(frame.number == ++count && frame.link_type == pcap_datalink(pcap));
        ck_assert(frame.length == header->caplen && frame.wire_length == header->len);
        ck_assert(frame.seconds == header->ts.tv_sec && frame.nanoseconds == header->ts.tv_usec);
        ck_assert(memcmp(frame.bytes, bytes, frame.length) == 0);
    }
    ck_assert_int_eq(ns_capture_next(capture, &frame, &error), 0);
    ns_capture_close(capture);
    pcap_close(pcap);
    return count;
}

static ns_frame random_frame(ns_random *random, uint32_t max_length, bool nanoseconds) {
    static uint8_t bytes[1 << 21];
    uint32_t length = ns_random_below(random, max_length), ticks = ns_random_below(random, 1000000);
    for (uint32_t i = 0; i < length; i += 7)
        bytes[i] = (uint8_t)ns_random_next(random);
    return (ns_frame){.bytes = bytes,
                      .length = length,
                      .wire_length = length + ns_random_below(random, 2),
                      .link_type = NS_LINK_ETHERNET,
                      .seconds = ns_random_below(random, INT32_MAX),
                      .nanoseconds = ticks * 1000 + nanoseconds};
}

/* The second half has nanoseconds, so a pcap is written again half-way. */
static void round_trip(size_t count, uint32_t max_length) {
    ns_capture_writer *writer = ns_capture_writer_open(path, &error);
    ns_random random = {1};
    for (size_t i = 0; i < count; i++) {
        ns_frame frame = random_frame(&random, max_length, i > count / 2);
        ck_assert(ns_capture_write(writer, &frame, &error));
    }
    ck_assert(ns_capture_writer_commit(writer, &error));
    ns_capture *capture = open_ours();
    random = (ns_random){1};
    for (size_t i = 0; i < count; i++) {
        ns_frame got, wanted = random_frame(&random, max_length, i > count / 2);
        ck_assert_int_eq(ns_capture_next(capture, &got, &error), 1);
        ck_assert(got.length == wanted.length && got.wire_length == wanted.wire_length);
        ck_assert(got.seconds == wanted.seconds && got.nanoseconds == wanted.nanoseconds);
        for (uint32_t k = 0; k < got.length; k += 7)
            if (got.bytes[k] != wanted.bytes[k])
                ck_abort_msg("frame %zu differs", i);
    }
    ns_capture_close(capture);
}

START_TEST(written_files_read_back) {
    static const char *const names[] = {"out.pcap", "out.pcapng"};
    for (size_t i = 0; i < NS_LENGTH(names); i++) {
        begin(names[i]);
        round_trip(0, 1);
        ck_assert_uint_eq(count_frames_as_libpcap_reads_them(), 0);
        round_trip(1000, 3000);
        ck_assert_uint_eq(count_frames_as_libpcap_reads_them(), 1000);
        round_trip(6, 1 << 21); /* records larger than a chunk */
        end();
    }
}
END_TEST

static void write_big_endian(const uint32_t *words, size_t count) {
    FILE *file = fopen(path, "w");
    for (size_t i = 0; i < 4 * count; i++)
        fputc((int)(words[i / 4] >> (24 - i % 4 * 8) & 0xff), file);
    fclose(file);
}

// clang-format off
static const uint32_t big_pcap[] = {
    0xa1b23c4d, 2 << 16 | 4, 0, 0, 65535, 1,
    7, 999999999, 4, 60, 0x01020304};
static const uint32_t big_pcapng[] = {
    0x0a0d0d0a, 28, 0x1a2b3c4d, 1 << 16, UINT32_MAX, UINT32_MAX, 28,
    /* an interface that ticks 1,024 times a second, from second 1,000 on */
    1, 44, 1 << 16, 6, 9 << 16 | 1, 0x8a000000, 14 << 16 | 8, 0, 1000, 0, 44,
    /* an enhanced packet, a block of an unknown type, and an obsolete packet */
    6, 36, 0, 0, 2560, 3, 60, 0x01020300, 36,
    77, 16, 0, 16,
    2, 36, 0, 0, 256, 4, 4, 0x05060708, 36};
static const uint32_t simple_pcapng[] = {
    0x0a0d0d0a, 28, 0x1a2b3c4d, 1 << 16, UINT32_MAX, UINT32_MAX, 28,
    1, 20, 1 << 16, 6, 20,
    3, 24, 60, 0x01020304, 0x05060000, 24};
// clang-format on

START_TEST(big_endian_files_and_rare_blocks) {
    begin("big");
    write_big_endian(big_pcap, NS_LENGTH(big_pcap));
    ck_assert_uint_eq(count_frames_as_libpcap_reads_them(), 1);
    write_big_endian(big_pcapng, NS_LENGTH(big_pcapng));
    ck_assert_uint_eq(count_frames_as_libpcap_reads_them(), 2);
    write_big_endian(simple_pcapng, NS_LENGTH(simple_pcapng));
    ck_assert_uint_eq(count_frames_as_libpcap_reads_them(), 1);
    end();
}
END_TEST

START_TEST(damaged_blocks_are_named) {
    static const struct {
        size_t word;
        uint32_t value;
        const char *message;
    } faults[] = {
        {2, 0, "big: damaged pcapng section header"},
        {3, 2 << 16, "big: unknown pcapng version 2"},
        {12, 0x7f000000, "big:1: an interface has an impossible time resolution"},
        {13, 14 << 16 | 99, "big:1: an interface option runs past its block"},
        {19, 35, "big:1: damaged block: it claims 35 bytes"},
        {20, 1, "big:1: interface 1 was never described"},
        {23, 5, "big:1: a packet runs past its block"},
        {30, 20, "big:2: damaged block: its two lengths differ"},
    };
    begin("big");
    for (size_t i = 0; i < NS_LENGTH(faults); i++) {
        uint32_t words[NS_LENGTH(big_pcapng)];
        memcpy(words, big_pcapng, sizeof words);
        words[faults[i].word] = faults[i].value;
        write_big_endian(words, NS_LENGTH(words));
        ns_capture *capture = open_ours();
        ns_frame frame;
        ck_assert_int_eq(ns_capture_next(capture, &frame, &error), -1);
        ck_assert_str_eq(error.message + strlen(folder) + 1, faults[i].message);
        ns_capture_close(capture);
    }
    end();
}
END_TEST

UNIT_TESTS(written_files_read_back, big_endian_files_and_rare_blocks, damaged_blocks_are_named)
