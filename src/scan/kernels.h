/* The loops that have a version for SIMD instructions. */
#ifndef NS_SCAN_KERNELS_H
#define NS_SCAN_KERNELS_H

#include "nfasieve/nfa.h"

/* The kernels may touch this many cells past the end of what they write, and of cells that they
 * read; never past the end of a payload. */
enum { NS_KERNEL_SLACK = 64 };

typedef struct {
    /* cells[i] = class_of[bytes[i]] */
    void (*classify)(const uint8_t class_of[256], const uint8_t *bytes, size_t count,
                     uint16_t *cells);
    /* The first index from `from` on whose cell has its top bit set, or at least `count`. */
    size_t (*find_notable)(const uint16_t *cells, size_t from, size_t count);
    /* Turns 64 bytes of 0 or 1 into bits, and clears them. */
    uint64_t (*take_flags)(uint8_t *flags);
    /* For each key, adds the payloads in slots[key] to labels[key]. */
    void (*weigh)(const uint32_t *keys, size_t count, const uint64_t *slots,
                  const uint64_t lengths[64], ns_label *labels);

    /* These only save later work, and are NULL where they would cost more than that. Both return
     * the number of items written, at most `count`. */

    /* Writes every value of `cells`, but those below 64 only once. */
    size_t (*thin)(const uint16_t *cells, size_t count, uint16_t *fewer);
    /* Writes the bytes that can matter; see shorten.h. */
    size_t (*shorten)(const uint8_t depths_of[256], const uint8_t *bytes, size_t count,
                      uint8_t *kept);
} ns_kernels;

typedef enum { NS_SIMD_NONE, NS_SIMD_AVX2, NS_SIMD_AVX512, NS_SIMD_LEVELS } ns_simd;

/* The fastest that this processor runs, up to `most`. */
ns_kernels ns_choose_kernels(ns_simd most);
/* Each puts in its own versions, if the processor has the instructions. */
void ns_use_avx2(ns_kernels *kernels);
void ns_use_avx512(ns_kernels *kernels);

#endif
