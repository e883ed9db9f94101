/* What a design's stages make of each frame, worked out in software. */
#ifndef NS_MODEL_CHAIN_H
#define NS_MODEL_CHAIN_H

#include "model/design.h"

typedef struct {
    size_t passes; /* how many stages in a row accept the payload */
    /* The last stage's rules. If that stage is exact they are given even when an earlier one
     * rejects the payload, so that the loss shows. */
    const uint32_t *rules;
    size_t rule_count;
} ns_chain_result;

typedef bool ns_chain_visitor(void *context, const ns_frame *frame, ns_chain_result result,
                              ns_error *error);

/* Both visit the frames in order. The first reads only the batch's frames. */
bool ns_chain_batch(const ns_design *design, const ns_batch *batch, ns_chain_visitor *visit,
                    void *context, ns_error *error);
/* Stops after `max_frames`, unless that is 0. Without `with_rules`, only `passes` is filled. */
bool ns_chain_capture(const ns_design *design, ns_capture *capture, bool with_rules,
                      uint64_t max_frames, ns_chain_visitor *visit, void *context, ns_error *error);

#endif
