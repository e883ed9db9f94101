#include "sweep/sample.h"

#include "base/random.h"

enum {
    RUN_FRAMES = 256,
    MIN_FRAME_BYTES = 60,
    FRAME_OVERHEAD_BYTES = 24, /* FCS, preamble and gap */
    BOOKKEEPING_BYTES = 64,    /* makes tiny payloads count against the memory bound */
    HELD_OUT_ONE_IN = 3,
};

ns_sample *ns_sample_new(size_t max_bytes) {
    ns_sample *sample = NS_NEW(ns_sample, 1);
    sample->max_bytes = max_bytes;
    sample->max_draw = UINT32_MAX;
    return sample;
}

static void thin_out(ns_sample *sample) {
    sample->max_draw -= (sample->max_draw - 1) / 8 + 1;
    size_t kept = 0;
    for (size_t i = 0; i < sample->packets.count; i++) {
        ns_sample_packet packet = sample->packets.at[i];
        if (packet.draw <= sample->max_draw) {
            sample->packets.at[kept++] = packet;
        } else {
            sample->bytes -= packet.payload.length + BOOKKEEPING_BYTES;
            free((void *)packet.payload.bytes);
        }
    }
    sample->packets.count = kept;
}

void ns_sample_add(ns_sample *sample, const ns_frame *frame) {
    /* The first run draws 0 and always stays. */
    uint32_t draw = (uint32_t)ns_mix(sample->frames++ / RUN_FRAMES);
    if (draw > sample->max_draw)
        return;
    sample->pending_wire_bytes +=
        (uint64_t)NS_MAX(frame->wire_length, MIN_FRAME_BYTES) + FRAME_OVERHEAD_BYTES;
    if (frame->payload.length == 0)
        return;
    ns_sample_packet packet = {frame->payload,
                               (uint32_t)NS_MIN(sample->pending_wire_bytes, UINT32_MAX), draw,
                               ns_mix(frame->flow) % HELD_OUT_ONE_IN == 0};
    packet.payload.bytes = ns_duplicate(frame->payload.bytes, frame->payload.length, 1);
    NS_PUSH(sample->packets, packet);
    sample->pending_wire_bytes = 0;
    sample->bytes += frame->payload.length + BOOKKEEPING_BYTES;
    while (sample->bytes > sample->max_bytes && sample->max_draw > 0)
        thin_out(sample);
}

void ns_sample_free(ns_sample *sample) {
    if (!sample)
        return;
    for (size_t i = 0; i < sample->packets.count; i++)
        free((void *)sample->packets.at[i].payload.bytes);
    free(sample->packets.at);
    free(sample);
}
