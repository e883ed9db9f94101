/* Files that appear whole or not at all. */
#ifndef NS_BASE_OUTPUT_H
#define NS_BASE_OUTPUT_H

#include <stdio.h>

#include "nfasieve/error.h"

typedef struct {
    FILE *stream;
    char *path, *temporary;
} ns_output;

/* Whether `path` is "-", or another name for where standard output goes. */
bool ns_is_standard_output(const char *path);

/* Writes go to a temporary file beside `path`. Pipes, devices and "-" are written directly. */
bool ns_output_open(ns_output *output, const char *path, ns_error *error);
/* Checks every write and puts the file in place. Releases `output` either way. */
bool ns_output_commit(ns_output *output, ns_error *error);
/* Takes an output that is zeroed or already released, too. */
void ns_output_discard(ns_output *output);

bool ns_write_file(const char *path, const void *bytes, size_t length, ns_error *error);
/* Like mkdir -p. */
bool ns_make_folder(const char *path, ns_error *error);
/* A new private folder under $TMPDIR; the caller removes it and frees the path. */
char *ns_make_scratch_folder(ns_error *error);
void ns_remove_tree(const char *path);

#endif
