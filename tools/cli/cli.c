/* Messages, standard input and output, and the way out. */
#include "cli/cli.h"

#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/text.h"
#include "nfasieve/nfa_file.h"

static const char *tool_name = "nfasieve";
static double next_progress;
static bool progress_shown;

static double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static void out_of_memory(void) {
    cli_fail("out of memory");
}

void cli_start(const char *name) {
    tool_name = name;
    next_progress = seconds_now() + 1;
    ns_on_out_of_memory(out_of_memory);
    /* A closed pipe ends us quietly even when the parent ignores the signal, and a file size limit
     * becomes a write error that can be reported and cleaned up after. */
    signal(SIGPIPE, SIG_DFL);
    signal(SIGXFSZ, SIG_IGN);
}

static void clear_progress(void) {
    if (progress_shown)
        fputs("\r\033[K", stderr);
    progress_shown = false;
}

static void print_message(const char *format, va_list arguments, const char *end) {
    char message[4096];
    vsnprintf(message, sizeof message, format, arguments);
    /* Messages quote input, which must not steer the terminal. */
    for (char *at = message; *at; at++)
        if ((uint8_t)*at < ' ' && *at != '\n' && *at != '\t')
            *at = '?';
    clear_progress();
    fprintf(stderr, "%s: %s%s", tool_name, message, end);
}

void cli_note(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_message(format, arguments, "\n");
    va_end(arguments);
}

void cli_fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_message(format, arguments, "\n");
    va_end(arguments);
    /* _exit, so that what waits in stdout's buffer does not pass for output. */
    _exit(CLI_BAD_INPUT);
}

void cli_progress(const char *format, ...) {
    flockfile(stderr);
    double now = seconds_now();
    if (now >= next_progress) {
        next_progress = now + 0.2;
        if (isatty(STDERR_FILENO)) {
            va_list arguments;
            va_start(arguments, format);
            print_message(format, arguments, "");
            va_end(arguments);
            progress_shown = true;
        }
    }
    funlockfile(stderr);
}

void cli_expect_stdin(const char *what) {
    if (isatty(STDIN_FILENO))
        cli_fail("expects %s on standard input, which is a terminal. Try '%s --help'.", what,
                 tool_name);
}

ns_nfa *cli_load_nfa(const char *path) {
    ns_error error;
    if (strcmp(path, "-") == 0)
        cli_expect_stdin("an automaton");
    ns_nfa *nfa = ns_nfa_load(path, &error);
    cli_check(nfa, &error);
    return nfa;
}

ns_nfa *cli_load_byte_nfa(const char *path) {
    ns_error error;
    ns_nfa *nfa = cli_load_nfa(path);
    cli_check(ns_nfa_require_bytes(nfa, ns_input_name(path), &error), &error);
    return nfa;
}

int cli_finish(int status) {
    clear_progress();
    if (fflush(stdout) != 0 || ferror(stdout))
        cli_fail("stdout: cannot write: %s", strerror(errno));
    return status;
}

ns_nfa *cli_load_labelled_nfa(const char *path) {
    ns_nfa *nfa = cli_load_nfa(path);
    if (!nfa->labels)
        cli_fail("%s: the automaton has no labels; pass it through nfa-label first",
                 ns_input_name(path));
    return nfa;
}

void cli_write_nfa(const ns_nfa *nfa, ns_nfa_format format) {
    ns_error error;
    cli_check(ns_nfa_write_as(nfa, format, stdout, &error), &error);
}
