/* A folder of generated files. They are written aside and then take the place of the earlier ones,
 * which files.txt lists; whatever else the folder holds is left alone. */
#ifndef NS_VHDL_FOLDER_H
#define NS_VHDL_FOLDER_H

#include <stdio.h>

#include "nfasieve/memory.h"

typedef NS_VECTOR(char *) ns_names;

/* After the first failure, the calls do nothing, and ns_folder_close reports it. */
typedef struct {
    const char *path;
    char *draft; /* the absolute path of the folder that the new files are written to */
    ns_names old_names, new_names;
    bool created, failed;
    ns_error *error;
} ns_folder;

/* Fails on a folder that has files but no list of ours. Close it either way. */
bool ns_folder_open(ns_folder *folder, const char *path, ns_error *error);
/* Lists a new file, and returns the path to write it to, which the caller frees. */
char *ns_folder_reserve(ns_folder *folder, const char *name);
/* Names that end in .sh are made executable. */
void ns_folder_put(ns_folder *folder, const char *name, const char *text, size_t length);
/* Puts the files in place, the last one last, unless something has failed. */
bool ns_folder_close(ns_folder *folder);

#endif
