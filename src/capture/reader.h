/* A capture is read a chunk at a time: reading is serial, decoding is not. */
#ifndef NS_CAPTURE_READER_H
#define NS_CAPTURE_READER_H

#include "nfasieve/capture.h"

/* Zero it to start. */
typedef struct {
    NS_VECTOR(uint8_t) bytes;
    NS_VECTOR(ns_frame) frames;
    NS_VECTOR(ns_payload) payloads;
    NS_VECTOR(uint32_t) frame_of;
    ns_capture_counts counts; /* decoded, and not yet added to the capture's */
} ns_chunk;

/* 1 and at least one frame, not yet decoded; 0 at the end; or -1 and an error. */
int ns_chunk_read(ns_capture *capture, ns_chunk *chunk, ns_error *error);
ns_batch ns_chunk_decode(const ns_capture *capture, ns_chunk *chunk);
/* Moves the chunk's counts to the capture. */
void ns_chunk_settle(ns_capture *capture, ns_chunk *chunk);
void ns_chunk_free(ns_chunk *chunk);

#endif
