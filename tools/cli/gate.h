/* The options of flow context, and what to tell the user when the gate ran short of memory. */
#ifndef NS_CLI_GATE_H
#define NS_CLI_GATE_H

#include "cli/cli.h"
#include "nfasieve/gate.h"

/* Start it as CLI_GATE_DEFAULTS, and put CLI_GATE_OPTIONS(&gate) into the table of options. */
typedef struct {
    double look_back;
    uint64_t megabytes; /* 0: the default */
} cli_gate;

// clang-format off
#define CLI_GATE_DEFAULTS {NS_DEFAULT_LOOK_BACK, 0}

#define CLI_LOOK_BACK_OPTION(gate)                                                                 \
    {"look-back", 0, "SECONDS", "in flow context, pass a flow from so long before its match (0.5)", \
     .real = &(gate)->look_back}

#define CLI_GATE_OPTIONS(gate)                                                                     \
    CLI_LOOK_BACK_OPTION(gate),                                                                    \
    {"look-back-memory", 0, "MB", "hold at most this much of the frames for that (256)",           \
     .count = &(gate)->megabytes}
// clang-format on

/* Exits on a value that is out of range. */
ns_gate_options cli_gate_options(const cli_gate *gate);
void cli_explain_gate(ns_gate_counts counts);

#endif
