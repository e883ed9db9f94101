/* The byte classes of a lane: each is decoded once a byte, registered, and shared by its edges. */
#ifndef NS_LANE_DECODERS_H
#define NS_LANE_DECODERS_H

#include "lane/activity.h"
#include "lane/circuit.h"

typedef struct {
    const ns_nfa *nfa;
    ns_circuit *circuit;
    unsigned lane_bytes;
    uint32_t *uses;   /* by set, then byte: the edges that test it */
    ns_wire *classes; /* likewise: its wire in the step block, once made */
    bool by_nibbles[NS_MAX_LANE_BYTES];
    NS_VECTOR(uint32_t) registers; /* by decode node: its class bit plus one, or 0 */
} ns_decoders;

/* The circuit's count of state bits must be final before any wire is asked for. */
ns_decoders ns_decoders_new(const ns_nfa *nfa, const ns_activity *activity, unsigned lane_bytes,
                            ns_circuit *circuit);
void ns_decoders_free(ns_decoders *decoders);

/* These are wires of the step block; `byte` counts from the block's start. Past the packet's end
 * a class may be high, unless it is joined with its guard. */
ns_wire ns_class_wire(ns_decoders *decoders, uint32_t set, unsigned byte);
ns_wire ns_class_guard(ns_decoders *decoders, uint32_t set, unsigned byte);
ns_wire ns_is_last_byte(ns_decoders *decoders, unsigned byte);

/* Has `group` cleared unless each byte of the block is in its set. False when none can fail. */
bool ns_decode_reset(ns_decoders *decoders, const uint32_t *sets, ns_reset_group *group);

#endif
