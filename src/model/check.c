/* Replaying a capture through the cycle model. */
#include <inttypes.h>

#include "model/chain.h"
#include "model/cycles.h"
#include "plan/table.h"

typedef struct {
    const ns_design *design;
    ns_cycle_model *model;
} replay;

/* A capture that was cut, or taken on another kind of link, stands for whole Ethernet frames. */
static bool reaches_stages(const ns_design *design, const ns_frame *frame) {
    if (frame->payload.length == 0 || frame->wire_length > design->max_bytes)
        return false;
    if (frame->kind == NS_FRAME_CUT || frame->link_type != NS_LINK_ETHERNET)
        return frame->kind == NS_FRAME_CUT || frame->kind == NS_FRAME_PAYLOAD;
    return ns_hardware_parses(design, frame);
}

static bool send_frame(void *context, const ns_frame *frame, ns_chain_result result,
                       ns_error *error) {
    enum { LONGEST_CREDIBLE_FRAME = 1 << 20 };
    (void)error;
    const replay *run = context;
    ns_model_frame sent = {.number = frame->number, .passes = result.passes};
    sent.bytes = NS_MAX(frame->length, NS_MIN(frame->wire_length, LONGEST_CREDIBLE_FRAME));
    if (reaches_stages(run->design, frame)) {
        uint32_t missing = frame->kind == NS_FRAME_CUT ? sent.bytes - frame->length : 0;
        sent.payload_bytes = NS_MIN(frame->payload.length + missing +
                                        ns_header_bytes(run->design->stages[0].nfa->header),
                                    run->design->max_bytes);
    }
    ns_cycle_model_send(run->model, sent);
    return true;
}

bool ns_design_check(const ns_design *design, ns_capture *capture, double rate_gbps, ns_load *load,
                     ns_error *error) {
    ns_wire wire;
    if (!ns_wire_start(&wire, design, rate_gbps, error))
        return false;
    replay run = {design, ns_cycle_model_new(design, &wire)};
    bool ok = ns_chain_capture(design, capture, false, 0, send_frame, &run, error);
    *load = ns_cycle_model_finish(run.model);
    return ok && (load->frames > 0 || NS_FAIL(error, "the capture has no frames to replay"));
}

void ns_load_write(const ns_load *load, FILE *out) {
    fprintf(out, "keeps_up\t%s\nrate_gbps\t", load->keeps_up ? "yes" : "no");
    ns_write_decimal(out, load->rate_gbps, 2);
    fputs("\ncarried_gbps\t", out);
    ns_write_decimal(out, load->carried_gbps, 2);
    fprintf(out, "\nframes\t%" PRIu64 "\n", load->frames);
    fprintf(out, "input_cycles\t%" PRIu64 "\n", load->cycles);
    fprintf(out, "stall_cycles\t%" PRIu64 "\n", load->stall_cycles);
    fprintf(out, "lag_cycles\t%" PRIu64 "\n", load->lag_cycles);
    fprintf(out, "first_stalled_frame\t%" PRIu64 "\n", load->first_stalled_frame);
    fprintf(out, "max_latency_cycles\t%" PRIu64 "\n", load->max_latency_cycles);
    fprintf(out, "hold_peak\t%" PRIu32 "\n", load->hold_peak);
    fprintf(out, "hold_words\t%" PRIu32 "\n", load->hold_words);
    for (size_t number = 1; number <= load->stage_count; number++) {
        const ns_stage_load *stage = &load->stages[number - 1];
        fprintf(out, "stage%zu_packets\t%" PRIu64 "\n", number, stage->packets);
        fprintf(out, "stage%zu_load\t", number);
        ns_write_decimal(out, stage->load, 4);
        fprintf(out, "\nstage%zu_queue_peak\t%" PRIu32 "\n", number, stage->queue_peak);
        fprintf(out, "stage%zu_queue_words\t%" PRIu32 "\n", number, stage->queue_words);
        fprintf(out, "stage%zu_stall_cycles\t%" PRIu64 "\n", number, stage->stall_cycles);
    }
}
