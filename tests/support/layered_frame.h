/* Builds a frame from the names of its layers, outermost first: "eth vlan ip4 tcp". The names are
 * in the table of layered_frame.c. */
#ifndef NS_TESTS_LAYERED_FRAME_H
#define NS_TESTS_LAYERED_FRAME_H

#include "nfasieve/capture.h"

enum { LAYERED_SOURCE_PORT = 40000, LAYERED_TARGET_PORT = 40001 };

/* The caller frees the frame's bytes. */
ns_frame layered_frame(const char *layers, const void *payload, size_t length);

#endif
