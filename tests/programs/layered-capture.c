/* layered-capture OUT: writes a frame for each line "layers<TAB>payload" of stdin. */
#include <string.h>

#include "base/text.h"
#include "cli/cli.h"
#include "support/layered_frame.h"

int main(int argc, char **argv) {
    if (argc != 2)
        return CLI_BAD_INPUT;
    ns_error error;
    ns_text text;
    cli_check(ns_text_load(&text, "-", &error), &error);
    ns_capture_writer *writer = ns_capture_writer_open(argv[1], &error);
    cli_check(writer != NULL, &error);
    for (char *payload; (payload = ns_text_next_line(&text));) {
        const char *layers = strsep(&payload, "\t");
        ns_frame frame = layered_frame(layers, payload, payload ? strlen(payload) : 0);
        frame.seconds = (int64_t)text.line;
        cli_check(ns_capture_write(writer, &frame, &error), &error);
        free((void *)frame.bytes);
    }
    cli_check(ns_capture_writer_commit(writer, &error), &error);
    ns_text_free(&text);
    return CLI_DONE;
}
