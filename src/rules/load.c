/* From what a user names, be it a file, a folder or an archive, to the texts of rule files. */
#include <string.h>
#include <sys/stat.h>

#include "rules/read.h"
#include "sources/archive.h"

bool ns_rule_set_allow_folder(ns_rule_set *set, const char *path, ns_error *error) {
    return ns_sources_allow(&set->sources, path, error);
}

/* Notes that the file is read. With other variables the same file holds other rules. */
static bool was_read(ns_rule_set *set, const char *path, size_t definitions) {
    struct stat status;
    if (stat(path, &status) != 0)
        return false;
    uint64_t key[] = {status.st_dev, status.st_ino, definitions};
    size_t known = set->files_read.keys.count;
    return ns_intern(&set->files_read, key, sizeof key) < known;
}

static bool is_new(ns_rule_set *set, const char *path, bool even_with_other_variables) {
    bool ever = was_read(set, path, SIZE_MAX);
    bool alike = was_read(set, path, set->variables.definitions.count);
    return even_with_other_variables ? !alike : !ever;
}

static bool include_from_disk(ns_rule_set *set, const ns_rule_file *includer, const char *name,
                              char **refusal, ns_error *error);

static bool read_found_file(ns_rule_set *set, const char *path, unsigned depth, ns_error *error) {
    ns_rule_file file = {.include = include_from_disk, .depth = depth};
    return ns_sources_load(&set->sources, path, NS_MAX_TEXT_BYTES, &file.text, error) &&
           ns_read_rules(set, &file, error);
}

static bool include_from_disk(ns_rule_set *set, const ns_rule_file *includer, const char *name,
                              char **refusal, ns_error *error) {
    if (includer->depth == NS_MAX_INCLUDE_DEPTH)
        return NS_TEXT_FAIL(&includer->text, error, "includes nest deeper than the limit of %d",
                            NS_MAX_INCLUDE_DEPTH);
    ns_error cause;
    char *path = ns_sources_find(&set->sources, includer->text.name, name, &cause);
    if (!path)
        *refusal = ns_copy_string(cause.message);
    bool ok =
        !path || !is_new(set, path, true) || read_found_file(set, path, includer->depth + 1, error);
    free(path);
    return ok;
}

static const char *base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* All the rule files of an archive are read in any case, so it is enough that this one is there. */
static bool include_from_memory(ns_rule_set *set, const ns_rule_file *includer, const char *name,
                                char **refusal, ns_error *error) {
    (void)set, (void)error;
    const ns_members *members = includer->context;
    for (size_t i = 0; members && i < members->count; i++)
        if (*members->at[i].name && strcmp(base_name(members->at[i].name), base_name(name)) == 0)
            return true;
    *refusal = ns_format("cannot include '%.200s': %s", name,
                         members ? "no such rule file in the archive"
                                 : "these rules do not come from a file");
    return true;
}

static bool read_archive(ns_rule_set *set, const char *name, const void *bytes, size_t length,
                         ns_error *error) {
    ns_members members = {0};
    bool ok = ns_unpack_rule_files(name, bytes, length, &members, error) &&
              (members.count > 0 ||
               NS_FAIL_AT(error, name, 0, "the archive holds no file named " NS_RULE_FILE_NAMES));
    for (size_t i = 0; ok && i < members.count; i++) {
        const ns_member *member = &members.at[i];
        char *path = ns_format("%s%s%s", name, *member->name ? "/" : "", member->name);
        ns_rule_file file = {.archive_name_length = *member->name ? strlen(name) + 1 : 0,
                             .include = include_from_memory,
                             .context = &members};
        ok = ns_text_from_bytes(&file.text, path, member->bytes ? member->bytes : "",
                                member->length, error) &&
             ns_read_rules(set, &file, error);
        free(path);
    }
    ns_members_free(&members);
    return ok;
}

static bool read_bytes(ns_rule_set *set, const char *name, const void *bytes, size_t length,
                       bool from_disk, ns_error *error) {
    if (ns_is_archive(bytes, length))
        return read_archive(set, name, bytes, length, error);
    ns_rule_file file = {.include = from_disk ? include_from_disk : include_from_memory};
    return ns_text_from_bytes(&file.text, name, bytes, length, error) &&
           ns_read_rules(set, &file, error);
}

static bool read_folder(ns_rule_set *set, const char *folder, ns_error *error) {
    ns_name_list files = {0};
    bool ok = ns_sources_allow(&set->sources, folder, error) &&
              ns_list_rule_files(folder, &files, error) &&
              (files.count > 0 ||
               NS_FAIL_AT(error, folder, 0, "the folder holds no file named " NS_RULE_FILE_NAMES));
    for (size_t i = 0; ok && i < files.count; i++)
        ok = !is_new(set, files.at[i], false) || read_found_file(set, files.at[i], 0, error);
    ns_name_list_free(&files);
    return ok;
}

bool ns_rule_set_load(ns_rule_set *set, const char *path, ns_error *error) {
    struct stat status;
    if (strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return read_folder(set, path, error);
    size_t length;
    char *bytes = ns_read_file(path, &length, error);
    if (!bytes)
        return false;
    ns_sources_allow_beside(&set->sources, path);
    is_new(set, path, true);
    bool ok = read_bytes(set, ns_input_name(path), bytes, length, true, error);
    free(bytes);
    return ok;
}

bool ns_rule_set_parse(ns_rule_set *set, const char *name, const void *bytes, size_t length,
                       ns_error *error) {
    return read_bytes(set, name, bytes, length, false, error);
}
