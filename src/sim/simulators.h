/* GHDL and Verilator, run in a scratch folder that reaches the design through a link. */
#ifndef NS_SIM_SIMULATORS_H
#define NS_SIM_SIMULATORS_H

#include "nfasieve/simulate.h"
#include "sim/stimulus.h"

/* The counter pairs of hdl/rtl/core.vhd. Each stage has in, passed and bypassed. */
enum {
    NS_PAIR_RECEIVED,
    NS_PAIR_MATCHED,
    NS_PAIR_REJECTED,
    NS_PAIR_UNPARSED,
    NS_PAIR_BYPASSED,
    NS_PAIR_STAGES,
    NS_MAX_PAIRS = NS_PAIR_STAGES + 3 * NS_MAX_STAGES,
};

static inline size_t ns_counter_pairs(const ns_design *design) {
    return NS_PAIR_STAGES + 3 * design->stage_count;
}

/* A new scratch folder in which GHDL has analysed the design in `folder`. The caller removes it
 * and frees the path. */
char *ns_open_workshop(const char *folder, bool with_bench, ns_error *error);

/* Synthesises an entity with GHDL into the file `output`.
 * `generics` are GHDL options, and end with NULL. */
bool ns_synthesise_verilog(const char *workshop, const char *entity, const char *const *generics,
                           const char *output, ns_error *error);

/* Leaves the logs that hdl/sim/bench.vhd describes. Returns 0, or 1 and the bench's complaint, or
 * -1 and an error. */
int ns_run_bench(const char *workshop, const ns_stimulus *stimulus, const ns_simulation *simulation,
                 ns_error *error);

#endif
