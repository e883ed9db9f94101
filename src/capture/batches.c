/* Workers take turns to read, so each scans bytes that are already in its own cache. */
#include <pthread.h>
#include <stdatomic.h>

#include "base/parallel.h"
#include "capture/reader.h"

typedef struct {
    ns_capture *capture;
    ns_batch_job *work;
    ns_batch_step *in_order;
    void *context;

    pthread_mutex_t reading;
    int status; /* of the last read */
    ns_error *error;
    uint64_t batches_read;

    pthread_mutex_t finishing;
    pthread_cond_t turn_changed;
    uint64_t batches_finished;
    atomic_bool step_failed;
    ns_error step_error;
} relay;

static bool take_chunk(relay *shared, ns_chunk *chunk, uint64_t *turn) {
    pthread_mutex_lock(&shared->reading);
    ns_chunk_settle(shared->capture, chunk);
    bool taken = shared->status > 0 && !shared->step_failed &&
                 (shared->status = ns_chunk_read(shared->capture, chunk, shared->error)) > 0;
    *turn = shared->batches_read++;
    pthread_mutex_unlock(&shared->reading);
    return taken;
}

static void finish_in_turn(relay *shared, unsigned worker, const ns_batch *batch, uint64_t turn) {
    pthread_mutex_lock(&shared->finishing);
    while (shared->batches_finished != turn)
        pthread_cond_wait(&shared->turn_changed, &shared->finishing);
    if (!shared->step_failed &&
        !shared->in_order(shared->context, worker, batch, &shared->step_error))
        shared->step_failed = true;
    shared->batches_finished++;
    pthread_cond_broadcast(&shared->turn_changed);
    pthread_mutex_unlock(&shared->finishing);
}

static void run_worker(void *context, size_t worker) {
    relay *shared = context;
    ns_chunk chunk = {0};
    for (uint64_t turn; take_chunk(shared, &chunk, &turn);) {
        ns_batch batch = ns_chunk_decode(shared->capture, &chunk);
        shared->work(shared->context, (unsigned)worker, &batch);
        if (shared->in_order)
            finish_in_turn(shared, (unsigned)worker, &batch, turn);
    }
    ns_chunk_free(&chunk);
}

bool ns_capture_each_batch(ns_capture *capture, unsigned workers, ns_batch_job *work,
                           ns_batch_step *in_order, void *context, ns_error *error) {
    relay shared = {.capture = capture,
                    .work = work,
                    .in_order = in_order,
                    .context = context,
                    .reading = PTHREAD_MUTEX_INITIALIZER,
                    .status = 1,
                    .error = error,
                    .finishing = PTHREAD_MUTEX_INITIALIZER,
                    .turn_changed = PTHREAD_COND_INITIALIZER};
    ns_parallel_for(workers, workers, run_worker, &shared);
    if (shared.step_failed)
        *error = shared.step_error;
    return shared.status == 0 && !shared.step_failed;
}
