#ifndef NS_SWEEP_SAMPLE_H
#define NS_SWEEP_SAMPLE_H

#include "nfasieve/sweep.h"

typedef NS_VECTOR(ns_payload) ns_payload_list;

/* What the sweep needs of an ns_frame. */
typedef struct {
    ns_payload payload; /* owns its bytes */
    uint64_t flow;
    int64_t time;
    uint32_t wire_length;
    uint32_t draw; /* random, and the same for a whole run of frames */
    uint8_t kind;
    bool inside_ip;
} ns_sample_frame;

struct ns_sample {
    NS_VECTOR(ns_sample_frame) frames;
    size_t bytes, max_bytes;
    uint64_t offered;
    uint32_t max_draw; /* runs that draw more are left out */
};

/* Fills `trace`, but for its automata and their verdicts, with the frames that `nfa` scans, and
 * `payloads` with what it reads of them. */
void ns_trace_sample(const ns_sample *sample, const ns_nfa *nfa, double look_back, ns_trace *trace,
                     ns_payload_list *payloads);

#endif
