/* The width of the frame ports and the depth of the buffers. */
#include <inttypes.h>

#include "model/design.h"
#include "model/wire.h"

enum {
    DEFAULT_MAX_FRAME_BYTES = 9728,
    SHORTEST_HEADERS = 42, /* Ethernet, IPv4 and UDP */
    MARGIN_WORDS = 4 * NS_SLACK_WORDS,
    BURST_CYCLES = 4096, /* of backlog that a later stage may build up, without training */
    TRAINED_LIMIT_WORDS = 16384,
    BLOCK_RAM_WORDS = 512,  /* a shallower buffer takes as many blocks */
    CLEARING_CYCLES = 4096, /* after a reset, in which keys wait for the mark table */
    DEFAULT_MARKS = 1 << 20,
    MOST_BYTES_ON_CHIP = 1 << 20,
};

/* The most words a cycle that any size of frame brings, when it grows by `added` bytes. */
static double worst_word_rate(const ns_design *design, uint32_t word_bytes, int added) {
    double worst = 0;
    for (uint32_t length = NS_MIN_FRAME_BYTES; length <= design->max_bytes; length++)
        worst = NS_MAX(worst, (double)ns_words((uint32_t)((int)length + added), word_bytes) /
                                  (length + NS_FRAME_OVERHEAD));
    return worst * ns_wire_bytes_per_cycle(design, design->rate_gbps);
}

double ns_design_assured_gbps(const ns_design *design) {
    const ns_design_stage *first = &design->stages[0];
    int added = (int)ns_header_bytes(first->nfa->header) - SHORTEST_HEADERS;
    return design->rate_gbps / NS_MAX(worst_word_rate(design, design->frame_bytes, 0),
                                      worst_word_rate(design, ns_bus_bytes(first), added));
}

static int record_header(const ns_design *design) {
    return ns_has_flow_filter(design) ? (int)ns_record_header_bytes(design->tag_bits) : 0;
}

double ns_design_input_gbps(const ns_design *design) {
    return design->rate_gbps / worst_word_rate(design, design->frame_bytes, record_header(design));
}

/* What one channel's wire can put into its delay line in a second. */
static double line_bytes_per_second(const ns_design *design) {
    double worst = 0;
    for (uint32_t length = NS_MIN_FRAME_BYTES; length <= design->max_bytes; length++)
        worst = NS_MAX(worst, (double)ns_line_bytes(design, length) / (length + NS_FRAME_OVERHEAD));
    return worst * design->rate_gbps * 1e9 / 8 / design->channels;
}

/* The line counts as full a little before it is. */
static double line_reserve(const ns_design *design) {
    return NS_MAX(8.0 * NS_SLACK_WORDS * design->frame_bytes, 8192.0);
}

double ns_design_line_seconds(const ns_design *design) {
    return NS_MAX(design->line_kib * 1024.0 - line_reserve(design), 0) /
           line_bytes_per_second(design);
}

static uint32_t choose_port_bytes(const ns_design *design) {
    bool flows = ns_has_flow_filter(design);
    uint32_t bytes = flows ? NS_MIN_FLOW_PORT_BYTES : 8;
    uint32_t widest = flows ? (uint32_t)NS_MAX_FLOW_PORT_BYTES : NS_MAX_PORT_BYTES;
    while (bytes < widest && worst_word_rate(design, bytes, record_header(design)) > 1)
        bytes *= 2;
    return bytes;
}

/* While the longest packet occupies one lane, the others finish as many words each, and all of
 * those wait behind it. */
static void size_ring(ns_design *design, size_t index) {
    enum { MAX_BITMAP_RAM_BITS = 1 << 20 };
    ns_design_stage *stage = &design->stages[index];
    uint32_t bus_bytes = ns_bus_bytes(stage), longest = design->max_bytes / bus_bytes;
    stage->ring_words = ns_round_to_power_of_two((longest + 2) * (stage->lanes + 1) + MARGIN_WORDS);
    uint32_t small_packets = stage->ring_words * bus_bytes / 64;
    stage->ring_packets = NS_MIN(stage->ring_words, NS_MAX(small_packets, (uint32_t)MARGIN_WORDS));
    /* Each packet has room for a bitmap. Only the first stage must take any traffic at all. */
    while (index > 0 && stage->ring_packets > BLOCK_RAM_WORDS &&
           (uint64_t)stage->ring_packets * stage->shape.match_bits > MAX_BITMAP_RAM_BITS)
        stage->ring_packets /= 2;
}

