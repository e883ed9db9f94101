/* scan-noise OUT MEGABYTES LETTERS: packets of 1,000 bytes drawn at random from the letters. */
#include <string.h>

#include "base/random.h"
#include "base/text.h"
#include "cli/cli.h"
#include "support/layered_frame.h"

int main(int argc, char **argv) {
    uint64_t megabytes;
    if (argc != 4 || !ns_parse_unsigned(argv[2], &megabytes))
        return CLI_BAD_INPUT;
    ns_error error;
    ns_capture_writer *writer = ns_capture_writer_open(argv[1], &error);
    cli_check(writer != NULL, &error);
    ns_random random = {1};
    uint32_t letters = (uint32_t)strlen(argv[3]);
    for (uint64_t packet = 0; packet < megabytes * 1000; packet++) {
        char payload[1000];
        for (size_t i = 0; i < sizeof payload; i++)
            payload[i] = argv[3][ns_random_below(&random, letters)];
        ns_frame frame = layered_frame("eth ip4 udp", payload, sizeof payload);
        cli_check(ns_capture_write(writer, &frame, &error), &error);
        free((void *)frame.bytes);
    }
    cli_check(ns_capture_writer_commit(writer, &error), &error);
    return CLI_DONE;
}
