#include "cli/traffic.h"

#include <inttypes.h>
#include <string.h>

#include "base/parallel.h"
#include "base/text.h"

enum { MAX_WORKERS = 256 };

static void warn(const char *message) {
    cli_note("%s", message);
}

static void show_progress(uint64_t frames) {
    cli_progress("%" PRIu64 " frames", frames);
}

uint16_t cli_tunnel_port(const char *text) {
    uint64_t port = 0;
    if (!ns_parse_unsigned(text, &port) || port < 1 || port > UINT16_MAX)
        cli_fail("--tunnel-port takes one port from 1 to 65535, not '%s'", text);
    return (uint16_t)port;
}

ns_capture *cli_open_traffic(const cli_traffic *traffic, const char *const *paths, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (strcmp(paths[i], "-") == 0)
            cli_expect_stdin("a capture");
    ns_error error;
    ns_capture *capture = ns_capture_open(paths, count, traffic->filter, &error);
    cli_check(capture != NULL, &error);
    ns_capture_on_warning(capture, warn);
    ns_capture_on_progress(capture, show_progress);
    if (traffic->udp_tunnels)
        ns_capture_open_udp_tunnels(capture);
    for (size_t i = 0; i < traffic->tunnel_ports.count; i++)
        ns_capture_add_tunnel_port(capture, cli_tunnel_port(traffic->tunnel_ports.at[i]));
    return capture;
}

void cli_close_traffic(ns_capture *capture) {
    ns_capture_counts counts = ns_capture_count(capture);
    const uint64_t *frames = counts.frames;
    uint64_t unchecked =
        frames[NS_FRAME_CUT] + frames[NS_FRAME_FRAGMENT] + frames[NS_FRAME_UNKNOWN];
    if (unchecked > 0)
        cli_note("%" PRIu64 " of %" PRIu64 " frames could not be checked in full: %" PRIu64
                 " cut by the snapshot length, %" PRIu64 " fragmented, %" PRIu64 " not understood",
                 unchecked, unchecked + frames[NS_FRAME_PAYLOAD] + frames[NS_FRAME_EMPTY],
                 frames[NS_FRAME_CUT], frames[NS_FRAME_FRAGMENT], frames[NS_FRAME_UNKNOWN]);
    if (counts.closed_tunnels > 0)
        cli_note("%" PRIu64 " of those are on the ports of VXLAN, Geneve, Teredo or GTP, and pass; "
                 "--udp-tunnels opens what it can",
                 counts.closed_tunnels);
    ns_capture_close(capture);
}

unsigned cli_workers(uint64_t jobs) {
    if (jobs > MAX_WORKERS)
        cli_fail("--jobs takes at most %d", MAX_WORKERS);
    return jobs > 0 ? (unsigned)jobs : ns_processor_count();
}

ns_nfa *cli_load_scanning_nfa(const char *path, cli_list captures) {
    for (size_t i = 0; i < captures.count; i++)
        if (strcmp(captures.at[i], "-") == 0 && strcmp(path, "-") == 0)
            cli_fail("stdin cannot hold both the automaton and a capture; use --nfa FILE");
    return cli_load_byte_nfa(path);
}
