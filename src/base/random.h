/* SplitMix64: the same numbers from the same seed, everywhere. */
#ifndef NS_BASE_RANDOM_H
#define NS_BASE_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t seed;
} ns_random;

static inline uint64_t ns_mix(uint64_t value) {
    value = (value ^ (value >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    value = (value ^ (value >> 27)) * UINT64_C(0x94d049bb133111eb);
    return value ^ (value >> 31);
}

static inline uint64_t ns_random_next(ns_random *random) {
    return ns_mix(random->seed += UINT64_C(0x9e3779b97f4a7c15));
}

static inline uint32_t ns_random_below(ns_random *random, uint32_t limit) {
    return (uint32_t)(((ns_random_next(random) >> 32) * limit) >> 32);
}

#endif
