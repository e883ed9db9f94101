/* Which states a lane hands on to the next as bits of their own.
 *
 * The next lane works the others out again, from the stored states and the last few byte classes.
 * That costs flip-flops, but a LUT then takes a whole piece of a pattern wherever the blocks part,
 * and not one fragment on each side. */
#ifndef NS_LANE_STORAGE_H
#define NS_LANE_STORAGE_H

#include "lane/activity.h"

/* A state is worked out from at most this many bytes: all that a LUT takes beside one state. */
#define NS_MAX_REACH 5

typedef enum {
    NS_WORKED_OUT,
    NS_STORED,
    NS_SHIFTED, /* stored, and so deep in a long repeat that its bit only copies another */
} ns_storage;

/* One for each state; the caller frees it. Every cycle has a stored state. */
ns_storage *ns_choose_storage(const ns_nfa *nfa, const ns_activity *activity, unsigned lane_bytes);

#endif
