/* Independent jobs on several threads. */
#ifndef NS_BASE_PARALLEL_H
#define NS_BASE_PARALLEL_H

#include <stddef.h>

unsigned ns_processor_count(void);

/* Calls job(context, index) for each index below `count`, lowest first, on up to `threads` threads
 * (0: one a processor), and returns when all are done. */
void ns_parallel_for(size_t count, unsigned threads, void (*job)(void *context, size_t index),
                     void *context);

#endif
