#include "sweep/sample.h"

#include "base/random.h"
#include "gate/clock.h"

enum {
    RUN_FRAMES = 256,
    BOOKKEEPING_BYTES = 72, /* makes tiny payloads count against the memory bound */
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
    for (size_t i = 0; i < sample->frames.count; i++) {
        ns_sample_frame frame = sample->frames.at[i];
        if (frame.draw <= sample->max_draw) {
            sample->frames.at[kept++] = frame;
        } else {
            sample->bytes -= frame.payload.length + BOOKKEEPING_BYTES;
            free((void *)frame.payload.bytes);
        }
    }
    sample->frames.count = kept;
}

void ns_sample_add(ns_sample *sample, const ns_frame *frame) {
    /* The first run draws 0 and always stays. */
    uint32_t draw = (uint32_t)ns_mix(sample->offered++ / RUN_FRAMES);
    if (draw > sample->max_draw)
        return;
    ns_sample_frame kept = {
        frame->payload, frame->flow,          ns_frame_time(frame), ns_frame_wire_bytes(frame),
        draw,           (uint8_t)frame->kind, frame->inside_ip};
    kept.payload.bytes = ns_duplicate(frame->payload.bytes, frame->payload.length, 1);
    NS_PUSH(sample->frames, kept);
    sample->bytes += frame->payload.length + BOOKKEEPING_BYTES;
    while (sample->bytes > sample->max_bytes && sample->max_draw > 0)
        thin_out(sample);
}

void ns_sample_free(ns_sample *sample) {
    if (!sample)
        return;
    for (size_t i = 0; i < sample->frames.count; i++)
        free((void *)sample->frames.at[i].payload.bytes);
    free(sample->frames.at);
    free(sample);
}
