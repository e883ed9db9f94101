/* The frames that wait for their look-back to end, oldest first, with their bytes. */
#ifndef NS_GATE_DELAY_H
#define NS_GATE_DELAY_H

#include "nfasieve/gate.h"

typedef struct ns_waiting {
    struct ns_waiting *next;
    ns_frame frame; /* points into `bytes` */
    uint64_t place; /* among the frames offered, from 0 */
    int64_t time;   /* the latest at which it may have come */
    ns_gate_verdict on_arrival;
    uint8_t bytes[];
} ns_waiting;

/* Zero it to start. */
typedef struct {
    ns_waiting *oldest, *newest;
    size_t bytes; /* bookkeeping included */
} ns_delay;

/* Copies the frame. The caller fills in the rest. */
ns_waiting *ns_delay_add(ns_delay *delay, const ns_frame *frame);
void ns_delay_remove_oldest(ns_delay *delay);

#endif
