#include "sources/archive.h"

#include <archive.h>
#include <archive_entry.h>
#include <locale.h>
#include <string.h>

#include "sources/sources.h"

enum { MAX_RULE_MIB = 256, MAX_UNPACKED_MIB = 4096, CHUNK = 1 << 16 };

bool ns_is_archive(const void *bytes, size_t length) {
    static const struct {
        size_t at, length;
        const char *bytes;
    } marks[] = {{0, 2, "\x1f\x8b"}, {0, 4, "PK\3\4"},   {0, 4, "PK\5\6"},
                 {0, 5, "\3757zXZ"}, {4, 6, "1AY&SY"},   {0, 4, "\x28\xb5\x2f\xfd"},
                 {257, 6, "ustar"},  {257, 8, "ustar  "}};
    for (size_t i = 0; i < NS_LENGTH(marks); i++)
        if (length >= marks[i].at + marks[i].length &&
            memcmp((const char *)bytes + marks[i].at, marks[i].bytes, marks[i].length) == 0)
            return true;
    return false;
}

typedef struct {
    const char *name;
    struct archive *archive;
    ns_members *members; /* NULL while we only measure */
    size_t rule_files;
    uint64_t rule_bytes, all_bytes;
    ns_error *error;
} unpacking;

static bool fail(const unpacking *in) {
    const char *cause = archive_error_string(in->archive);
    return NS_FAIL_AT(in->error, in->name, 0, "the archive cannot be read: %s",
                      cause ? cause : "it is damaged");
}

/* Reads to the member's end even when it is not `kept`, since only that tells its true size. */
static bool read_member(unpacking *in, bool holds_rules, ns_member *kept) {
    static _Thread_local char chunk[CHUNK];
    size_t capacity = 0;
    for (la_ssize_t got; (got = archive_read_data(in->archive, chunk, CHUNK)) != 0;) {
        if (got < 0)
            return fail(in);
        in->all_bytes += (uint64_t)got;
        in->rule_bytes += holds_rules ? (uint64_t)got : 0;
        if (in->rule_bytes >> 20 >= MAX_RULE_MIB || in->all_bytes >> 20 >= MAX_UNPACKED_MIB)
            return NS_FAIL_AT(in->error, in->name, 0,
                              "unpacks to more than the limit of %d MiB of rules, or %d MiB in all",
                              MAX_RULE_MIB, MAX_UNPACKED_MIB);
        if (kept) {
            kept->bytes = ns_grow(kept->bytes, &capacity, kept->length + (size_t)got, 1);
            memcpy(kept->bytes + kept->length, chunk, (size_t)got);
            kept->length += (size_t)got;
        }
    }
    return true;
}

static bool take_member(unpacking *in, struct archive_entry *entry) {
    enum { HEADER_BYTES = 1 << 12, LONGEST_NAME = 4096 };
    bool bare = archive_format(in->archive) == ARCHIVE_FORMAT_RAW;
    const char *name = bare ? "" : archive_entry_pathname(entry);
    if (!name || strlen(name) > LONGEST_NAME)
        return NS_FAIL_AT(in->error, in->name, 0, "the name of a member cannot be read");
    in->all_bytes += HEADER_BYTES;
    if (in->all_bytes >> 20 >= MAX_UNPACKED_MIB || in->rule_files == NS_MAX_FOUND_FILES)
        return NS_FAIL_AT(in->error, in->name, 0, "too many members");
    /* A link adds no rules: its target is a member too, or out of reach. */
    bool holds_rules = bare || (archive_entry_filetype(entry) == AE_IFREG &&
                                !archive_entry_hardlink(entry) && ns_has_rule_file_name(name));
    in->rule_files += holds_rules;
    if (!holds_rules || !in->members)
        return read_member(in, holds_rules, NULL);
    name += ns_starts_with(name, "./") ? 2 : 0;
    NS_PUSH(*in->members, (ns_member){ns_copy_string(name), NULL, 0, in->rule_files});
    return read_member(in, true, &in->members->at[in->members->count - 1]);
}

static bool read_members(unpacking in, const void *bytes, size_t length) {
    in.archive = archive_read_new();
    if (!in.archive)
        ns_out_of_memory();
    /* Not all that libarchive knows: for some filters it would start other programs. */
    archive_read_support_filter_gzip(in.archive);
    archive_read_support_filter_bzip2(in.archive);
    archive_read_support_filter_xz(in.archive);
    archive_read_support_filter_zstd(in.archive);
    archive_read_support_format_tar(in.archive);
    archive_read_support_format_zip(in.archive);
    archive_read_support_format_raw(in.archive);
    bool ok = archive_read_open_memory(in.archive, bytes, length) == ARCHIVE_OK || fail(&in);
    struct archive_entry *entry;
    for (int status; ok && (status = archive_read_next_header(in.archive, &entry)) != ARCHIVE_EOF;)
        ok = status == ARCHIVE_OK || status == ARCHIVE_WARN ? take_member(&in, entry) : fail(&in);
    archive_read_free(in.archive);
    return ok;
}

static int compare_members(const void *left, const void *right) {
    const ns_member *a = left, *b = right;
    int order = strcmp(a->name, b->name);
    return order ? order : NS_COMPARE(a->position, b->position);
}

bool ns_unpack_rule_files(const char *name, const void *bytes, size_t length, ns_members *members,
                          ns_error *error) {
    /* libarchive converts names to the locale's character set, and loses those that do not fit. */
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0), before = uselocale(utf8);
    bool ok =
        read_members((unpacking){.name = name, .error = error}, bytes, length) &&
        read_members((unpacking){.name = name, .members = members, .error = error}, bytes, length);
    uselocale(before);
    if (utf8)
        freelocale(utf8);
    ns_sort(members->at, members->count, sizeof *members->at, compare_members);
    return ok;
}

void ns_members_free(ns_members *members) {
    for (size_t i = 0; i < members->count; i++) {
        free(members->at[i].name);
        free(members->at[i].bytes);
    }
    free(members->at);
}
