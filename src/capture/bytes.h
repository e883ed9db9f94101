/* Unaligned integers of either byte order. */
#ifndef NS_CAPTURE_BYTES_H
#define NS_CAPTURE_BYTES_H

#include <stdbool.h>
#include <stdint.h>

static inline uint16_t ns_big16(const uint8_t *at) {
    return (uint16_t)(at[0] << 8 | at[1]);
}

static inline uint16_t ns_little16(const uint8_t *at) {
    return (uint16_t)(at[1] << 8 | at[0]);
}

static inline uint32_t ns_big32(const uint8_t *at) {
    return (uint32_t)at[0] << 24 | (uint32_t)at[1] << 16 | (uint32_t)at[2] << 8 | at[3];
}

static inline uint32_t ns_little32(const uint8_t *at) {
    return (uint32_t)at[3] << 24 | (uint32_t)at[2] << 16 | (uint32_t)at[1] << 8 | at[0];
}

static inline uint16_t ns_load16(const uint8_t *at, bool big_endian) {
    return big_endian ? ns_big16(at) : ns_little16(at);
}

static inline uint32_t ns_load32(const uint8_t *at, bool big_endian) {
    return big_endian ? ns_big32(at) : ns_little32(at);
}

#endif
