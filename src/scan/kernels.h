/* The loops that have a version for SIMD instructions. */
#ifndef NS_SCAN_KERNELS_H
#define NS_SCAN_KERNELS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The kernels may touch this many cells past those that they are given. */
enum { NS_KERNEL_SLACK = 64 };

typedef struct {
    /* cells[i] = class_of[bytes[i]] */
    void (*classify)(const uint8_t class_of[256], const uint8_t *bytes, size_t count,
                     uint16_t *cells);
    /* The first index from `from` on whose cell has its top bit set, or at least `count`. */
    size_t (*find_notable)(const uint16_t *cells, size_t from, size_t count);
    /* Turns 64 bytes of 0 or 1 into bits, and clears them. */
    uint64_t (*take_flags)(uint8_t *flags);
} ns_kernels;

/* The fastest that this processor runs, unless `portable`. */
const ns_kernels *ns_choose_kernels(bool portable);

#endif
