#include "gate/clock.h"

enum { BLOCK_FRAMES = 512 };

/* A made-up capture may count from 0, but not for a year before its second frame. */
#define PLAINLY_A_DATE (365 * 86400 * NS_SECOND)
#define LAST_SECOND (INT64_C(1) << 32)

int64_t ns_frame_time(const ns_frame *frame) {
    return NS_MAX(NS_MIN(frame->seconds, LAST_SECOND), -LAST_SECOND) * NS_SECOND +
           frame->nanoseconds;
}

void ns_clock_advance(ns_clock *clock, const ns_frame *frame) {
    int64_t stamp = ns_frame_time(frame);
    clock->left_undated = clock->frames > 0 && clock->stamp == 0 && stamp > PLAINLY_A_DATE;
    if (stamp < clock->stamp || clock->left_undated)
        clock->doubtful = clock->frames;
    if (clock->frames % BLOCK_FRAMES == 0) {
        clock->least[1] = clock->frames ? clock->least[0] : stamp;
        clock->most[1] = clock->frames ? clock->most[0] : stamp;
        clock->least[0] = clock->most[0] = stamp;
    }
    clock->least[0] = NS_MIN(clock->least[0], stamp);
    clock->most[0] = NS_MAX(clock->most[0], stamp);
    clock->stamp = stamp;
    clock->frames++;
}
