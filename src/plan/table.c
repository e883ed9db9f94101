#include "plan/table.h"

#include <ctype.h>
#include <string.h>

/* Cuts a cell that starts with a quote off *rest. NULL when the quote is not closed. */
static char *cut_quoted(char **rest) {
    char *cell = *rest, *out = cell;
    for (char *at = cell + 1; *at; at++) {
        if (*at == '"' && *++at != '"') {
            *out = '\0';
            *rest = at;
            return cell;
        }
        *out++ = *at;
    }
    return NULL;
}

/* Cuts the next cell off *rest, which becomes NULL after the last. NULL when quotes are wrong. */
static char *cut_cell(char **rest, char separator) {
    const char *ends = separator == ' ' ? " \t" : (char[]){separator, '\0'};
    *rest += strspn(*rest, separator == '\t' ? " " : " \t");
    bool quoted = **rest == '"';
    char *cell = quoted ? cut_quoted(rest) : *rest;
    if (!cell)
        return NULL;
    char *tail = *rest, *end = tail + strcspn(tail, ends);
    *rest = *end ? end + 1 : NULL;
    *end = '\0';
    return quoted && *ns_trim(tail) ? NULL : ns_trim(cell);
}

/* Empty cells at the end do not count. */
static bool split(ns_table *table, char *line, char **cells, size_t *count, ns_error *error) {
    *count = 0;
    for (size_t at = 0; line; at++) {
        char *cell = cut_cell(&line, table->separator);
        if (!cell)
            return NS_TEXT_FAIL(&table->text, error, "a quoted cell does not end at its quote");
        if (at < NS_TABLE_MAX_COLUMNS)
            cells[at] = cell;
        else if (*cell)
            return NS_TEXT_FAIL(&table->text, error, "more than %d columns", NS_TABLE_MAX_COLUMNS);
        if (*cell)
            *count = at + 1;
    }
    return true;
}

static bool read_version(ns_table *table, char *rest, ns_error *error) {
    const char *kind = ns_next_word(&rest), *version = ns_next_word(&rest);
    if (!version || !isdigit((uint8_t)*version))
        return true;
    if (strcmp(kind, table->kind) != 0)
        return NS_TEXT_FAIL(&table->text, error, "this is a %s, not a %s", kind, table->kind);
    if (!ns_parse_unsigned(version, &table->version) || table->version < 1 ||
        table->version > NS_MAX(table->newest, 1))
        return NS_TEXT_FAIL(&table->text, error, "%s format %s needs a newer nfasieve", kind,
                            version);
    table->versioned = true;
    return true;
}

static bool read_comment(ns_table *table, char *rest, ns_error *error) {
    /* A spreadsheet quotes the line and pads it with empty cells. */
    for (size_t end = strlen(rest); end > 0 && strchr("\",; \t", rest[end - 1]); end--)
        rest[end - 1] = '\0';
    char *key = ns_next_word(&rest);
    if (!key)
        return true;
    if (strcmp(key, "nfasieve") == 0)
        return read_version(table, rest, error);
    char *value = ns_trim(rest);
    if (table->versioned && strcmp(key, "end") == 0 && !*value)
        table->ended = true;
    else if (table->versioned && *value && !strpbrk(value, " \t"))
        NS_PUSH(table->notes, (ns_table_note){key, value, table->text.line});
    return true;
}

/* Sets *line to the next one that has cells, or to NULL at the end. */
static bool next_content(ns_table *table, char **line, ns_error *error) {
    while ((*line = ns_text_next_line(&table->text))) {
        char *start = *line + strspn(*line, " \t\",;");
        if (*start == '#' && !read_comment(table, start + 1, error))
            return false;
        if (*start != '#' && *start && !ns_starts_with(start, "```"))
            break;
    }
    return true;
}

static bool has_column(const ns_table *table, const char *name, size_t before) {
    for (size_t i = 0; i < before; i++)
        if (strcmp(table->names[i], name) == 0)
            return true;
    return false;
}

