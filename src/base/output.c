#include "base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"

/* Unlike mkstemp, "x" mode gives the file the permissions that the umask asks for. */
static FILE *create_temporary(ns_output *output) {
    static atomic_uint serial;
    FILE *stream;
    do {
        free(output->temporary);
        output->temporary = ns_format("%s.%ld-%u.tmp", output->path, (long)getpid(), serial++);
        stream = fopen(output->temporary, "wxe");
    } while (!stream && errno == EEXIST);
    return stream;
}

bool ns_is_standard_output(const char *path) {
    return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0 ||
           strcmp(path, "/dev/fd/1") == 0;
}

bool ns_output_open(ns_output *output, const char *path, ns_error *error) {
    *output = (ns_output){0};
    struct stat status;
    if (ns_is_standard_output(path)) {
        output->path = ns_copy_string("stdout");
        output->stream = stdout;
    } else if (ns_starts_with(path, "/dev/fd/") || strcmp(path, "/dev/stderr") == 0 ||
               (stat(path, &status) == 0 && !S_ISREG(status.st_mode))) {
        output->path = ns_copy_string(path);
        output->stream = fopen(path, "ae");
    } else {
        /* Write through a symbolic link; renaming onto it would replace the link. */
        if (lstat(path, &status) == 0 && S_ISLNK(status.st_mode))
            output->path = realpath(path, NULL);
        if (!output->path)
            output->path = ns_copy_string(path);
        output->stream = create_temporary(output);
    }
    if (output->stream)
        return true;
    ns_error_set(error, path, 0, "cannot write: %s", strerror(errno));
    ns_output_discard(output);
    return false;
}

bool ns_output_commit(ns_output *output, ns_error *error) {
    bool ok = fflush(output->stream) == 0 && !ferror(output->stream);
    if (output->stream != stdout)
        ok = fclose(output->stream) == 0 && ok;
    output->stream = NULL;
    if (ok && output->temporary)
        ok = rename(output->temporary, output->path) == 0;
    if (!ok)
        ns_error_set(error, output->path, 0, "cannot write: %s", strerror(errno));
    ns_output_discard(output);
    return ok;
}

void ns_output_discard(ns_output *output) {
    if (output->stream && output->stream != stdout)
        fclose(output->stream);
    if (output->temporary)
        unlink(output->temporary);
    free(output->temporary);
    free(output->path);
    *output = (ns_output){0};
}

bool ns_write_file(const char *path, const void *bytes, size_t length, ns_error *error) {
    ns_output output;
    if (!ns_output_open(&output, path, error))
        return false;
    if (length)
        fwrite(bytes, 1, length, output.stream);
    return ns_output_commit(&output, error);
}

bool ns_make_folder(const char *path, ns_error *error) {
    char *parent = ns_copy_string(path);
    for (char *slash = strchr(parent, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(parent, 0777); /* a failure that matters shows in the last step */
        *slash = '/';
    }
    free(parent);
    if (mkdir(path, 0777) == 0)
        return true;
    int cause = errno;
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return true;
    return NS_FAIL_AT(error, path, 0, "cannot make the folder: %s", strerror(cause));
}

char *ns_make_scratch_folder(ns_error *error) {
    const char *root = getenv("TMPDIR");
    char *path = ns_format("%s/nfasieve-XXXXXX", root && *root ? root : "/tmp");
    if (mkdtemp(path))
        return path;
    ns_error_set(error, path, 0, "cannot make the folder: %s", strerror(errno));
    free(path);
    return NULL;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    remove(path);
    return 0;
}

void ns_remove_tree(const char *path) {
    nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}
