/* What a filter takes on UltraScale+. The weights are fitted to Yosys. */
#include "model/design.h"

enum { BEAT_BITS = 17, LENGTH_BITS = 16, CHANNEL_BITS = 6 };

typedef struct {
    double luts, bram36, uram;
} usage;

static void add_ram(usage *total, uint32_t copies, uint32_t bits, uint32_t depth) {
    static const struct {
        uint32_t bits, depth;
    } halves[] = {{36, 512}, {18, 1024}, {9, 2048}, {4, 4096}, {2, 8192}, {1, 16384}};
    if (depth <= 64 || bits * depth <= 2048) {
        total->luts += copies * 8.0 * ns_words(bits, 7) * ns_words(depth, 64);
        return;
    }
    /* A whole block is twice as deep as a half at the same width. */
    uint32_t fewest = UINT32_MAX;
    for (size_t i = 0; i < NS_LENGTH(halves); i++)
        fewest = NS_MIN(fewest, ns_words(bits, halves[i].bits) * ns_words(depth, halves[i].depth));
    total->bram36 += copies * fewest / 2.0;
}

static void add_fifo(usage *total, uint32_t copies, uint32_t bits, uint32_t side_bits,
                     uint32_t depth) {
    add_ram(total, copies, bits, depth);
    if (side_bits)
        add_ram(total, copies, side_bits, depth);
    total->luts += copies * 40.0;
}

static void add_stage(usage *total, const ns_design *design, size_t index) {
    const ns_design_stage *stage = &design->stages[index];
    uint32_t sources = ns_source_count(design, index), engines = stage->engines;
    uint32_t bus_bits = 8 * ns_bus_bytes(stage), queue_bits = 8 * ns_queue_width(design, index);

    add_fifo(total, sources, queue_bits, BEAT_BITS, ns_queue_words(design, index));
    if (queue_bits > bus_bits || sources > engines)
        total->luts += NS_MAX(0.4 * queue_bits * sources, 1.0 * bus_bits * engines);
    add_ram(total, engines * stage->lanes, stage->lane_bits, stage->ring_words);
    add_ram(total, engines, stage->shape.match_bits, stage->ring_packets);
    add_fifo(total, engines, LENGTH_BITS, LENGTH_BITS, stage->ring_packets);
    add_fifo(total, engines, LENGTH_BITS, CHANNEL_BITS, stage->ring_packets);
    total->luts +=
        engines * (400 + stage->lanes * 10.0 + bus_bits / 8.0 + stage->shape.match_bits / 5.0);
    if (index + 1 < design->stage_count) {
        add_fifo(total, engines, bus_bits, BEAT_BITS, stage->ring_words);
        add_fifo(total, design->channels, 2, 0, ns_hold_words(design));
    }
}

static void add_channels(usage *total, const ns_design *design) {
    uint32_t channels = design->channels, rules = ns_last_stage(design)->shape.match_bits;
    uint32_t port_bits = 8 * design->frame_bytes, parser_bits = 8 * ns_source_bytes(design, 0);
    add_fifo(total, channels, port_bits, BEAT_BITS + design->tag_bits, ns_hold_words(design));
    add_fifo(total, channels, 3, 0, ns_hold_words(design));
    add_fifo(total, channels, 2, rules, ns_bitmap_words(design));
    total->luts += channels * (400 + 4.5 * parser_bits + 1.5 * port_bits + rules);
}

/* UltraRAMs have 4,096 words of 72 bits. */
static void add_deep_ram(usage *total, uint32_t copies, uint32_t bits, uint32_t depth) {
    if (depth < 4096)
        add_ram(total, copies, bits, depth);
    else
        total->uram += (double)copies * ns_words(bits, 72) * ns_words(depth, 4096);
}

static void add_flow_channels(usage *total, const ns_design *design) {
    enum { BUCKET_BITS = 130, WAYS = 8, PAIR_MARKS = 8192, KEY_BITS = 32, CHIP_WORDS = 512 };
    uint32_t channels = design->channels, port_bits = 8 * design->frame_bytes;
    add_fifo(total, channels, KEY_BITS, 2, ns_hold_words(design));
    add_fifo(total, channels, 3, 0, ns_hold_words(design));
    add_fifo(total, channels, 2, 0, ns_hold_words(design));
    add_fifo(total, channels, 8 * NS_PARSER_BYTES, BEAT_BITS, CHIP_WORDS);
    if (design->line_on_chip)
        add_deep_ram(total, channels, port_bits, design->line_kib * (1024 / design->frame_bytes));
    else
        add_fifo(total, 2 * channels, port_bits, 0, CHIP_WORDS);
    add_deep_ram(total, channels, BUCKET_BITS, design->marks / WAYS);
    add_ram(total, channels, BUCKET_BITS, NS_MIN(design->marks, (uint32_t)PAIR_MARKS) / WAYS);
    total->luts += 4000 + channels * (13000 + 11.0 * port_bits + design->marks / 600.0);
}

ns_resources ns_design_resources(const ns_design *design) {
    ns_resources resources = {0};
    usage total = {.luts = (5 + 3.0 * (double)design->stage_count) * (90 + 20 * design->channels)};
    (ns_has_flow_filter(design) ? add_flow_channels : add_channels)(&total, design);
    for (size_t i = 0; i < design->stage_count; i++) {
        const ns_design_stage *stage = &design->stages[i];
        resources.matcher_luts += stage->lane_luts * stage->lanes * stage->engines;
        add_stage(&total, design, i);
    }
    resources.other_luts = (uint64_t)total.luts;
    resources.bram36 = (uint64_t)(total.bram36 + 0.5);
    resources.uram = (uint64_t)total.uram;
    return resources;
}
