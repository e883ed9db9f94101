/* A whole file in memory, once it is known to be within the limit. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"

enum { CHUNK = 1 << 16, MOST_HELD_OF_A_PIPE = 32 << 20 };

typedef NS_VECTOR(char) buffer;

const char *ns_input_name(const char *path) {
    return strcmp(path, "-") == 0 ? "stdin" : path;
}

/* Returns whether more may follow. */
static bool read_past(FILE *in, buffer *bytes, size_t enough) {
    size_t got;
    do {
        NS_RESERVE(*bytes, bytes->count + CHUNK + 1);
        got = fread(bytes->at + bytes->count, 1, CHUNK, in);
        bytes->count += got;
    } while (got == CHUNK && bytes->count <= enough);
    return got == CHUNK;
}

static FILE *nameless_file(void) {
    const char *folder = getenv("TMPDIR");
    int file = open(folder && *folder ? folder : "/tmp", O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    return file < 0 ? NULL : fdopen(file, "w+b");
}

/* A pipe tells its length only at its end, so a long one waits in a temporary file. These return 0
 * or an errno, which is EFBIG past the limit. */
static int read_through_spool(FILE *in, FILE *spool, buffer *bytes, size_t limit) {
    static _Thread_local char chunk[CHUNK];
    size_t total = bytes->count;
    for (size_t got; (got = fread(chunk, 1, CHUNK, in)) > 0;) {
        if ((total += got) > limit)
            return EFBIG;
        if (fwrite(chunk, 1, got, spool) != got)
            return errno == EFBIG ? ENOSPC : errno;
    }
    if (ferror(in) || fseek(spool, 0, SEEK_SET) != 0)
        return errno;
    read_past(spool, bytes, limit);
    return ferror(spool) ? errno : 0;
}

static int read_stream(FILE *in, buffer *bytes, size_t limit) {
    struct stat status;
    bool regular = fstat(fileno(in), &status) == 0 && S_ISREG(status.st_mode);
    if (regular && (uint64_t)status.st_size > limit)
        return EFBIG;
    bool more = read_past(in, bytes, regular ? limit : NS_MIN(limit, MOST_HELD_OF_A_PIPE));
    FILE *spool = more && bytes->count <= limit ? nameless_file() : NULL;
    if (spool) {
        int problem = read_through_spool(in, spool, bytes, limit);
        fclose(spool);
        return problem;
    }
    if (more)
        read_past(in, bytes, limit);
    return ferror(in) ? errno : bytes->count > limit ? EFBIG : 0;
}

char *ns_read_file_up_to(const char *path, size_t limit, size_t *length, ns_error *error) {
    FILE *in = strcmp(path, "-") == 0 ? stdin : fopen(path, "rbe");
    if (!in) {
        ns_error_set(error, path, 0, "%s", strerror(errno));
        return NULL;
    }
    buffer bytes = {0};
    int problem = read_stream(in, &bytes, limit);
    if (in != stdin)
        fclose(in);
    if (!problem && bytes.at) {
        bytes.at[bytes.count] = '\0';
        *length = bytes.count;
        return bytes.at;
    }
    if (problem == EFBIG)
        ns_error_set(error, ns_input_name(path), 0, "larger than the limit of %zu %s",
                     limit >> (limit >> 30 ? 30 : 20), limit >> 30 ? "GiB" : "MiB");
    else
        ns_error_set(error, ns_input_name(path), 0, "%s", strerror(problem));
    free(bytes.at);
    return NULL;
}

char *ns_read_file(const char *path, size_t *length, ns_error *error) {
    return ns_read_file_up_to(path, NS_MAX_TEXT_BYTES, length, error);
}
