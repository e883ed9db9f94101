#include <inttypes.h>

#include "cli/traffic.h"

static cli_traffic traffic;

static const cli_tool tool = {
    .name = "list-payloads",
    .summary = "show what the decoder finds",
    .usage = "[OPTION...] CAPTURE...",
    .description = "Prints each frame's number, kind, protocol, ports, and payload in hex.",
    .example = "list-payloads traffic.pcap",
    .options = (const cli_option[]){CLI_TRAFFIC_OPTIONS(&traffic), {0}},
    .min_operands = 1,
    .max_operands = CLI_MANY,
};

int main(int argc, char **argv) {
    static const char *const kinds[] = {"payload", "empty", "cut", "fragment", "unknown"};
    cli_list paths = cli_parse(&tool, argc, argv);
    ns_capture *capture = cli_open_traffic(&traffic, paths.at, paths.count);
    ns_error error;
    int status;
    for (ns_frame frame; (status = ns_capture_next(capture, &frame, &error)) > 0;) {
        const uint8_t *ports = frame.payload.ports;
        printf("%" PRIu64 "\t%s\t%d\t%d\t%d\t", frame.number, kinds[frame.kind], ports[0],
               ports[1] << 8 | ports[2], ports[3] << 8 | ports[4]);
        for (uint32_t i = 0; i < 2 * frame.payload.length; i++)
            putchar("0123456789abcdef"[frame.payload.bytes[i / 2] >> (i % 2 ? 0 : 4) & 15]);
        putchar('\n');
    }
    cli_check(status == 0, &error);
    cli_close_traffic(capture);
    return cli_finish(CLI_DONE);
}
