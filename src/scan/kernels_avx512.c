#include "scan/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>
#include <string.h>

#define AVX512 __attribute__((target("avx512f,avx512bw,avx512vbmi,avx512vbmi2,bmi2,popcnt")))

typedef struct {
    __m512i quarters[4];
} byte_table;

AVX512 static inline byte_table load_table(const uint8_t table[256]) {
    return (byte_table){{_mm512_loadu_si512(table), _mm512_loadu_si512(table + 64),
                         _mm512_loadu_si512(table + 128), _mm512_loadu_si512(table + 192)}};
}

AVX512 static inline __m512i look_up(const byte_table *table, __m512i bytes) {
    const __m512i *quarters = table->quarters;
    return _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes),
                                  _mm512_permutex2var_epi8(quarters[0], bytes, quarters[1]),
                                  _mm512_permutex2var_epi8(quarters[2], bytes, quarters[3]));
}

AVX512 static inline uint64_t first_bits(size_t count) {
    return _bzhi_u64(UINT64_MAX, (unsigned)NS_MIN(count, 64));
}

AVX512 static void classify(const uint8_t class_of[256], const uint8_t *bytes, size_t count,
                            uint16_t *cells) {
    byte_table table = load_table(class_of);
    for (size_t i = 0; i < count; i += 64) {
        __m512i classes =
            look_up(&table, _mm512_maskz_loadu_epi8(first_bits(count - i), bytes + i));
        _mm512_storeu_si512(cells + i, _mm512_cvtepu8_epi16(_mm512_castsi512_si256(classes)));
        _mm512_storeu_si512(cells + i + 32,
                            _mm512_cvtepu8_epi16(_mm512_extracti64x4_epi64(classes, 1)));
    }
}

AVX512 static size_t find_notable(const uint16_t *cells, size_t from, size_t count) {
    for (; from < count; from += 64) {
        uint64_t low = _mm512_movepi16_mask(_mm512_loadu_si512(cells + from));
        uint64_t high = _mm512_movepi16_mask(_mm512_loadu_si512(cells + from + 32));
        if (low | high)
            return from + (size_t)__builtin_ctzll(low | high << 32);
    }
    return from;
}

AVX512 static uint64_t take_flags(uint8_t *flags) {
    __m512i loaded = _mm512_loadu_si512(flags);
    _mm512_storeu_si512(flags, _mm512_setzero_si512());
    return _mm512_test_epi8_mask(loaded, loaded);
}

AVX512 static void weigh(const uint32_t *keys, size_t count, const uint64_t *slots,
                         const uint64_t lengths[64], ns_label *labels) {
    for (size_t i = 0; i < count; i++) {
        uint64_t chosen = slots[keys[i]];
        __m512i sum = _mm512_setzero_si512();
#pragma GCC unroll 8
        for (int first = 0; first < 64; first += 8)
            sum = _mm512_mask_add_epi64(sum, (__mmask8)(chosen >> first), sum,
                                        _mm512_loadu_si512(lengths + first));
        labels[keys[i]].packets += (uint64_t)__builtin_popcountll(chosen);
        labels[keys[i]].bytes += (uint64_t)_mm512_reduce_add_epi64(sum);
    }
}

/* Compressing into a register, then storing, is far faster on AMD than the compressing store. */
AVX512 static inline size_t append_cells(uint16_t *cells, uint32_t chosen, __m512i values) {
    _mm512_storeu_si512(cells, _mm512_maskz_compress_epi16(chosen, values));
    return (size_t)__builtin_popcount(chosen);
}

