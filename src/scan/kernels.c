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

#ifdef __x86_64__
#include <immintrin.h>

#define AVX512 __attribute__((target("avx512f,avx512bw,avx512vbmi")))

AVX512 static void classify_avx512(const uint8_t class_of[256], const uint8_t *bytes, size_t count,
                                   uint16_t *cells) {
    __m512i quarters[4];
    for (int i = 0; i < 4; i++)
        quarters[i] = _mm512_loadu_si512(class_of + 64 * i);
    for (size_t i = 0; i < count; i += 64) {
        __mmask64 inside = count - i >= 64 ? UINT64_MAX : (UINT64_C(1) << (count - i)) - 1;
        __m512i input = _mm512_maskz_loadu_epi8(inside, bytes + i);
        __m512i classes = _mm512_mask_blend_epi8(
            _mm512_movepi8_mask(input), _mm512_permutex2var_epi8(quarters[0], input, quarters[1]),
            _mm512_permutex2var_epi8(quarters[2], input, quarters[3]));
        _mm512_storeu_si512(cells + i, _mm512_cvtepu8_epi16(_mm512_castsi512_si256(classes)));
        _mm512_storeu_si512(cells + i + 32,
                            _mm512_cvtepu8_epi16(_mm512_extracti64x4_epi64(classes, 1)));
    }
}

AVX512 static size_t find_notable_avx512(const uint16_t *cells, size_t from, size_t count) {
    for (; from < count; from += 64) {
        uint64_t low = _mm512_movepi16_mask(_mm512_loadu_si512(cells + from));
        uint64_t high = _mm512_movepi16_mask(_mm512_loadu_si512(cells + from + 32));
        if (low | high)
            return from + (size_t)__builtin_ctzll(low | high << 32);
    }
    return from;
}

AVX512 static uint64_t take_flags_avx512(uint8_t *flags) {
    __m512i loaded = _mm512_loadu_si512(flags);
    _mm512_storeu_si512(flags, _mm512_setzero_si512());
    return _mm512_test_epi8_mask(loaded, loaded);
}
#endif

const ns_kernels *ns_choose_kernels(bool portable) {
    static const ns_kernels plain = {classify, find_notable, take_flags};
    if (portable)
        return &plain;
#ifdef __x86_64__
    static const ns_kernels avx512 = {classify_avx512, find_notable_avx512, take_flags_avx512};
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vbmi"))
        return &avx512;
#endif
    return &plain;
}
