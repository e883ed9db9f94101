#include "vhdl/folder.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/output.h"
#include "base/text.h"

#define LIST "files.txt"
#define LIST_VERSION "# nfasieve files 1"
#define DRAFT ".nfasieve-draft"

static bool exists(const char *folder, const char *name) {
    char *path = ns_format("%s/%s", folder, name);
    struct stat status;
    bool found = lstat(path, &status) == 0;
    free(path);
    return found;
}

static bool is_empty(const char *path) {
    DIR *folder = opendir(path);
    bool empty = folder != NULL;
    for (const struct dirent *item; empty && (item = readdir(folder));)
        empty = strcmp(item->d_name, ".") == 0 || strcmp(item->d_name, "..") == 0 ||
                strcmp(item->d_name, DRAFT) == 0;
    if (folder)
        closedir(folder);
    return empty;
}

static bool read_list(ns_folder *folder) {
    char *path = ns_format("%s/" LIST, folder->path), *line;
    ns_text text = {0};
    bool ours = ns_text_load(&text, path, folder->error) && (line = ns_text_next_line(&text)) &&
                strcmp(ns_trim(line), LIST_VERSION) == 0;
    while (ours && (line = ns_text_next_line(&text)))
        if (*(line = ns_trim(line)) && *line != '#' && !strstr(line, ".."))
            NS_PUSH(folder->old_names, ns_copy_string(line));
    ns_text_free(&text);
    free(path);
    return ours;
}

static bool prepare(ns_folder *folder) {
    const char *path = folder->path;
    folder->created = access(path, F_OK) != 0;
    if (!ns_make_folder(path, folder->error))
        return false;
    if (!is_empty(path) && !read_list(folder))
        return NS_FAIL_AT(folder->error, path, 0,
                          "the folder is not empty and holds no design; name another");
    char *absolute = realpath(path, NULL);
    if (!absolute)
        return NS_FAIL_AT(folder->error, path, 0, "%s", strerror(errno));
    folder->draft = ns_format("%s/" DRAFT, absolute);
    free(absolute);
    ns_remove_tree(folder->draft); /* left by a run that was killed */
    return ns_make_folder(folder->draft, folder->error);
}

bool ns_folder_open(ns_folder *folder, const char *path, ns_error *error) {
    *folder = (ns_folder){.path = path, .error = error};
    folder->failed = !prepare(folder);
    return !folder->failed;
}

static bool make_parent(char *path, ns_error *error) {
    char *slash = strrchr(path, '/');
    *slash = '\0';
    bool ok = ns_make_folder(path, error);
    *slash = '/';
    return ok;
}

static bool is_old(const ns_folder *folder, const char *name) {
    for (size_t i = 0; i < folder->old_names.count; i++)
        if (strcmp(folder->old_names.at[i], name) == 0)
            return true;
    return false;
}

char *ns_folder_reserve(ns_folder *folder, const char *name) {
    char *path = ns_format("%s/%s", folder->draft, name);
    NS_PUSH(folder->new_names, ns_copy_string(name));
    if (!folder->failed && exists(folder->path, name) && !is_old(folder, name))
        folder->failed = !NS_FAIL_AT(folder->error, folder->path, 0,
                                     "%s is in the way, and is no part of the design", name);
    folder->failed = folder->failed || !make_parent(path, folder->error);
    return path;
}

void ns_folder_put(ns_folder *folder, const char *name, const char *text, size_t length) {
    char *path = ns_folder_reserve(folder, name);
    folder->failed = folder->failed || !ns_write_file(path, text, length, folder->error);
    const char *suffix = strrchr(name, '.');
    struct stat status;
    if (!folder->failed && suffix && strcmp(suffix, ".sh") == 0 && stat(path, &status) == 0)
        chmod(path, status.st_mode | (status.st_mode & 0444) >> 2);
    free(path);
}

/* With `also_old`, the list covers whatever a crash during the exchange could leave. */
static bool write_list(const ns_folder *folder, bool also_old) {
    char *path = ns_format("%s/" LIST, folder->path);
    ns_output list;
    bool ok = ns_output_open(&list, path, folder->error);
    free(path);
    if (!ok)
        return false;
    fputs(LIST_VERSION "\n", list.stream);
    for (size_t i = 0; also_old && i < folder->old_names.count; i++)
        fprintf(list.stream, "%s\n", folder->old_names.at[i]);
    for (size_t i = 0; i < folder->new_names.count; i++)
        fprintf(list.stream, "%s\n", folder->new_names.at[i]);
    fputs("# end\n", list.stream);
    return ns_output_commit(&list, folder->error);
}

static bool exchange(const ns_folder *folder) {
    bool ok = write_list(folder, true);
    for (size_t i = folder->old_names.count; ok && i-- > 0;) {
        char *path = ns_format("%s/%s", folder->path, folder->old_names.at[i]);
        unlink(path);
        *strrchr(path, '/') = '\0';
        rmdir(path); /* fails until it is empty */
        free(path);
    }
    for (size_t i = 0; ok && i < folder->new_names.count; i++) {
        char *from = ns_format("%s/%s", folder->draft, folder->new_names.at[i]);
        char *to = ns_format("%s/%s", folder->path, folder->new_names.at[i]);
        ok = make_parent(to, folder->error) &&
             (rename(from, to) == 0 ||
              NS_FAIL_AT(folder->error, to, 0, "cannot write: %s", strerror(errno)));
        free(from);
        free(to);
    }
    return ok && write_list(folder, false);
}

static void free_names(ns_names *names) {
    for (size_t i = 0; i < names->count; i++)
        free(names->at[i]);
    free(names->at);
}

bool ns_folder_close(ns_folder *folder) {
    bool ok = !folder->failed && exchange(folder);
    if (folder->draft)
        ns_remove_tree(folder->draft);
    if (!ok && folder->created)
        rmdir(folder->path);
    free(folder->draft);
    free_names(&folder->old_names);
    free_names(&folder->new_names);
    return ok;
}
