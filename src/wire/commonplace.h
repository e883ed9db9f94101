/* Runs of bytes that ordinary traffic is full of. A pattern says little by holding one. */
#ifndef NS_WIRE_COMMONPLACE_H
#define NS_WIRE_COMMONPLACE_H

#include <stdbool.h>
#include <stdint.h>

enum { NS_COMMONPLACE_RUN = 4 };

/* Stands for what comes before a payload. */
#define NS_RUN_AT_START UINT32_C(0x0a0a0a)

/* `run` holds so many bytes, the first highest. Case is ignored. */
bool ns_is_commonplace(uint32_t run);

#endif
