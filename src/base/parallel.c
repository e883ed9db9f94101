#include "base/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

#include "nfasieve/memory.h"

typedef struct {
    atomic_size_t next;
    size_t count;
    void (*job)(void *context, size_t index);
    void *context;
} job_queue;

unsigned ns_processor_count(void) {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? (unsigned)CPU_COUNT(&allowed) : 1;
}

static void *take_jobs(void *argument) {
    job_queue *queue = argument;
    for (size_t index = queue->next++; index < queue->count; index = queue->next++)
        queue->job(queue->context, index);
    return NULL;
}

void ns_parallel_for(size_t count, unsigned threads, void (*job)(void *context, size_t index),
                     void *context) {
    job_queue queue = {0, count, job, context};
    size_t wanted = threads ? threads : ns_processor_count(), started = 0;
    wanted = NS_MIN(wanted, count);
    pthread_t *workers = NS_NEW(pthread_t, wanted);
    /* If a thread cannot start, the others do its share. */
    while (started + 1 < wanted && pthread_create(&workers[started], NULL, take_jobs, &queue) == 0)
        started++;
    take_jobs(&queue);
    while (started > 0)
        pthread_join(workers[--started], NULL);
    free(workers);
}
