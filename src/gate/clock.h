/* Time as far as a capture's stamps can be trusted, in nanoseconds. Where stamps are in order, both
 * bounds follow them; where they are not, the bounds move apart for about a thousand frames. */
#ifndef NS_GATE_CLOCK_H
#define NS_GATE_CLOCK_H

#include "nfasieve/capture.h"

#define NS_SECOND INT64_C(1000000000)

/* Zero it to start. */
typedef struct {
    uint64_t frames;
    int64_t stamp;             /* of the last frame */
    int64_t least[2], most[2]; /* in the block of frames being read, and in the one before */
    uint64_t doubtful;         /* so many frames, from the first, may be younger than they seem */
    bool left_undated;         /* the last frame has a date, and the one before had none */
} ns_clock;

/* Clamped, so that sums of a few cannot overflow. */
int64_t ns_frame_time(const ns_frame *frame);
void ns_clock_advance(ns_clock *clock, const ns_frame *frame);

/* No recent frame is older than this, */
static inline int64_t ns_clock_earliest(const ns_clock *clock) {
    return NS_MIN(clock->least[0], clock->least[1]);
}

/* and none is younger than this. */
static inline int64_t ns_clock_latest(const ns_clock *clock) {
    return NS_MAX(clock->most[0], clock->most[1]);
}

#endif