static bool read_header(ns_table *table, char *line, ns_error *error) {
    const char *separators = "\t;,| ";
    while (separators[1] && !strchr(line + strspn(line, " \t"), *separators))
        separators++;
    table->separator = *separators;
    table->header_line = table->text.line;
    if (!split(table, line, table->names, &table->columns, error))
        return false;
    for (size_t i = 0; i < table->columns; i++) {
        for (char *at = table->names[i]; *at; at++)
            *at = (char)(*at == ' ' || *at == '-'   ? '_'
                         : *at >= 'A' && *at <= 'Z' ? *at + 32
                                                    : *at);
        if (*table->names[i] && has_column(table, table->names[i], i))
            return NS_TEXT_FAIL(&table->text, error, "two columns are named '%s'", table->names[i]);
    }
    return true;
}

static size_t count_named(const ns_table *table, const char *const *names) {
    size_t count = 0;
    for (; *names; names++)
        count += has_column(table, *names, table->columns);
    return count;
}

static bool fail_header(ns_table *table, size_t line, const char *const *required,
                        ns_error *error) {
    char names[256] = "";
    for (size_t used = 0; *required; required++, used = strlen(names))
        snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "", *required);
    return NS_FAIL_AT(error, table->text.name, NS_MAX(line, 1),
                      "expected a %s, under a header that names the columns %s", table->kind,
                      names);
}

bool ns_table_open(ns_table *table, const char *kind, const char *const *required,
                   ns_error *error) {
    enum { MAX_TITLE_LINES = 5 };
    table->kind = kind;
    size_t wanted = 0, likeliest_line = 0, most_found = 0;
    while (required[wanted])
        wanted++;
    for (int title = 0; title <= MAX_TITLE_LINES; title++) {
        char *line;
        if (!next_content(table, &line, error) || (line && !read_header(table, line, error)))
            return false;
        if (!line)
            break;
        size_t found = count_named(table, required);
        if (found == wanted)
            return true;
        if (!likeliest_line || found > most_found) {
            likeliest_line = table->text.line;
            most_found = found;
        }
    }
    return fail_header(table, likeliest_line ? likeliest_line : table->text.line, required, error);
}

static bool read_cells(ns_table *table, char *line, size_t *count, ns_error *error) {
    memset(table->cells, 0, table->columns * sizeof *table->cells);
    if (!split(table, line, table->cells, count, error))
        return false;
    if (*count > table->columns)
        return NS_TEXT_FAIL(&table->text, error, "%zu cells under a header of %zu%s", *count,
                            table->columns,
                            table->separator == ',' ? "; quote numbers that hold a comma" : "");
    if (*count && table->ended)
        return NS_TEXT_FAIL(&table->text, error, "a row after '# end'; move it above that line");
    return true;
}

bool ns_table_read_rows(ns_table *table, bool (*read_row)(ns_table *, void *, ns_error *),
                        void *context, ns_error *error) {
    for (;;) {
        char *line;
        size_t count;
        if (!next_content(table, &line, error))
            return false;
        if (!line)
            break;
        if (!read_cells(table, line, &count, error) || (count && !read_row(table, context, error)))
            return false;
    }
    if (table->versioned && !table->ended)
        return NS_TEXT_FAIL(&table->text, error, "the %s is cut short: '# end' is missing",
                            table->kind);
    return true;
}

void ns_table_close(ns_table *table) {
    ns_text_free(&table->text);
    free(table->notes.at);
}

char *ns_table_cell(const ns_table *table, const char *column) {
    for (size_t i = 0; i < table->columns; i++)
        if (strcmp(table->names[i], column) == 0)
            return table->cells[i] && *table->cells[i] ? table->cells[i] : NULL;
    return NULL;
}

const ns_table_note *ns_table_find_note(const ns_table *table, const char *key) {
    for (size_t i = 0; i < table->notes.count; i++)
        if (strcmp(table->notes.at[i].key, key) == 0)
            return &table->notes.at[i];
    return NULL;
}

bool ns_table_has_column(const ns_table *table, const char *column) {
    return has_column(table, column, table->columns);
}
