/* A design's geometry, which the VHDL, the cycle model and the estimates all follow. */
#ifndef NS_MODEL_DESIGN_H
#define NS_MODEL_DESIGN_H

#include "nfasieve/design.h"

/* hdl/rtl has the same numbers. */
enum {
    NS_SLACK_WORDS = 16,   /* that each buffer keeps free for words under way */
    NS_PARSER_BYTES = 128, /* the narrowest word that the parser works on */
    NS_DESIGN_MAX_CHANNELS = 64,
    NS_MAX_PORT_BYTES = 512,
    NS_MAX_FRAME_BYTES = 32768,
    NS_MAX_PREFIX = 32,
    NS_MAX_TUNNEL_PORTS = 64,
    NS_DESIGN_VERSION = 2,
};

/* The flow filter's. */
enum {
    NS_MIN_FLOW_PORT_BYTES = 32,
    NS_MAX_FLOW_PORT_BYTES = 128, /* AXI4 has no wider word */
    NS_MAX_FLOW_TAG_BITS = 128,
    NS_MIN_LINE_WORDS = 512,
    NS_MAX_LINE_WORDS = 1 << 28,
    NS_MIN_MARKS = 16,
    NS_MAX_MARKS = 1 << 21,
    NS_MAX_LOOK_BACK_US = 2000000000,
    NS_URGENT_KEYS = 6 * NS_SLACK_WORDS, /* with less room for keys, it waits for no verdict */
};

#define NS_MAX_BUFFER_BYTES (1u << 26)

typedef struct {
    ns_nfa *nfa;
    bool exact;
    uint32_t engines, lanes, lane_bits;
    uint64_t lane_luts;
    ns_lane_shape shape;
    char *vhdl; /* the lane's entity; NULL in a design that was loaded */
    uint32_t queue_bytes, ring_words, ring_packets;
} ns_design_stage;

struct ns_design {
    char prefix[NS_MAX_PREFIX + 1];
    char *folder; /* absolute, in a design that was loaded */
    double rate_gbps, clock_mhz;
    uint32_t channels, frame_bytes, max_bytes, hold_bytes, tag_bits;
    bool mark_only, bypass, pass_udp_tunnels;
    bool hold_is_fixed, queues_are_fixed;
    ns_cost_source lut_source;
    uint64_t trained_frames;
    size_t stage_count;
    ns_design_stage stages[NS_MAX_STAGES];

    unsigned version; /* of the folder, whose parser may be an older one */
    bool pass_empty_tcp;
    uint16_t tunnel_ports[NS_MAX_TUNNEL_PORTS];
    size_t tunnel_port_count;
    /* In flow context. The keys that wait for verdicts have as many places as a hold buffer. */
    uint32_t look_back_us, line_kib, marks;
    bool line_on_chip;
};

static inline uint32_t ns_words(uint32_t bytes, uint32_t word_bytes) {
    return (bytes + word_bytes - 1) / word_bytes;
}

static inline bool ns_is_power_of_two(uint64_t value) {
    return value && !(value & (value - 1));
}

static inline uint32_t ns_round_to_power_of_two(uint32_t value) {
    uint32_t power = 1;
    while (power < value)
        power *= 2;
    return power;
}

static inline const ns_design_stage *ns_last_stage(const ns_design *design) {
    return &design->stages[design->stage_count - 1];
}

static inline ns_header ns_design_header(const ns_design *design) {
    return design->stages[0].nfa->header;
}

static inline bool ns_has_flow_filter(const ns_design *design) {
    return design->stages[0].nfa->context == NS_CONTEXT_FLOW;
}

/* Of a record in the delay line. */
static inline uint32_t ns_record_header_bytes(uint32_t tag_bits) {
    return ns_words(121 + tag_bits, 64) * 8;
}

/* What a frame takes of the delay line. */
static inline uint32_t ns_line_bytes(const ns_design *design, uint32_t frame_bytes) {
    return ns_words(frame_bytes, 8) * 8 +
           ns_words(frame_bytes, 2048) * ns_record_header_bytes(design->tag_bits);
}

static inline uint32_t ns_bus_bytes(const ns_design_stage *stage) {
    return stage->lanes * stage->lane_bits / 8;
}

/* Stages count from 0 here. The first stage's sources are the frame filter's extractors. */
static inline uint32_t ns_source_count(const ns_design *design, size_t stage) {
    return stage ? design->stages[stage - 1].engines : design->channels;
}

static inline uint32_t ns_source_bytes(const ns_design *design, size_t stage) {
    return stage ? ns_bus_bytes(&design->stages[stage - 1])
                 : NS_MAX(design->frame_bytes, (uint32_t)NS_PARSER_BYTES);
}

static inline uint32_t ns_queue_width(const ns_design *design, size_t stage) {
    return NS_MAX(ns_source_bytes(design, stage), ns_bus_bytes(&design->stages[stage]));
}

static inline uint32_t ns_queue_words(const ns_design *design, size_t stage) {
    return design->stages[stage].queue_bytes / ns_queue_width(design, stage);
}

static inline uint32_t ns_hold_words(const ns_design *design) {
    return design->hold_bytes / design->frame_bytes;
}

/* The depth of each channel's FIFO of rule bitmaps. */
static inline uint32_t ns_bitmap_words(const ns_design *design) {
    return ns_has_flow_filter(design) ? ns_hold_words(design) : NS_MIN(ns_hold_words(design), 512u);
}

/* What one channel's wire carries in a cycle. */
static inline double ns_wire_bytes_per_cycle(const ns_design *design, double rate_gbps) {
    return rate_gbps * 1000 / 8 / design->clock_mhz / design->channels;
}

bool ns_is_prefix(const char *text);
/* Checks the channels, engines, lanes and automata against what the VHDL can be built with. */
bool ns_design_check_shape(const ns_design *design, ns_error *error);
bool ns_design_add_tunnel_port(ns_design *design, uint64_t port, ns_error *error);
/* Chooses the port width and the depth of every buffer. */
bool ns_design_size(ns_design *design, const ns_design_options *options, ns_error *error);

typedef struct {
    uint64_t matcher_luts, other_luts, bram36, uram;
} ns_resources;

/* Of the flow filter, if the design has one, or else of the frame filter. */
ns_resources ns_design_resources(const ns_design *design);

void ns_manifest_write(const ns_design *design, FILE *out);

#endif
