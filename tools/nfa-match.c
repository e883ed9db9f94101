#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "base/escape.h"
#include "cli/held_output.h"
#include "cli/traffic.h"
#include "nfasieve/measure.h"

static cli_traffic traffic;
static const char *nfa_path = "-", *write_path;
static uint64_t jobs = 1;
static bool stream;

static const cli_tool tool = {
    .name = "nfa-match",
    .summary = "list the rules that match each frame of a capture",
    .usage = "[OPTION...] CAPTURE... <NFA",
    .description =
        "Prints a line of frame number, tab and rule id for each match. Frames count from 1 and "
        "run on through all the captures. The lines appear once every capture has been read, so a "
        "damaged capture leaves no partial list.\n\n"
        "--write saves what a filter must pass: the frames that match, and those that were cut by "
        "the snapshot length, are fragments or were not understood.",
    .example = "re2nfa rules.pcre | nfa-match traffic.pcap --write suspects.pcap",
    .options =
        (const cli_option[]){
            {"write", 'w', "FILE", "save the frames that pass, as pcap or FILE.pcapng",
             .text = &write_path},
            {"stream", 0, NULL, "do not hold the lines back (the default on a terminal)",
             .flag = &stream},
            CLI_JOBS_OPTION(&jobs),
            CLI_NFA_OPTION(&nfa_path),
            CLI_TRAFFIC_OPTIONS(&traffic),
            {0},
        },
    .min_operands = 1,
    .max_operands = CLI_MANY,
};

typedef struct {
    char **endings; /* by rule: what follows the frame number on its line */
    FILE *lines;
    ns_capture_writer *writer;
} outputs;

static char **spell_rules(const ns_nfa *nfa) {
    char **endings = NS_NEW(char *, nfa->rules.count);
    for (size_t i = 0, length; i < nfa->rules.count; i++) {
        FILE *text = open_memstream(&endings[i], &length);
        if (!text)
            ns_out_of_memory();
        fputc('\t', text);
        ns_write_printable(text, nfa->rules.at[i].id);
        fputc('\n', text);
        fclose(text);
    }
    return endings;
}

static bool report(void *context, const ns_frame *frame, const uint32_t *rules, size_t count,
                   ns_error *error) {
    const outputs *out = context;
    char digits[21] = {0}, *number = digits + 20; /* printf would take longer than the scan */
    for (uint64_t rest = frame->number; rest > 0; rest /= 10)
        *--number = (char)('0' + rest % 10);
    for (size_t i = 0; i < count; i++)
        if (fputs_unlocked(number, out->lines) < 0 ||
            fputs_unlocked(out->endings[rules[i]], out->lines) < 0)
            return NS_FAIL(error, "cannot write the matches: %s", strerror(errno));
    return !out->writer || ns_capture_write(out->writer, frame, error);
}

int main(int argc, char **argv) {
    cli_list paths = cli_parse(&tool, argc, argv);
    if (write_path && strcmp(write_path, "-") == 0)
        cli_fail("stdout takes the matches, so --write needs a file");
    unsigned workers = cli_workers(jobs);
    ns_capture *capture = cli_open_traffic(&traffic, paths.at, paths.count);
    ns_nfa *nfa = cli_load_scanning_nfa(nfa_path, paths);
    outputs out = {spell_rules(nfa), stream || isatty(STDOUT_FILENO) ? stdout : cli_hold_output(),
                   NULL};
    ns_error error;
    if (write_path)
        cli_check((out.writer = ns_capture_writer_open(write_path, &error)) != NULL, &error);

    bool ok = ns_match_capture(nfa, capture, workers, report, &out, &error);
    if (!ok)
        ns_capture_writer_discard(out.writer);
    cli_check(ok && (!out.writer || ns_capture_writer_commit(out.writer, &error)), &error);
    cli_close_traffic(capture);
    if (nfa->software_rules > 0)
        cli_note("not matched here: the rules left to the software IDS (%" PRIu32 ")",
                 nfa->software_rules);
    if (out.lines != stdout)
        cli_release_output(out.lines);
    for (size_t i = 0; i < nfa->rules.count; i++)
        free(out.endings[i]);
    free(out.endings);
    ns_nfa_free(nfa);
    return cli_finish(CLI_DONE);
}
