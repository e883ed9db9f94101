/* A filter as a cycle model: it moves words as the VHDL does, but knows only their number. The
 * frame filter is under backpressure. The flow filter holds only a key for each frame, and
 * bypasses. */
#ifndef NS_MODEL_CYCLES_H
#define NS_MODEL_CYCLES_H

#include "model/wire.h"

typedef struct ns_cycle_model ns_cycle_model;

typedef struct {
    uint64_t number;
    uint32_t bytes;
    uint32_t payload_bytes; /* with the header bytes; 0 when no stage sees the frame */
    size_t passes;          /* how many stages in a row accept it */
    uint64_t place;         /* for the listener */
} ns_model_frame;

/* Is told when a frame has its verdict, or will have none. */
typedef void ns_model_listener(void *context, uint64_t place, bool bypassed);

/* The design must outlive the model. */
ns_cycle_model *ns_cycle_model_new(const ns_design *design, const ns_wire *wire);
void ns_cycle_model_listen(ns_cycle_model *model, ns_model_listener *listener, void *context);
void ns_cycle_model_send(ns_cycle_model *model, ns_model_frame frame);
/* Runs until the last frame has left, and frees the model. */
ns_load ns_cycle_model_finish(ns_cycle_model *model);

#endif