AVX512 static size_t thin(const uint16_t *cells, size_t count, uint16_t *fewer) {
    static const uint16_t ramp[32] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10,
                                      11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21,
                                      22, 23, 24, 25, 26, 27, 28, 29, 30, 31};
    const __m512i one = _mm512_set1_epi16(1), none = _mm512_set1_epi16(-1);
    __m512i seen[4] = {0}; /* a bit for each small value, 16 values to a register */
    size_t written = 0;
    for (size_t i = 0; i < count; i += 32) {
        uint32_t inside = (uint32_t)first_bits(count - i);
        __m512i values = _mm512_mask_loadu_epi16(none, inside, cells + i);
#pragma GCC unroll 4
        for (short part = 0; part < 4; part++) /* a shift by 16 or more gives zero */
            seen[part] |= _mm512_sllv_epi16(one, values ^ _mm512_set1_epi16((short)(16 * part)));
        uint32_t large = _mm512_mask_cmpge_epu16_mask(inside, values, _mm512_set1_epi16(64));
        written += append_cells(fewer + written, large, values);
    }
    __m512i low = _mm512_unpacklo_epi16(seen[0], seen[1]) | _mm512_unpackhi_epi16(seen[0], seen[1]);
    __m512i high =
        _mm512_unpacklo_epi16(seen[2], seen[3]) | _mm512_unpackhi_epi16(seen[2], seen[3]);
    uint64_t small = (uint64_t)_mm512_reduce_or_epi64(_mm512_unpacklo_epi32(low, high) |
                                                      _mm512_unpackhi_epi32(low, high));
    __m512i values = _mm512_loadu_si512(ramp);
    written += append_cells(fewer + written, (uint32_t)small, values);
    return written +
           append_cells(fewer + written, (uint32_t)(small >> 32), values | _mm512_set1_epi16(32));
}

/* The block as it lies `distance` bytes earlier, given the block before it. */
#define EARLIER(block, before, distance)                                                           \
    _mm512_alignr_epi8(block, _mm512_alignr_epi64(block, before, 6), 16 - (distance))

/* Shift-and: depth d is possible at a byte if d - distance was, that much earlier. */
#define CHAIN(block, before, distance)                                                             \
    ((block) & (_mm512_slli_epi16(EARLIER(block, before, distance), distance) |                    \
                _mm512_set1_epi8((1 << (distance)) - 1)))

AVX512 static size_t shorten(const uint8_t depths_of[256], const uint8_t *bytes, size_t count,
                             uint8_t *kept) {
    byte_table table = load_table(depths_of);
    /* The depths that the last 1, 2, 4 and 8 bytes allow. The initial states have the first. */
    __m512i initial = _mm512_maskz_set1_epi8(UINT64_C(1) << 63, 1);
    __m512i old_1 = initial, old_2 = initial, old_4 = initial, old_8 = initial;
    size_t written = 0;
    for (size_t i = 0; i < count; i += 64) {
        uint64_t inside = first_bits(count - i);
        __m512i input = _mm512_maskz_loadu_epi8(inside, bytes + i), by_1 = look_up(&table, input);
        __m512i by_2 = CHAIN(by_1, old_1, 1), by_4 = CHAIN(by_2, old_2, 2),
                by_8 = CHAIN(by_4, old_4, 4);
        if (_mm512_movepi8_mask(by_8) & inside) {
            memcpy(kept + written, bytes + i, count - i);
            return written + count - i;
        }
        __m512i busy = by_8 | EARLIER(by_8, old_8, 1);
        uint64_t keep = _mm512_test_epi8_mask(busy, busy);
        _mm512_storeu_si512(kept + written, _mm512_maskz_compress_epi8(keep, input));
        written += (size_t)__builtin_popcountll(keep & inside);
        old_1 = by_1, old_2 = by_2, old_4 = by_4, old_8 = by_8;
    }
    return written;
}

void ns_use_avx512(ns_kernels *kernels) {
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vbmi") &&
        __builtin_cpu_supports("avx512vbmi2") && __builtin_cpu_supports("bmi2"))
        *kernels = (ns_kernels){classify, find_notable, take_flags, weigh, thin, shorten};
}
#else
void ns_use_avx512(ns_kernels *kernels) {
    (void)kernels;
}
#endif
