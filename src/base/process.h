/* Running other programs, never through a shell. */
#ifndef NS_BASE_PROCESS_H
#define NS_BASE_PROCESS_H

#include "nfasieve/error.h"

typedef struct {
    const char *const *argv; /* ends with NULL; argv[0] is looked up in PATH */
    const char *folder;      /* to run in, or NULL */
    const char *output;      /* file for standard output, relative to `folder`; NULL shares ours */
    const char *log;         /* likewise for standard error; may equal `output` */
} ns_command;

/* Waits for the program. Returns its exit status, or -1 and an error when it could not be started
 * or was killed. Safe to call from several threads. */
int ns_run(const ns_command *command, ns_error *error);

#endif
