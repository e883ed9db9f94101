/* The rule files in a folder. */
#include <errno.h>
#include <fts.h>
#include <string.h>
#include <unistd.h>

#include "sources/sources.h"

bool ns_has_rule_file_name(const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    const char *suffix = strrchr(name, '.');
    return suffix && *name != '.' &&
           (strcasecmp(suffix, ".rules") == 0 || strcasecmp(suffix, ".pcre") == 0 ||
            strcasecmp(suffix, ".pat") == 0);
}

/* nfa-build may be building inside the folder that it reads. */
static bool is_our_output(const FTSENT *file) {
    if (strcmp(file->fts_name, "software.rules") != 0)
        return false;
    char *mark =
        ns_format("%.*s.settings", (int)(file->fts_pathlen - file->fts_namelen), file->fts_path);
    bool ours = access(mark, F_OK) == 0;
    free(mark);
    return ours;
}

static bool visit(FTS *walk, FTSENT *entry, ns_name_list *files, ns_error *error) {
    if (entry->fts_level > 0 && entry->fts_name[0] == '.')
        return fts_set(walk, entry, FTS_SKIP) == 0;
    bool named = ns_has_rule_file_name(entry->fts_name);
    if (entry->fts_info == FTS_DNR || entry->fts_info == FTS_ERR ||
        (named && entry->fts_info == FTS_NS))
        return NS_FAIL_AT(error, entry->fts_path, 0, "%s", strerror(entry->fts_errno));
    if (named && (entry->fts_info == FTS_SLNONE || entry->fts_info == FTS_DEFAULT))
        return NS_FAIL_AT(error, entry->fts_path, 0, "not a regular file, nor a link to one");
    if (named && entry->fts_info == FTS_F && !is_our_output(entry))
        NS_PUSH(*files, ns_copy_string(entry->fts_path));
    return true;
}

static int compare_paths(const void *left, const void *right) {
    return strcmp(*(char *const *)left, *(char *const *)right);
}

bool ns_list_rule_files(const char *folder, ns_name_list *files, ns_error *error) {
    char *roots[] = {ns_copy_string(folder), NULL};
    for (size_t end = strlen(folder); end > 1 && folder[end - 1] == '/'; end--)
        roots[0][end - 1] = '\0';
    FTS *walk = fts_open(roots, FTS_LOGICAL | FTS_NOCHDIR, NULL);
    bool ok = walk || NS_FAIL_AT(error, folder, 0, "%s", strerror(errno));
    for (FTSENT *entry; ok && (entry = fts_read(walk));)
        ok = visit(walk, entry, files, error);
    if (walk)
        fts_close(walk);
    free(roots[0]);
    ns_sort(files->at, files->count, sizeof *files->at, compare_paths);
    return ok;
}
