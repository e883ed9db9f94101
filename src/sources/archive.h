/* The rule files in an archive, unpacked in memory and never to disk. */
#ifndef NS_SOURCES_ARCHIVE_H
#define NS_SOURCES_ARCHIVE_H

#include "nfasieve/memory.h"

typedef struct {
    char *name; /* its path in the archive; empty for a file that was only compressed */
    char *bytes;
    size_t length;
    size_t position; /* among the members, as they were stored */
} ns_member;

/* Zero it to start. */
typedef NS_VECTOR(ns_member) ns_members;

/* tar and zip, and whatever is compressed by gzip, bzip2, xz or zstd. */
bool ns_is_archive(const void *bytes, size_t length);

/* In the order of their names. Free `members` whether this succeeds or not. */
bool ns_unpack_rule_files(const char *name, const void *bytes, size_t length, ns_members *members,
                          ns_error *error);
void ns_members_free(ns_members *members);

#endif
