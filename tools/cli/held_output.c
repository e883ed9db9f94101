#include "cli/held_output.h"

#include <errno.h>
#include <string.h>

#include "base/output.h"
#include "cli/cli.h"

FILE *cli_hold_output(void) {
    ns_error error;
    char *folder = ns_make_scratch_folder(&error);
    cli_check(folder != NULL, &error);
    char *path = ns_format("%s/output", folder);
    FILE *held = fopen(path, "w+");
    int cause = errno;
    ns_remove_tree(folder);
    if (!held)
        cli_fail("%s: %s", path, strerror(cause));
    free(path);
    free(folder);
    return held;
}

void cli_release_output(FILE *held) {
    char block[1 << 16];
    bool ok = fflush(held) == 0 && fseek(held, 0, SEEK_SET) == 0;
    for (size_t count; ok && (count = fread(block, 1, sizeof block, held)) > 0;)
        fwrite(block, 1, count, stdout);
    if (!ok || ferror(held))
        cli_fail("cannot keep the output in a temporary file: %s", strerror(errno));
    fclose(held);
}
