#include "cli/make_variables.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/escape.h"
#include "base/interner.h"
#include "base/random.h"
#include "base/text.h"
#include "cli/cli.h"

static char **find_variable(make_variables *variables, const char *name) {
    char *start = ns_format("%s=", name);
    for (size_t i = 0; i < variables->count; i++)
        if (ns_starts_with(variables->at[i], start)) {
            free(start);
            return &variables->at[i];
        }
    NS_PUSH(*variables, start);
    return &variables->at[variables->count - 1];
}

void make_add_word(make_variables *variables, const char *name, const char *word) {
    char **variable = find_variable(variables, name);
    if (!word)
        return;
    if (strchr(word, '\n'))
        cli_fail("%s: make cannot pass on a name with a line break", word);
    char *escaped = ns_alloc(2 * strlen(word) + 1, 1), *end = escaped, *longer;
    for (; *word; word++) {
        *end++ = *word;
        if (*word == '$')
            *end++ = '$';
    }
    size_t length;
    FILE *out = open_memstream(&longer, &length);
    if (!out)
        ns_out_of_memory();
    fprintf(out, "%s%s", *variable, strchr(*variable, '=')[1] ? " " : "");
    ns_write_shell_word(out, escaped);
    fclose(out);
    free(escaped);
    free(*variable);
    *variable = longer;
}

void make_add_path(make_variables *variables, const char *name, const char *path) {
    if (!path || *path == '/') {
        make_add_word(variables, name, path);
        return;
    }
    char *here = getcwd(NULL, 0);
    if (!here)
        cli_fail("cannot find the current folder: %s", strerror(errno));
    char *absolute = ns_format("%s/%s", here, path);
    make_add_word(variables, name, absolute);
    free(absolute);
    free(here);
}

static uint64_t digest_of(const char *path) {
    struct stat status;
    if (strcmp(path, "-") == 0 || (stat(path, &status) == 0 && !S_ISREG(status.st_mode)))
        cli_fail("%s: must be a regular file, because it is read more than once", path);
    FILE *in = fopen(path, "rbe");
    if (!in)
        cli_fail("%s: %s", path, strerror(errno));
    static char block[1 << 16];
    uint64_t digest = 0;
    for (size_t length; (length = fread(block, 1, sizeof block, in)) > 0;)
        digest = ns_mix(digest) ^ ns_hash(block, length);
    if (ferror(in))
        cli_fail("%s: %s", path, strerror(errno));
    fclose(in);
    return digest;
}

void make_add_digest(make_variables *variables, const char *name, const char *path) {
    char digest[17];
    if (path)
        snprintf(digest, sizeof digest, "%016" PRIx64, digest_of(path));
    make_add_word(variables, name, path ? digest : NULL);
}

void make_variables_free(make_variables *variables) {
    for (size_t i = 0; i < variables->count; i++)
        free(variables->at[i]);
    free(variables->at);
}
