/* lane-cost BITS estimate|yosys|vhdl <NFA: prints a lane's LUTs, flip-flops and levels, or it. */
#include <inttypes.h>
#include <string.h>

#include "cli/cli.h"
#include "nfasieve/cost.h"
#include "nfasieve/lane.h"

int main(int argc, char **argv) {
    cli_start("lane-cost");
    unsigned bits = argc == 3 ? (unsigned)strtoul(argv[1], NULL, 10) : 0;
    if (!ns_is_lane_width(bits))
        cli_fail("usage: lane-cost BITS estimate|yosys|vhdl <NFA");
    ns_nfa *nfa = cli_load_byte_nfa("-");
    if (strcmp(argv[2], "vhdl") == 0) {
        ns_lane_write(nfa, bits, "lane", stdout);
    } else {
        ns_cost cost = ns_estimate_lane(nfa, bits);
        ns_error error;
        if (strcmp(argv[2], "yosys") == 0)
            cli_check(ns_synthesise_lane(nfa, bits, NULL, &cost, &error), &error);
        printf("%" PRIu64 "\t%" PRIu64 "\t%u\n", cost.luts, cost.flip_flops, cost.levels);
    }
    ns_nfa_free(nfa);
    return cli_finish(CLI_DONE);
}
