/* What every tool shares: options, help, messages and exit status. */
#ifndef NS_CLI_H
#define NS_CLI_H

#include "nfasieve/nfa_file.h"

enum { CLI_DONE, CLI_NEGATIVE, CLI_BAD_INPUT };

typedef NS_VECTOR(const char *) cli_list;

/* Set exactly one of the pointers; it receives the value. */
typedef struct {
    const char *name; /* without the dashes */
    char letter;      /* or 0 */
    const char *value_name, *help;
    bool *flag;
    const char **text;
    cli_list *list; /* may be given many times; lives until exit */
    uint64_t *count;
    double *real; /* finite and not negative */
    int *choice;  /* an index into value_name, which reads "first|second|third" */
} cli_option;

/* --help and the man page are both made from this. */
typedef struct {
    const char *name, *summary;
    const char *usage;         /* what follows the name */
    const char *description;   /* paragraphs, split by an empty line; wrapped on output */
    const char *example;       /* shell lines */
    const cli_option *options; /* ends with an entry without a name; may be NULL */
    size_t min_operands, max_operands;
} cli_tool;

#define CLI_MANY SIZE_MAX

/* Sets the options and returns the operands, which live until exit. Exits on --help, --version and
 * bad usage. */
cli_list cli_parse(const cli_tool *tool, int argc, char **argv);

/* Names the tool in messages and sets up signals; cli_parse calls it. */
void cli_start(const char *name);

/* "tool: message" on stderr. */
void cli_note(const char *format, ...) NS_PRINTF(1, 2);
/* The same, then exit with CLI_BAD_INPUT. */
_Noreturn void cli_fail(const char *format, ...) NS_PRINTF(1, 2);

static inline void cli_check(bool ok, const ns_error *error) {
    if (!ok)
        cli_fail("%s", error->message);
}

/* A line that overwrites itself, shown only on a terminal and once the work has taken a while. */
void cli_progress(const char *format, ...) NS_PRINTF(1, 2);

/* Fails when stdin is a terminal, saying that `what` is expected there. */
void cli_expect_stdin(const char *what);
/* These exit on bad input, or input of another kind than they name; "-" is stdin. */
ns_nfa *cli_load_nfa(const char *path);
ns_nfa *cli_load_byte_nfa(const char *path);
ns_nfa *cli_load_labelled_nfa(const char *path);
/* To stdout. */
void cli_write_nfa(const ns_nfa *nfa, ns_nfa_format format);

/* End main with `return cli_finish(status)`: it fails if stdout could not be written. */
int cli_finish(int status);

#endif
