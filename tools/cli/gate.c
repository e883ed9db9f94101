#include "cli/gate.h"

#include <inttypes.h>

enum { MAX_MEGABYTES = 1 << 20 };

ns_gate_options cli_gate_options(const cli_gate *gate) {
    if (gate->look_back > NS_MAX_LOOK_BACK)
        cli_fail("--look-back takes at most %g seconds", NS_MAX_LOOK_BACK);
    if (gate->megabytes > MAX_MEGABYTES)
        cli_fail("--look-back-memory takes at most %d MB", MAX_MEGABYTES);
    ns_gate_options options = ns_gate_defaults();
    options.look_back = gate->look_back;
    if (gate->megabytes)
        options.hold_bytes = (size_t)NS_MIN(gate->megabytes << 20, SIZE_MAX);
    return options;
}

void cli_explain_gate(ns_gate_counts counts) {
    if (counts.early_frames > 0)
        cli_note("%" PRIu64 " frames passed because their look-back did not fit in memory: raise "
                 "--look-back-memory, or check that the time stamps advance",
                 counts.early_frames);
    if (counts.shared_marks > 0)
        cli_note("the table of marked flows filled up, so a few other flows may have passed too");
}
