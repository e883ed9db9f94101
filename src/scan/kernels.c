#include "scan/kernels.h"

#include <string.h>

static void classify(const uint8_t class_of[256], const uint8_t *bytes, size_t count,
                     uint16_t *cells) {
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        cells[i] = class_of[bytes[i]];
}

static size_t find_notable(const uint16_t *cells, size_t from, size_t count) {
    for (; from < count; from += 16) {
        uint64_t words[4];
        memcpy(words, cells + from, sizeof words);
        if ((words[0] | words[1] | words[2] | words[3]) & UINT64_C(0x8000800080008000)) {
            while (!(cells[from] >> 15))
                from++;
            break;
        }
    }
    return from;
}

static uint64_t take_flags(uint8_t *flags) {
    uint64_t bits = 0;
    for (int i = 0; i < 64; i += 8) {
        uint64_t word;
        memcpy(&word, flags + i, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
        word = __builtin_bswap64(word);
#endif
        bits |= word * UINT64_C(0x0102040810204080) >> 56 << i; /* lines the flags up on top */
    }
    memset(flags, 0, 64);
    return bits;
}

static void weigh(const uint32_t *keys, size_t count, const uint64_t *slots,
                  const uint64_t lengths[64], ns_label *labels) {
    for (size_t i = 0; i < count; i++) {
        ns_label label = labels[keys[i]];
        for (uint64_t rest = slots[keys[i]]; rest; rest &= rest - 1) {
            label.packets++;
            label.bytes += lengths[__builtin_ctzll(rest)];
        }
        labels[keys[i]] = label;
    }
}

ns_kernels ns_choose_kernels(ns_simd most) {
    ns_kernels kernels = {classify, find_notable, take_flags, weigh, NULL, NULL};
    if (most >= NS_SIMD_AVX2)
        ns_use_avx2(&kernels);
    if (most >= NS_SIMD_AVX512)
        ns_use_avx512(&kernels);
    return kernels;
}