/* Room for the longest packet, and the margins, in words of `width` bytes. */
static uint32_t least_bytes(const ns_design *design, uint32_t width) {
    return design->max_bytes + MARGIN_WORDS * width;
}

static uint32_t default_queue_bytes(const ns_design *design, size_t index) {
    const ns_design_stage *stage = &design->stages[index];
    uint32_t width = ns_queue_width(design, index);
    uint32_t bytes = design->max_bytes + least_bytes(design, width);
    if (index == 0)
        return bytes;
    /* Twice, since short packets leave the queue's words partly empty. */
    uint32_t burst =
        2 * BURST_CYCLES * ns_bus_bytes(stage) * stage->engines / ns_source_count(design, index);
    burst = NS_MIN(burst, BURST_CYCLES * ns_source_bytes(design, index));
    return NS_MAX(bytes, NS_MAX(burst, BLOCK_RAM_WORDS * width));
}

/* Enough for line rate while the longest packet is in the first stage. */
static uint32_t default_hold_bytes(const ns_design *design) {
    const ns_design_stage *first = &design->stages[0];
    uint32_t cycles = (design->max_bytes / ns_bus_bytes(first) + 2) * (first->lanes + 1);
    double rate = NS_MIN(worst_word_rate(design, design->frame_bytes, 0), 1.0);
    uint32_t words = (uint32_t)(rate * (cycles + MARGIN_WORDS)) + MARGIN_WORDS +
                     design->max_bytes / design->frame_bytes;
    if (ns_has_flow_filter(design))
        words = NS_MAX(words, (uint32_t)CLEARING_CYCLES);
    return NS_MAX(words, design->stage_count > 1 ? (uint32_t)BURST_CYCLES : 0) *
           design->frame_bytes;
}

static bool choose_bytes(const char *what, uint64_t asked, uint32_t least, uint32_t usual,
                         uint32_t *bytes, ns_error *error) {
    if (asked && (asked < least || asked > NS_MAX_BUFFER_BYTES))
        return NS_FAIL(error, "%s takes %" PRIu32 " to %u bytes in this design", what, least,
                       NS_MAX_BUFFER_BYTES);
    *bytes = ns_round_to_power_of_two(asked ? (uint32_t)asked : NS_MAX(least, usual));
    return true;
}

static bool size_ports(ns_design *design, const ns_design_options *options, ns_error *error) {
    uint64_t longest = options->max_frame_bytes, bits = options->frame_bits;
    if (longest > NS_MAX_FRAME_BYTES)
        return NS_FAIL(error, "the longest frame can be at most %d bytes", NS_MAX_FRAME_BYTES);
    if (bits && (!ns_is_power_of_two(bits) || bits < 8 || bits > 8 * NS_MAX_PORT_BYTES))
        return NS_FAIL(error, "a frame port has a power of two of bits, from 8 to %d",
                       8 * NS_MAX_PORT_BYTES);
    if (ns_has_flow_filter(design) && bits &&
        (bits < 8 * NS_MIN_FLOW_PORT_BYTES || bits > 8 * NS_MAX_FLOW_PORT_BYTES))
        return NS_FAIL(error, "in flow context a frame port has %d to %d bits",
                       8 * NS_MIN_FLOW_PORT_BYTES, 8 * NS_MAX_FLOW_PORT_BYTES);
    /* A multiple of every word size. */
    design->max_bytes =
        ns_words(longest ? (uint32_t)longest : DEFAULT_MAX_FRAME_BYTES, NS_MAX_PORT_BYTES) *
        NS_MAX_PORT_BYTES;
    design->frame_bytes = bits ? (uint32_t)bits / 8 : choose_port_bytes(design);
    return true;
}

/* Frames wait for the look-back, and then for the verdicts of those that came in that time. */
static double needed_line_bytes(const ns_design *design) {
    double verdict_seconds = 2.0 * CLEARING_CYCLES / design->clock_mhz / 1e6;
    return (ns_design_look_back(design) + verdict_seconds) * line_bytes_per_second(design) +
           line_reserve(design);
}

