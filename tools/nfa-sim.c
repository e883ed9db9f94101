#include <inttypes.h>
#include <signal.h>
#include <string.h>

#include "base/output.h"
#include "cli/held_output.h"
#include "cli/traffic.h"
#include "nfasieve/simulate.h"

static ns_simulation simulation;
static cli_traffic traffic;
static const char *write_path, *stats_path;
static int simulator, non_matching = -1, overload = -1;
static bool udp_tunnels;
static double look_back = -1;

static const cli_tool tool = {
    .name = "nfa-sim",
    .summary = "run a design on a capture in a simulator, and compare it with the software",
    .usage = "[OPTION...] DIR CAPTURE...",
    .description =
        "Sends the frames through the design in DIR, which nfa2vhdl or nfa-build made, as they "
        "would arrive on a wire at its rate. Prints the hardware's verdicts as nfa-match prints "
        "them, and a summary on stderr. A frame that the hardware passes unchecked has no "
        "verdict; the summary counts those.\n\n"
        "In flow context it drives the flow filter, whose clock then follows the time stamps. That "
        "must pass every frame that nfa-match --write does. Each frame that passes gets a line, "
        "which says marked if its flow is, or else other.\n\n"
        "The exit status is 1 when the hardware loses, changes, repeats or reorders a frame, "
        "disagrees with the software, miscounts, breaks an AXI rule or hangs.\n\n"
        "GHDL simulates about 100 kB a second of a design for 150 rules. Verilator runs the "
        "synthesised Verilog, and is quicker on long captures, once it has compiled it.",
    .example = "nfa-sim design traffic.pcap --frames 500 --write passed.pcap",
    .options =
        (const cli_option[]){
            {"frames", 0, "N", "send only the first N frames", .count = &simulation.max_frames},
            {"filter", 0, "BPF", "send only the frames that pass this tcpdump expression",
             .text = &traffic.filter},
            {"write", 'w', "FILE", "save the frames that come out", .text = &write_path},
            {"stats", 0, "FILE", "save cycles, latency and counters as key, tab and value",
             .text = &stats_path},
            {"payloads", 0, NULL, "drive the payload filter, with payloads found in software",
             .flag = &simulation.payloads},
            {"per-frame", 0, NULL, "in flow context, drive the frame filter",
             .flag = &simulation.per_frame},
            {"look-back", 0, "SECONDS", "in flow context, use this look-back, not the design's",
             .real = &look_back},
            {"unfiltered", 0, NULL, "turn the flow filter's filtering off",
             .flag = &simulation.unfiltered},
            {"memory-rate", 0, "GBPS", "what its memory moves (default: 2.4 times the rate)",
             .real = &simulation.memory_gbps},
            {"memory-errors", 0, "PERCENT", "give its bursts error responses at random",
             .count = &simulation.memory_errors},
            {"simulator", 0, "ghdl|verilator", "what to run the design in", .choice = &simulator},
            {"rate", 0, "GBPS", "send at this rate, not the design's",
             .real = &simulation.rate_gbps},
            {"back-to-back", 0, NULL, "offer a word in every cycle",
             .flag = &simulation.back_to_back},
            {"non-matching", 0, "drop|mark", "override the design's DROP generic",
             .choice = &non_matching},
            {"overload", 0, "backpressure|bypass", "override the design's BYPASS generic",
             .choice = &overload},
            {"udp-tunnels", 0, NULL, "set the design's PASS_UDP_TUNNELS generic",
             .flag = &udp_tunnels},
            {"input-stall", 0, "PERCENT", "pause the input at random",
             .count = &simulation.input_stall},
            {"output-stall", 0, "PERCENT", "refuse the output at random",
             .count = &simulation.output_stall},
            {"seed", 0, "N", "for the stalls", .count = &simulation.seed},
            {"reset-at", 0, "CYCLE", "reset in mid-frame after this cycle, and start again",
             .count = &simulation.reset_at},
            {0},
        },
    .min_operands = 2,
    .max_operands = CLI_MANY,
};

static volatile sig_atomic_t interrupted;

static void note_interrupt(int number) {
    interrupted = number;
}

/* Ctrl-C stops the simulator too. Outliving it lets us remove its files, which can be large. */
static void put_off_interrupt(void) {
    struct sigaction action = {.sa_handler = note_interrupt,
                               .sa_flags = SA_RESTART | (int)SA_RESETHAND};
    if (signal(SIGINT, SIG_IGN) != SIG_IGN)
        sigaction(SIGINT, &action, NULL);
}

