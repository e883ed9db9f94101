#include "sources/sources.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "base/interner.h"

void ns_name_list_free(ns_name_list *names) {
    for (size_t i = 0; i < names->count; i++)
        free(names->at[i]);
    free(names->at);
}

void ns_sources_free(ns_sources *sources) {
    ns_name_list_free(&sources->folders);
    ns_name_list_free(&sources->real_folders);
    for (size_t i = 0; i < sources->found.count; i++)
        free(sources->found.at[i].path);
    free(sources->found.at);
}

/* Takes `real`. */
static void add_folder(ns_sources *sources, const char *folder, char *real) {
    for (size_t i = 0; i < sources->real_folders.count; i++)
        if (strcmp(sources->real_folders.at[i], real) == 0) {
            free(real);
            return;
        }
    NS_PUSH(sources->folders, ns_copy_string(folder));
    NS_PUSH(sources->real_folders, real);
}

bool ns_sources_allow(ns_sources *sources, const char *folder, ns_error *error) {
    struct stat status;
    if (stat(folder, &status) == 0 && !S_ISDIR(status.st_mode))
        return NS_FAIL_AT(error, folder, 0, "%s", strerror(ENOTDIR));
    char *real = realpath(folder, NULL);
    if (!real)
        return NS_FAIL_AT(error, folder, 0, "%s", strerror(errno));
    add_folder(sources, folder, real);
    return true;
}

/* With its slash; empty for a file in the current folder. */
static char *folder_of(const char *file) {
    const char *slash = strrchr(file, '/');
    return ns_copy_span(file, slash ? (size_t)(slash + 1 - file) : 0);
}

void ns_sources_allow_beside(ns_sources *sources, const char *file) {
    char *folder = folder_of(file), *real = realpath(*folder ? folder : ".", NULL);
    /* Where /dev/stdin or a shell's <(...) lies says nothing of what the user trusts. */
    if (real && strcmp(file, "-") != 0 && strcmp(real, "/") != 0 && strcmp(real, "/dev") != 0 &&
        !ns_starts_with(real, "/proc/"))
        add_folder(sources, folder, real);
    else
        free(real);
    free(folder);
}

static bool is_within_reach(const ns_sources *sources, const char *real) {
    for (size_t i = 0; i < sources->real_folders.count; i++) {
        const char *folder = sources->real_folders.at[i];
        if (ns_starts_with(real, folder) && (!folder[1] || real[strlen(folder)] == '/'))
            return true;
    }
    return false;
}

static char *join(const char *folder, const char *name) {
    if (*name == '/' || !*folder)
        return ns_format("%s%s", strcmp(name, "-") == 0 ? "./" : "", name);
    return ns_format("%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", name);
}

char *ns_sources_find(const ns_sources *sources, const char *includer, const char *name,
                      ns_error *error) {
    char *beside = folder_of(includer), *path = NULL, *real = NULL;
    for (size_t i = 0; sources->folders.count > 0 && !real && i <= sources->folders.count; i++) {
        free(path);
        path = join(i == 0 ? beside : sources->folders.at[i - 1], name);
        real = realpath(path, NULL);
    }
    struct stat status;
    /* One message, so that a file learns nothing of what lies out of its reach. */
    if (!real || !is_within_reach(sources, real) || stat(real, &status) != 0 ||
        !S_ISREG(status.st_mode)) {
        ns_error_set(error, NULL, 0,
                     "cannot include '%.200s': no such file in the folders of the files given; "
                     "--include-dir adds a folder",
                     name);
        free(path);
        path = NULL;
    }
    free(real);
    free(beside);
    return path;
}

bool ns_sources_load(ns_sources *sources, const char *path, size_t limit, ns_text *text,
                     ns_error *error) {
    *text = (ns_text){0};
    struct stat status;
    size_t length = stat(path, &status) == 0 ? (size_t)status.st_size : 0;
    if (sources->found.count == NS_MAX_FOUND_FILES ||
        (length <= limit && sources->found_bytes + length > NS_MAX_TEXT_BYTES))
        return NS_FAIL_AT(error, path, 0,
                          "folders and includes bring in more than the limit of %d files or 1 GiB",
                          NS_MAX_FOUND_FILES);
    char *bytes = ns_read_file_up_to(path, limit, &length, error);
    if (!bytes)
        return false;
    ns_found_file found = {ns_copy_string(path), ns_hash(bytes, length)};
    NS_PUSH(sources->found, found);
    sources->found_bytes += length;
    bool ok = ns_text_from_bytes(text, found.path, bytes, length, error);
    free(bytes);
    return ok;
}
