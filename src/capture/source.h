/* The bytes of a file or pipe, with gzip and zstd undone. */
#ifndef NS_CAPTURE_SOURCE_H
#define NS_CAPTURE_SOURCE_H

#include <stdint.h>

#include "nfasieve/error.h"

typedef struct ns_source ns_source;

ns_source *ns_source_open(const char *path, ns_error *error);
/* Gives fewer than `wanted` bytes only at the end. */
bool ns_source_read(ns_source *source, uint8_t *bytes, size_t wanted, size_t *got, ns_error *error);
/* At the end: whether the compressed stream stopped half-way. */
bool ns_source_was_cut(const ns_source *source);
void ns_source_close(ns_source *source); /* takes NULL */

#endif
