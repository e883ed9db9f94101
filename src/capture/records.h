/* The records of pcap and pcapng files. libpcap's reader is not used: it refuses interfaces that
 * differ, and hands out one frame at a time, which threads cannot share. */
#ifndef NS_CAPTURE_RECORDS_H
#define NS_CAPTURE_RECORDS_H

#include "nfasieve/capture.h"

#define NS_PCAP_MICROSECONDS 0xa1b2c3d4u
#define NS_PCAP_NANOSECONDS 0xa1b23c4du
#define NS_PCAPNG_BYTE_ORDER 0x1a2b3c4du

enum {
    NS_BLOCK_SECTION = 0x0a0d0d0a,
    NS_BLOCK_INTERFACE = 1,
    NS_BLOCK_OLD_PACKET = 2,
    NS_BLOCK_SIMPLE_PACKET = 3,
    NS_BLOCK_PACKET = 6,
    NS_OPTION_RESOLUTION = 9,
    NS_OPTION_TIME_OFFSET = 14,
    NS_USUAL_SNAPSHOT = 262144,
    NS_MAX_RECORD_BYTES = 16 << 20,
};

typedef struct {
    int link_type;
    uint32_t snapshot;
    uint64_t ticks_per_second, offset_seconds;
} ns_interface;

/* What the records so far have said of one file. Zero it to start. */
typedef struct {
    bool started, pcapng, big_endian;
    uint32_t record_header_bytes; /* of pcap */
    NS_VECTOR(ns_interface) interfaces;
} ns_file_format;

typedef enum {
    NS_RECORD_FRAME,
    NS_RECORD_OTHER,
    NS_RECORD_INCOMPLETE,
    NS_RECORD_BAD,
} ns_record_kind;

/* Each parses the record at the start of `bytes` and sets *size to its length, or to the least
 * that it needs to see. A frame gets its bytes, lengths, link type and time. */
typedef ns_record_kind ns_record_parser(ns_file_format *format, const uint8_t *bytes, size_t length,
                                        size_t *size, ns_frame *frame, ns_error *error);
ns_record_parser ns_parse_file_header, ns_parse_pcap_record, ns_parse_pcapng_block;

#define NS_BAD_RECORD(error, ...) (ns_error_set(error, NULL, 0, __VA_ARGS__), NS_RECORD_BAD)

#endif
