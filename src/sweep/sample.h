#ifndef NS_SWEEP_SAMPLE_H
#define NS_SWEEP_SAMPLE_H

#include "nfasieve/sweep.h"

typedef NS_VECTOR(ns_payload) ns_payload_list;

typedef struct {
    ns_payload payload; /* owns its bytes */
    uint32_t wire_bytes;
    uint32_t draw; /* random, and the same for a whole run of frames */
    bool held_out;
} ns_sample_packet;

struct ns_sample {
    NS_VECTOR(ns_sample_packet) packets;
    size_t bytes, max_bytes;
    uint64_t frames, pending_wire_bytes;
    uint32_t max_draw; /* runs that draw more are left out */
};

#endif
