#include "scan/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>
#include <pthread.h>
#include <string.h>

#define AVX2 __attribute__((target("avx2,popcnt")))

/* By mask: the places of its bits, which as a shuffle packs the chosen ones of eight bytes. */
static uint8_t places[256][8];

static void list_places(void) {
    for (unsigned mask = 0; mask < 256; mask++)
        for (unsigned rest = mask, count = 0; rest; rest &= rest - 1)
            places[mask][count++] = (uint8_t)__builtin_ctz(rest);
}

AVX2 static inline __m256i load(const void *at) {
    return _mm256_loadu_si256(at);
}

AVX2 static inline uint32_t top_bits(__m256i bytes) {
    return (uint32_t)_mm256_movemask_epi8(bytes);
}

/* Half a byte table, in rows of 16, each XORed with the one before it. */
typedef struct {
    __m256i rows[8];
} half_table;

AVX2 static inline __m256i load_row(const uint8_t *table, size_t row) {
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)(table + 16 * row)));
}

AVX2 static inline half_table load_half(const uint8_t table[128]) {
    half_table half = {{load_row(table, 0)}};
#pragma GCC unroll 8
    for (size_t row = 1; row < 8; row++)
        half.rows[row] = load_row(table, row) ^ load_row(table, row - 1);
    return half;
}

/* A shuffle gives zero for a negative index: in rows past the byte's, and for bytes from 128. */
AVX2 static inline __m256i look_up(const half_table *half, __m256i bytes) {
    __m256i found = _mm256_setzero_si256();
#pragma GCC unroll 8
    for (size_t row = 0; row < 8; row++) {
        found ^= _mm256_shuffle_epi8(half->rows[row], bytes);
        bytes = _mm256_subs_epi8(bytes, _mm256_set1_epi8(16));
    }
    return found;
}

AVX2 static size_t find_notable(const uint16_t *cells, size_t from, size_t count) {
    for (; from < count; from += 32) {
        __m256i packed = _mm256_packs_epi16(load(cells + from), load(cells + from + 16));
        if (top_bits(packed))
            return from + (size_t)__builtin_ctz(top_bits(_mm256_permute4x64_epi64(packed, 0xd8)));
    }
    return from;
}

AVX2 static uint64_t take_flags(uint8_t *flags) {
    uint64_t low = top_bits(_mm256_slli_epi16(load(flags), 7));
    uint64_t high = top_bits(_mm256_slli_epi16(load(flags + 32), 7));
    memset(flags, 0, 64);
    return low | high << 32;
}

AVX2 static void weigh(const uint32_t *keys, size_t count, const uint64_t *slots,
                       const uint64_t lengths[64], ns_label *labels) {
    for (size_t i = 0; i < count; i++) {
        uint64_t chosen = slots[keys[i]];
        __m256i bits =
            _mm256_sllv_epi64(_mm256_set1_epi64x((long long)chosen), _mm256_set_epi64x(0, 1, 2, 3));
        __m256i sum = _mm256_setzero_si256();
#pragma GCC unroll 16
        for (int first = 60; first >= 0; first -= 4, bits = _mm256_slli_epi64(bits, 4))
            sum += _mm256_cmpgt_epi64(_mm256_setzero_si256(), bits) & load(lengths + first);
        labels[keys[i]].packets += (uint64_t)__builtin_popcountll(chosen);
        labels[keys[i]].bytes += (uint64_t)(sum[0] + sum[1] + sum[2] + sum[3]);
    }
}

AVX2 static inline size_t append_bytes(uint8_t *to, uint32_t chosen, const uint8_t from[32]) {
    size_t written = 0;
#pragma GCC unroll 4
    for (int first = 0; first < 32; first += 8) {
        unsigned mask = chosen >> first & 255;
        _mm_storeu_si64(to + written, _mm_shuffle_epi8(_mm_loadu_si64(from + first),
                                                       _mm_loadu_si64(places[mask])));
        written += (size_t)__builtin_popcount(mask);
    }
    return written;
}

/* As in kernels_avx512.c. */
#define EARLIER(block, before, distance)                                                           \
    _mm256_alignr_epi8(block, _mm256_permute2x128_si256(before, block, 0x21), 16 - (distance))
#define CHAIN(block, before, distance)                                                             \
    ((block) & (_mm256_slli_epi16(EARLIER(block, before, distance), distance) |                    \
                _mm256_set1_epi8((1 << (distance)) - 1)))

/* Bytes from 128 share one row of depths, and what does not fill a block stays. */
AVX2 static size_t shorten(const uint8_t depths_of[256], const uint8_t *bytes, size_t count,
                           uint8_t *kept) {
    half_table low = load_half(depths_of);
    __m256i high = _mm256_setzero_si256();
#pragma GCC unroll 8
    for (size_t row = 8; row < 16; row++)
        high |= load_row(depths_of, row);
    __m256i initial = _mm256_set_epi64x(INT64_C(1) << 56, 0, 0, 0);
    __m256i old_1 = initial, old_2 = initial, old_4 = initial, old_8 = initial;
    size_t written = 0, i = 0;
    for (; i + 32 <= count; i += 32) {
        __m256i input = load(bytes + i);
        __m256i by_1 =
            look_up(&low, input) | _mm256_shuffle_epi8(high, input ^ _mm256_set1_epi8(-128));
        __m256i by_2 = CHAIN(by_1, old_1, 1), by_4 = CHAIN(by_2, old_2, 2),
                by_8 = CHAIN(by_4, old_4, 4);
        if (top_bits(by_8))
            break;
        __m256i idle = _mm256_cmpeq_epi8(by_8 | EARLIER(by_8, old_8, 1), _mm256_setzero_si256());
        written += append_bytes(kept + written, ~top_bits(idle), bytes + i);
        old_1 = by_1, old_2 = by_2, old_4 = by_4, old_8 = by_8;
    }
    memcpy(kept + written, bytes + i, count - i);
    return written + count - i;
}

void ns_use_avx2(ns_kernels *kernels) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (!__builtin_cpu_supports("avx2"))
        return;
    pthread_once(&once, list_places);
    kernels->find_notable = find_notable;
    kernels->take_flags = take_flags;
    kernels->weigh = weigh;
    kernels->shorten = shorten;
}
#else
void ns_use_avx2(ns_kernels *kernels) {
    (void)kernels;
}
#endif
