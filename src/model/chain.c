#include "model/chain.h"

#include "model/parser.h"
#include "scan/matches.h"

typedef struct {
    const ns_design *design;
    ns_scanner *scanners[NS_MAX_STAGES];
    bool with_rules;
    uint64_t frames_left;
    ns_chain_visitor *visit;
    void *context;

    /* Of the batch in hand. With one worker, there is only one. */
    NS_VECTOR(ns_frame) frames;
    NS_VECTOR(ns_payload) payloads; /* of those that are scanned; the rest is by payload */
    size_t *passes;
    ns_matches matches; /* of the last stage, with_rules */
} chain;

static void find_payloads(chain *run, const ns_batch *batch) {
    run->frames.count = run->payloads.count = 0;
    for (size_t i = 0; i < batch->frame_count; i++) {
        ns_frame frame = ns_as_designed(run->design, &batch->frames[i]);
        NS_PUSH(run->frames, frame);
        if (ns_frame_is_scanned(&frame, ns_design_header(run->design)))
            NS_PUSH(run->payloads, frame.payload);
    }
}

static void scan_batch(void *context, unsigned worker, const ns_batch *batch) {
    (void)worker;
    chain *run = context;
    find_payloads(run, batch);
    size_t count = run->payloads.count, stages = run->design->stage_count;
    run->passes = ns_resize(run->passes, count + 1, sizeof(size_t));
    ns_payload *survivors = NS_NEW(ns_payload, count + 1);
    bool *accepted = NS_NEW(bool, count + 1);
    for (size_t i = 0; i < count; i++)
        run->passes[i] = 0;

    for (size_t stage = 0; stage < stages - run->with_rules; stage++) {
        size_t alive = 0;
        for (size_t i = 0; i < count; i++)
            if (run->passes[i] == stage)
                survivors[alive++] = run->payloads.at[i];
        ns_scan_accepts(run->scanners[stage], survivors, alive, accepted);
        for (size_t i = 0, next = 0; i < count; i++)
            if (run->passes[i] == stage)
                run->passes[i] += accepted[next++];
    }
    if (run->with_rules)
        ns_matches_find(&run->matches, run->scanners[stages - 1], run->payloads.at, count);
    free(survivors);
    free(accepted);
}

static ns_chain_result result_of(const chain *run, size_t payload) {
    ns_chain_result result = {.passes = run->passes[payload]};
    if (!run->with_rules)
        return result;
    size_t count, stages = run->design->stage_count;
    const uint32_t *rules = ns_matches_of(&run->matches, payload, &count);
    result.passes += count > 0 && result.passes == stages - 1;
    if (count > 0 && (result.passes == stages || ns_last_stage(run->design)->exact)) {
        result.rules = rules;
        result.rule_count = count;
    }
    return result;
}

/* Fails at the last frame that is wanted, too, since only that ends the reading. */
static bool visit_batch(void *context, const ns_batch *batch, ns_error *error) {
    chain *run = context;
    for (size_t i = 0, payload = 0; i < batch->frame_count; i++) {
        const ns_frame *frame = &run->frames.at[i];
        ns_chain_result result = {0};
        if (ns_frame_is_scanned(frame, ns_design_header(run->design)))
            result = result_of(run, payload++);
        if (!run->visit(run->context, frame, result, error))
            return false;
        if (--run->frames_left == 0)
            return NS_FAIL(error, "enough frames");
    }
    return true;
}

static chain start_chain(const ns_design *design, ns_chain_visitor *visit, void *context) {
    chain run = {design, .with_rules = true, .frames_left = UINT64_MAX, .visit = visit,
                 .context = context};
    for (size_t i = 0; i < design->stage_count; i++)
        run.scanners[i] = ns_scanner_new(design->stages[i].nfa, 0);
    return run;
}

static void end_chain(chain *run) {
    for (size_t i = 0; i < run->design->stage_count; i++)
        ns_scanner_free(run->scanners[i]);
    free(run->frames.at);
    free(run->payloads.at);
    free(run->passes);
    ns_matches_free(&run->matches);
}

bool ns_chain_batch(const ns_design *design, const ns_batch *batch, ns_chain_visitor *visit,
                    void *context, ns_error *error) {
    chain run = start_chain(design, visit, context);
    scan_batch(&run, 0, batch);
    bool ok = visit_batch(&run, batch, error);
    end_chain(&run);
    return ok;
}

bool ns_chain_capture(const ns_design *design, ns_capture *capture, bool with_rules,
                      uint64_t max_frames, ns_chain_visitor *visit, void *context,
                      ns_error *error) {
    chain run = start_chain(design, visit, context);
    run.with_rules = with_rules;
    for (size_t i = NS_STOCK_TUNNEL_PORTS; i < design->tunnel_port_count; i++)
        ns_capture_add_tunnel_port(capture, design->tunnel_ports[i]);
    if (max_frames)
        run.frames_left = max_frames;
    bool ok = ns_capture_each_batch(capture, 1, scan_batch, visit_batch, &run, error) ||
              run.frames_left == 0;
    end_chain(&run);
    return ok;
}