static ns_override override_of(int choice) {
    return choice < 0 ? NS_AS_DESIGNED : choice ? NS_ON : NS_OFF;
}

static void show_progress(bool running, uint64_t frames_done) {
    if (running)
        cli_progress("simulating: %" PRIu64 " frames", frames_done);
    else
        cli_progress("compiling the design");
}

static void summarise_flows(const ns_simulation_result *result) {
    cli_note("%" PRIu64 " frames: %" PRIu64 " matched, %" PRIu64
             " came out, with %.1f%% of the bytes%s",
             result->frames, result->matched, result->out_frames,
             100 * (double)result->out_frame_bytes / (double)NS_MAX(result->frame_bytes, 1),
             result->mismatches ? "" : "; the hardware passes all that the software does");
    if (result->early || result->table_full || result->missed_marks || result->memory_errors)
        cli_note("more passed than had to: %" PRIu64 " frames left a full delay line, %" PRIu64
                 " marks met a full table, %" PRIu64 " were missed, and the memory gave %" PRIu64
                 " errors",
                 result->early, result->table_full, result->missed_marks, result->memory_errors);
}

static void summarise(const ns_simulation_result *result) {
    if (result->finished) {
        if (result->flows)
            summarise_flows(result);
        else
            cli_note("%" PRIu64 " %s: %" PRIu64 " matched, %" PRIu64 " passed unchecked%s",
                     result->frames, simulation.payloads ? "payloads" : "frames", result->matched,
                     result->unparsed + result->bypassed,
                     result->mismatches ? "" : "; the hardware agrees with the software");
        cli_note("%.1f bits per cycle over %" PRIu64 " cycles, %.1f Gbps on the wire; %" PRIu64
                 " stalls, %" PRIu64 " bypassed",
                 result->bits_per_cycle, result->input_cycles, result->carried_gbps,
                 result->stall_cycles, result->bypassed);
    }
    if (result->mismatches)
        cli_note("mismatch 1 of %" PRIu64 ": %s", result->mismatches,
                 result->first_mismatch.message);
}

/* Opens the files first, so that a bad name does not cost a simulation. */
static bool run(const ns_design *design, ns_capture *capture, ns_simulation_result *result,
                ns_error *error) {
    ns_output stats = {0};
    bool ok = (!write_path || (simulation.writer = ns_capture_writer_open(write_path, error))) &&
              (!stats_path || ns_output_open(&stats, stats_path, error)) &&
              ns_design_simulate(design, capture, &simulation, result, error);
    if (ok && stats_path && result->finished) {
        ns_simulation_write(result, stats.stream);
        ok = ns_output_commit(&stats, error);
    }
    ns_output_discard(&stats);
    if (ok && write_path && !result->mismatches)
        return ns_capture_writer_commit(simulation.writer, error);
    ns_capture_writer_discard(simulation.writer);
    return ok;
}

int main(int argc, char **argv) {
    cli_list operands = cli_parse(&tool, argc, argv);
    if (write_path && strcmp(write_path, "-") == 0)
        cli_fail("stdout takes the verdicts, so --write needs a file");
    simulation.progress = show_progress;
    simulation.verilator = simulator == 1;
    simulation.mark_only = override_of(non_matching);
    simulation.bypass = override_of(overload);
    simulation.pass_udp_tunnels = udp_tunnels ? NS_ON : NS_AS_DESIGNED;

    ns_error error;
    ns_design *design = ns_design_load(operands.at[0], &error);
    cli_check(design != NULL, &error);
    cli_check(look_back < 0 || ns_design_set_look_back(design, look_back, &error), &error);
    ns_capture *capture = cli_open_traffic(&traffic, operands.at + 1, operands.count - 1);
    simulation.verdicts = cli_hold_output();
    ns_simulation_result result;
    put_off_interrupt();
    bool ok = run(design, capture, &result, &error);
    if (interrupted)
        raise(SIGINT);
    cli_check(ok, &error);
    ns_capture_close(capture);
    ns_design_free(design);
    cli_release_output(simulation.verdicts);
    summarise(&result);
    return cli_finish(result.mismatches ? CLI_NEGATIVE : CLI_DONE);
}
