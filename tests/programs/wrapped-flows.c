/* wrapped-flows VARIANTS SEED OUT: for each line of layers on stdin, such a frame with a needle,
 * between hosts of its own, and then two plain frames between them: of the same flow, and of
 * another. After the first variant, the wrapped frame is cut or damaged. */
#include <netinet/in.h>
#include <string.h>

#include "base/random.h"
#include "base/text.h"
#include "cli/cli.h"
#include "support/layered_frame.h"

static ns_random dice;
static ns_capture_writer *writer;
static uint32_t host;

/* Changes the source address of the innermost packet. */
static ns_frame from_host(const char *layers, const char *payload) {
    ns_frame frame = layered_frame(layers, payload, strlen(payload));
    ns_frame_decode(&frame, false);
    uint8_t *ip = (uint8_t *)frame.bytes + frame.ip_offset;
    ip[13] = (uint8_t)(host >> 8);
    ip[14] = (uint8_t)host;
    return frame;
}

static void write_and_free(ns_frame frame) {
    ns_error error;
    frame.seconds = 1 + host / 8;
    frame.wire_length = frame.length;
    cli_check(ns_capture_write(writer, &frame, &error), &error);
    free((void *)frame.bytes);
}

static void write_case(const char *layers, unsigned variant) {
    enum { IPV4 = 20, IPV6 = 40 };
    host++;
    ns_frame wrapped = from_host(layers, "..needle..");
    bool v6 = wrapped.payload.header[NS_FIELD_IP_BITS] & NS_IP_V6;
    uint8_t protocol = wrapped.payload.header[NS_FIELD_PROTOCOL];
    uint32_t near_ports = wrapped.ip_offset + (v6 ? IPV6 : IPV4) - 1 + ns_random_below(&dice, 12);
    if (variant % 2 == 1)
        wrapped.length = NS_MIN(near_ports, wrapped.length);
    else if (variant > 0)
        ((uint8_t *)wrapped.bytes)[12 + ns_random_below(&dice, wrapped.length - 12)] ^=
            (uint8_t)(1 << ns_random_below(&dice, 8));
    write_and_free(wrapped);

    const char *own = protocol == IPPROTO_TCP   ? "tcp"
                      : protocol == IPPROTO_UDP ? "udp"
                      : v6                      ? "icmp6"
                                                : "icmp";
    const char *const transports[] = {own, protocol == IPPROTO_TCP ? "udp" : "tcp"};
    for (size_t i = 0; i < NS_LENGTH(transports); i++) {
        char *plain = ns_format("eth ip%d %s", v6 ? 6 : 4, transports[i]);
        write_and_free(from_host(plain, "hay"));
        free(plain);
    }
}

int main(int argc, char **argv) {
    cli_start("wrapped-flows");
    if (argc != 4)
        cli_fail("usage: wrapped-flows VARIANTS SEED OUT");
    dice.seed = strtoull(argv[2], NULL, 10);
    ns_error error;
    ns_text text;
    cli_check(ns_text_load(&text, "-", &error), &error);
    writer = ns_capture_writer_open(argv[3], &error);
    cli_check(writer != NULL, &error);
    for (const char *layers; (layers = ns_text_next_line(&text));)
        for (unsigned variant = 0; variant < strtoul(argv[1], NULL, 10); variant++)
            write_case(layers, variant);
    cli_check(ns_capture_writer_commit(writer, &error), &error);
    ns_text_free(&text);
    return CLI_DONE;
}