static bool size_flow_filter(ns_design *design, const ns_design_options *options, ns_error *error) {
    uint64_t least = (uint64_t)NS_MIN_LINE_WORDS * design->frame_bytes;
    uint64_t most = (uint64_t)NS_MAX_LINE_WORDS * design->frame_bytes, bytes = least;
    if (!ns_has_flow_filter(design))
        return !(options->line_bytes || options->line_place || options->marks) ||
               NS_FAIL(error, "only a design in flow context has a delay line and marks");
    if (design->tag_bits > NS_MAX_FLOW_TAG_BITS)
        return NS_FAIL(error, "in flow context a tag has at most %d bits", NS_MAX_FLOW_TAG_BITS);
    if (options->marks && (options->marks < NS_MIN_MARKS || options->marks > NS_MAX_MARKS))
        return NS_FAIL(error, "the mark table holds %d to %d flows", NS_MIN_MARKS, NS_MAX_MARKS);
    if (options->line_bytes && (options->line_bytes < least || options->line_bytes > most))
        return NS_FAIL(error,
                       "the delay line takes %" PRIu64 " to %" PRIu64 " bytes in this design",
                       least, most);
    double wanted = options->line_bytes ? (double)options->line_bytes : needed_line_bytes(design);
    while ((double)bytes < wanted && bytes < most)
        bytes *= 2;
    design->line_kib = (uint32_t)(bytes / 1024);
    design->line_on_chip =
        options->line_place ? options->line_place == NS_LINE_ON_CHIP : bytes <= MOST_BYTES_ON_CHIP;
    design->marks =
        ns_round_to_power_of_two(options->marks ? (uint32_t)options->marks : DEFAULT_MARKS);
    return !design->line_on_chip || bytes <= NS_MAX_BUFFER_BYTES ||
           NS_FAIL(error,
                   "a delay line of %" PRIu64
                   " MiB is too long to be on chip; shorten the look-back",
                   bytes >> 20);
}

bool ns_design_size(ns_design *design, const ns_design_options *options, ns_error *error) {
    if (!size_ports(design, options, error) || !size_flow_filter(design, options, error))
        return false;
    for (size_t i = 0; i < design->stage_count; i++) {
        size_ring(design, i);
        if (!choose_bytes("a queue", options->queue_bytes,
                          least_bytes(design, ns_queue_width(design, i)),
                          default_queue_bytes(design, i), &design->stages[i].queue_bytes, error))
            return false;
    }
    design->hold_is_fixed = options->hold_bytes != 0;
    design->queues_are_fixed = options->queue_bytes != 0;
    /* The payload filter's hold buffer is as wide as the first bus. */
    uint32_t width = NS_MAX(design->frame_bytes, ns_bus_bytes(&design->stages[0]));
    uint32_t least = least_bytes(design, width);
    if (ns_has_flow_filter(design))
        least = NS_MAX(least, 2 * NS_URGENT_KEYS * design->frame_bytes);
    return choose_bytes("the hold buffer", options->hold_bytes, least, default_hold_bytes(design),
                        &design->hold_bytes, error);
}

static uint32_t deepen(uint32_t bytes, uint32_t wanted_bytes, uint32_t limit) {
    return NS_MAX(bytes, NS_MIN(ns_round_to_power_of_two(wanted_bytes), limit));
}

bool ns_design_train(ns_design *design, ns_capture *capture, ns_load *load, ns_error *error) {
    ns_design deepest = *design;
    if (!design->hold_is_fixed)
        deepest.hold_bytes = NS_MAX(design->hold_bytes, TRAINED_LIMIT_WORDS * design->frame_bytes);
    for (size_t i = 0; i < design->stage_count && !design->queues_are_fixed; i++)
        deepest.stages[i].queue_bytes =
            NS_MAX(design->stages[i].queue_bytes, TRAINED_LIMIT_WORDS * ns_queue_width(design, i));
    if (!ns_design_check(&deepest, capture, 0, load, error))
        return false;

    design->hold_bytes =
        deepen(design->hold_bytes, 2 * load->hold_peak * design->frame_bytes, deepest.hold_bytes);
    load->hold_words = ns_hold_words(design);
    for (size_t i = 0; i < design->stage_count; i++) {
        uint32_t width = ns_queue_width(design, i), *bytes = &design->stages[i].queue_bytes;
        *bytes = deepen(*bytes, 2 * load->stages[i].queue_peak * width + least_bytes(design, width),
                        deepest.stages[i].queue_bytes);
        load->stages[i].queue_words = ns_queue_words(design, i);
    }
    design->trained_frames = load->frames;
    return true;
}
