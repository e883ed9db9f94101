/* The files that a user did not name one by one: those in a folder, and those that others include.
 *
 * Rule sets come from strangers, and a line that is no rule is quoted in the report. So an include
 * reaches only regular files below a folder that the user has pointed at. */
#ifndef NS_SOURCES_SOURCES_H
#define NS_SOURCES_SOURCES_H

#include "base/text.h"

enum { NS_MAX_INCLUDE_DEPTH = 16, NS_MAX_FOUND_FILES = 20000 };

typedef NS_VECTOR(char *) ns_name_list;
void ns_name_list_free(ns_name_list *names);

typedef struct {
    char *path;
    uint64_t digest; /* of the content */
} ns_found_file;

/* Zero it to start; nothing is then within reach. */
typedef struct {
    ns_name_list folders, real_folders; /* as the user wrote them, and without links */
    NS_VECTOR(ns_found_file) found;
    size_t found_bytes;
} ns_sources;

void ns_sources_free(ns_sources *sources);

/* These bring a folder within reach: the one named, and the one that holds a file. */
bool ns_sources_allow(ns_sources *sources, const char *folder, ns_error *error);
void ns_sources_allow_beside(ns_sources *sources, const char *file);

/* The path of `name`: beside the file `includer`, or else in a folder within reach. The caller
 * frees it. The error names no file. */
char *ns_sources_find(const ns_sources *sources, const char *includer, const char *name,
                      ns_error *error);
/* Loads a file of at most `limit` bytes, and lists it as found. `text` borrows its name from
 * `sources`. */
bool ns_sources_load(ns_sources *sources, const char *path, size_t limit, ns_text *text,
                     ns_error *error);

/* Whether a file in a folder or an archive is taken for rules. */
bool ns_has_rule_file_name(const char *path);
#define NS_RULE_FILE_NAMES "*.rules, *.pcre or *.pat"

/* Adds the rule files in and below a folder, in the order of their names' bytes. */
bool ns_list_rule_files(const char *folder, ns_name_list *files, ns_error *error);

#endif
