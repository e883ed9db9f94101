#include <inttypes.h>

#include "cli/traffic.h"
#include "nfasieve/design.h"

static cli_traffic traffic;
static double rate_gbps, look_back = -1;

static const cli_tool tool = {
    .name = "nfa-check",
    .summary = "tell whether a design keeps up with a capture",
    .usage = "[OPTION...] DIR CAPTURE...",
    .description =
        "Replays the captures at line rate through a cycle model of the design in DIR, which "
        "nfa2vhdl or nfa-build made, and prints key, tab and value lines: keeps_up, each stage's "
        "load, how full each buffer gets, and what leaves the filter. Only the look-back of flow "
        "context goes by the captures' own time stamps.\n\n"
        "The exit status is 1 when a buffer would overflow, now or with more of the same traffic, "
        "so that the filter would stall its input or pass frames unchecked. That is the sign to "
        "build again with newer traffic.",
    .example = "nfa-check design today.pcap || make design",
    .options =
        (const cli_option[]){
            {"rate", 0, "GBPS", "replay at this rate, not the design's", .real = &rate_gbps},
            {"look-back", 0, "SECONDS", "in flow context, use this look-back, not the design's",
             .real = &look_back},
            {"filter", 0, "BPF", "read only the frames that pass this tcpdump expression",
             .text = &traffic.filter},
            {0},
        },
    .min_operands = 2,
    .max_operands = CLI_MANY,
};

static void explain(const ns_load *load) {
    size_t busiest = 0, slowest = 0;
    for (size_t i = 1; i < load->stage_count; i++) {
        if (load->stages[i].load > load->stages[busiest].load)
            busiest = i;
        if (load->stages[i].stall_cycles + load->stage_bypassed[i] >
            load->stages[slowest].stall_cycles + load->stage_bypassed[slowest])
            slowest = i;
    }
    if (load->stages[busiest].load > 1)
        cli_note("stage %zu overflows at %g Gbps: its mean load is %.0f%%", busiest + 1,
                 load->rate_gbps, 100 * load->stages[busiest].load);
    else if (load->stall_cycles > 0)
        cli_note("stage %zu overflows at %g Gbps in a burst, first at frame %" PRIu64
                 "; its mean load is %.0f%%, so deeper buffers may do",
                 slowest + 1, load->rate_gbps, load->first_stalled_frame,
                 100 * load->stages[slowest].load);
    else if (load->bypassed_frames > 0)
        cli_note(
            "stage %zu overflows at %g Gbps in a burst, and %" PRIu64
            " frames mark their flows unchecked; its mean load is %.0f%%, so deeper buffers may do",
            slowest + 1, load->rate_gbps, load->bypassed_frames, 100 * load->stages[slowest].load);
    else if (load->early_frames > 0)
        cli_note("the delay line is too short for the look-back, so %" PRIu64 " frames pass early",
                 load->early_frames);
    else
        cli_note("the frame ports are too narrow for %g Gbps of these frames", load->rate_gbps);
}

int main(int argc, char **argv) {
    cli_list operands = cli_parse(&tool, argc, argv);
    ns_error error;
    ns_design *design = ns_design_load(operands.at[0], &error);
    cli_check(design != NULL, &error);
    cli_check(look_back < 0 || ns_design_set_look_back(design, look_back, &error), &error);
    ns_capture *capture = cli_open_traffic(&traffic, operands.at + 1, operands.count - 1);
    ns_load load;
    cli_check(ns_design_check(design, capture, rate_gbps, &load, &error), &error);
    cli_close_traffic(capture);
    ns_design_free(design);
    ns_load_write(&load, stdout);
    if (load.unchecked_frames == load.frames)
        cli_note("warning: the design can check none of these frames, so it passes them all, and "
                 "this says nothing of its stages");
    if (!load.keeps_up)
        explain(&load);
    return cli_finish(load.keeps_up ? CLI_DONE : CLI_NEGATIVE);
}
