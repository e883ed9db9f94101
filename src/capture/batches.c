/* Workers take turns to read, so each scans bytes that are already in its own cache. One that is
 * ahead leaves its batch in a slot and reads on; whoever closes the gap finishes both. */
#include <pthread.h>
#include <stdatomic.h>

#include "base/parallel.h"
#include "capture/reader.h"

/* About the time that a chunk takes to read. Falling asleep and waking would take longer. */
enum { SPINS = 4000 };

typedef struct {
    ns_chunk chunk;
    ns_batch batch;
    uint64_t turn;
    bool waiting; /* for the in-order step */
} slot;

typedef struct {
    ns_capture *capture;
    ns_batch_job *work;
    ns_batch_step *in_order;
    void *context;
    slot *slots;
    size_t slot_count;

    pthread_mutex_t reading;
    int status; /* of the last read */
    ns_error *error;
    uint64_t batches_read;

    pthread_mutex_t finishing;
    pthread_cond_t slot_freed;
    uint64_t batches_finished;
    atomic_bool step_failed;
    ns_error step_error;
} relay;

static void lock(pthread_mutex_t *mutex) {
    for (int i = 0; i < SPINS; i++) {
        if (pthread_mutex_trylock(mutex) == 0)
            return;
#ifdef __x86_64__
        __builtin_ia32_pause();
#endif
    }
    pthread_mutex_lock(mutex);
}

static bool fill(relay *shared, slot *own) {
    lock(&shared->reading);
    ns_chunk_settle(shared->capture, &own->chunk);
    bool filled = shared->status > 0 && !shared->step_failed &&
                  (shared->status = ns_chunk_read(shared->capture, &own->chunk, shared->error)) > 0;
    own->turn = shared->batches_read++;
    pthread_mutex_unlock(&shared->reading);
    return filled;
}

static slot *find_due(const relay *shared) {
    for (slot *due = shared->slots; due < shared->slots + shared->slot_count; due++)
        if (due->waiting && due->turn == shared->batches_finished)
            return due;
    return NULL;
}

static slot *find_free(const relay *shared, size_t worker) {
    slot *own = shared->slots + worker * NS_SLOTS_PER_WORKER;
    for (size_t i = 0; i < NS_SLOTS_PER_WORKER; i++)
        if (!own[i].waiting)
            return &own[i];
    return NULL;
}

/* Returns the slot that the worker fills next. */
static slot *hand_in(relay *shared, size_t worker, slot *own) {
    lock(&shared->finishing);
    own->waiting = true;
    for (slot *due; (due = find_due(shared)); shared->batches_finished++) {
        if (!shared->step_failed &&
            !shared->in_order(shared->context, &due->batch, &shared->step_error))
            shared->step_failed = true;
        due->waiting = false;
        pthread_cond_broadcast(&shared->slot_freed);
    }
    while (!(own = find_free(shared, worker)))
        pthread_cond_wait(&shared->slot_freed, &shared->finishing);
    pthread_mutex_unlock(&shared->finishing);
    return own;
}

static void run_worker(void *context, size_t worker) {
    relay *shared = context;
    for (slot *own = shared->slots + worker * NS_SLOTS_PER_WORKER; fill(shared, own);) {
        own->batch = ns_chunk_decode(shared->capture, &own->chunk);
        own->batch.slot = (size_t)(own - shared->slots);
        shared->work(shared->context, (unsigned)worker, &own->batch);
        if (shared->in_order)
            own = hand_in(shared, worker, own);
    }
}

bool ns_capture_each_batch(ns_capture *capture, unsigned workers, ns_batch_job *work,
                           ns_batch_step *in_order, void *context, ns_error *error) {
    size_t slot_count = (size_t)workers * NS_SLOTS_PER_WORKER;
    relay shared = {.capture = capture,
                    .work = work,
                    .in_order = in_order,
                    .context = context,
                    .slots = NS_NEW(slot, slot_count),
                    .slot_count = slot_count,
                    .reading = PTHREAD_MUTEX_INITIALIZER,
                    .status = 1,
                    .error = error,
                    .finishing = PTHREAD_MUTEX_INITIALIZER,
                    .slot_freed = PTHREAD_COND_INITIALIZER};
    ns_parallel_for(workers, workers, run_worker, &shared);
    for (size_t i = 0; i < slot_count; i++) {
        ns_chunk_settle(capture, &shared.slots[i].chunk);
        ns_chunk_free(&shared.slots[i].chunk);
    }
    free(shared.slots);
    if (shared.step_failed)
        *error = shared.step_error;
    return shared.status == 0 && !shared.step_failed;
}
