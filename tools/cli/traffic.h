/* Captures named on the command line: their options, warnings and closing report. */
#ifndef NS_CLI_TRAFFIC_H
#define NS_CLI_TRAFFIC_H

#include "cli/cli.h"
#include "nfasieve/capture.h"

/* Zero it, and put CLI_TRAFFIC_OPTIONS(&traffic) into the tool's table of options. */
typedef struct {
    const char *filter;
    bool udp_tunnels;
    cli_list tunnel_ports;
} cli_traffic;

// clang-format off
#define CLI_TRAFFIC_OPTIONS(traffic)                                                               \
    {"filter", 0, "BPF", "read only the frames that pass this tcpdump expression",                 \
     .text = &(traffic)->filter},                                                                  \
    {"udp-tunnels", 0, NULL, "match inside VXLAN, Geneve, Teredo and GTP; do not just pass them",  \
     .flag = &(traffic)->udp_tunnels},                                                             \
    CLI_TUNNEL_PORT_OPTION(&(traffic)->tunnel_ports)

#define CLI_TUNNEL_PORT_OPTION(ports)                                                              \
    {"tunnel-port", 0, "PORT", "the IDS opens UDP on this port too: pass it unchecked (repeatable)",\
     .list = (ports)}

#define CLI_JOBS_OPTION(jobs)                                                                      \
    {"jobs", 'j', "N", "scan on N threads, or with 0 on every processor (default 1)",                \
     .count = (jobs)}

#define CLI_NFA_OPTION(path)                                                                       \
    {"nfa", 0, "FILE", "read the automaton from FILE, so that a capture can be - (stdin)",         \
     .text = (path)}
// clang-format on

/* Exits unless the text is a port. */
uint16_t cli_tunnel_port(const char *text);

/* Exits when a file cannot be read. Warnings go to stderr. */
ns_capture *cli_open_traffic(const cli_traffic *traffic, const char *const *paths, size_t count);
/* Says on stderr how many frames were cut, fragmented, not understood or left in their tunnel. */
void cli_close_traffic(ns_capture *capture);

/* The number of threads that -j asked for. */
unsigned cli_workers(uint64_t jobs);
/* Loads the automaton to scan `captures` with; only one of them all can be stdin. */
ns_nfa *cli_load_scanning_nfa(const char *path, cli_list captures);

#endif
