/* The frame filter as a cycle model: it moves words as the VHDL does, under backpressure, but knows
 * only their number. */
#ifndef NS_MODEL_CYCLES_H
#define NS_MODEL_CYCLES_H

#include "model/wire.h"

typedef struct ns_cycle_model ns_cycle_model;

typedef struct {
    uint64_t number;
    uint32_t bytes;
    uint32_t payload_bytes; /* with the header bytes; 0 when no stage sees the frame */
    size_t passes;          /* how many stages in a row accept it */
} ns_model_frame;

/* The design must outlive the model. */
ns_cycle_model *ns_cycle_model_new(const ns_design *design, const ns_wire *wire);
void ns_cycle_model_send(ns_cycle_model *model, ns_model_frame frame);
/* Runs until the last frame has left, and frees the model. */
ns_load ns_cycle_model_finish(ns_cycle_model *model);

#endif
