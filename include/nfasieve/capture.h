/* Reading captures and finding each frame's transport payload. */
#ifndef NFASIEVE_CAPTURE_H
#define NFASIEVE_CAPTURE_H

#include "nfasieve/nfa.h"

/* What an automaton reads of one packet. */
typedef struct {
    const uint8_t *bytes;
    uint32_t length;
    uint8_t ports[NS_PORTS_HEADER_BYTES]; /* as NS_HEADER_PORTS lays them out */
} ns_payload;

typedef enum {
    NS_FRAME_PAYLOAD,
    NS_FRAME_EMPTY,    /* understood, and without payload */
    NS_FRAME_CUT,      /* by the snapshot length */
    NS_FRAME_FRAGMENT, /* part of an IP datagram */
    NS_FRAME_UNKNOWN,  /* not understood */
    NS_FRAME_KINDS
} ns_frame_kind;

typedef struct {
    uint64_t number; /* from 1, running on through all the files */
    const uint8_t *bytes;
    uint32_t length, wire_length; /* as captured, and as sent */
    int link_type;                /* a LINKTYPE_ value; Ethernet is 1 */
    int64_t seconds;
    uint32_t nanoseconds;
    ns_frame_kind kind;
    ns_payload payload; /* length 0 when there is nothing to match */
    uint64_t flow;      /* a hash of addresses, protocol and ports, the same in both directions */
} ns_frame;

typedef struct ns_capture ns_capture;

/* Reads the files one after another; "-" is standard input. `filter` is a BPF expression or NULL.
 * The strings must outlive the capture. */
ns_capture *ns_capture_open(const char *const *paths, size_t count, const char *filter,
                            ns_error *error);
/* 1 and a frame that is valid until the next call, 0 at the end, or -1 and an error. */
int ns_capture_next(ns_capture *capture, ns_frame *frame, ns_error *error);
void ns_capture_close(ns_capture *capture); /* takes NULL */

#endif
