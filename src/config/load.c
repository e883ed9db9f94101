/* Tells the form of a file of variables from its content, and has it read. */
#include <string.h>

#include "config/settings.h"

/* What the lines of a file suggest. */
typedef struct {
    bool snort2;      /* var, portvar, ipvar, or an include without quotes */
    bool bare_list;   /* A=80,90, in which Lua would see only the 80 */
    bool nested_yaml; /* more than NAME: value on one line */
} clues;

static bool is_bare_list(const char *line) {
    const char *at = line + strspn(line, NS_NAME_BYTES ". \t");
    bool quoted = false;
    if (*at != '=')
        return false;
    for (; *at && (quoted || !(strchr("([", *at) || ns_starts_with(at, "--"))); at++) {
        quoted ^= *at == '"' || *at == '\'';
        if (*at == ',' && !quoted)
            return true;
    }
    return false;
}

static bool is_nested_yaml(const char *line) {
    const char *at = line + strspn(line, NS_NAME_BYTES ".-\"'");
    at += strspn(at, " \t");
    return *at == ':' &&
           (ns_starts_with(line, "include") || strchr("#|>{", at[1 + strspn(at + 1, " \t")]));
}

static clues gather_clues(const ns_text *original) {
    ns_text text = *original;
    text.bytes = ns_copy_span(text.bytes, text.length);
    clues found = {0};
    bool has_tables = strchr(text.bytes, '{');
    for (char *line; (line = ns_text_next_line(&text));) {
        line = ns_trim(line);
        const char *included = ns_included_name(line);
        found.snort2 |= ns_is_snort_definition(line) || (included && !strchr("'\"([=", *included));
        found.bare_list |= !has_tables && is_bare_list(line);
        found.nested_yaml |= is_nested_yaml(line);
    }
    ns_text_free(&text);
    return found;
}

static bool read_lines(ns_settings *settings, ns_text *text, unsigned depth, ns_error *error);

/* snort.conf includes many files that hold no variables, and that a user may not have at hand. */
static bool include_lines(ns_settings *settings, const ns_text *includer, const char *line,
                          unsigned depth, ns_error *error) {
    if (depth == NS_MAX_INCLUDE_DEPTH)
        return NS_TEXT_FAIL(includer, error, "includes nest deeper than the limit of %d",
                            NS_MAX_INCLUDE_DEPTH);
    char *name = ns_variables_expand_path(&settings->set->variables, ns_included_name(line));
    char *path = ns_settings_find(settings, includer->name, name, error);
    ns_text text = {0};
    bool ok = true, wanted = !ns_has_rule_file_name(name);
    if (wanted && path)
        ok = ns_settings_load(settings, path, &text, error) &&
             read_lines(settings, &text, depth + 1, error);
    else if (wanted &&
             !ns_is_listed("classification.config reference.config threshold.conf", basename(name)))
        ns_remark(settings->set, includer->name, includer->line, "%s", error->message);
    ns_text_free(&text);
    free(path);
    free(name);
    return ok;
}

static bool read_lines(ns_settings *settings, ns_text *text, unsigned depth, ns_error *error) {
    bool ok = true;
    for (char *line; ok && (line = ns_text_next_line(text));) {
        line = ns_trim(line);
        ok = ns_included_name(line)
                 ? include_lines(settings, text, line, depth, error)
                 : ns_variables_read_line(&settings->set->variables, line, text, false, error);
    }
    return ok;
}

static bool is_named(const ns_text *text, const char *suffixes) {
    const char *dot = strrchr(text->name, '.');
    return dot && ns_is_listed(suffixes, dot + 1);
}

/* A file that is plainly an engine's own must be valid. Any other may be a loose list. */
static bool read_any_form(ns_settings *settings, ns_text *text, ns_error *error) {
    clues found = gather_clues(text);
    bool commented = strstr(text->bytes, "--[[") || strstr(text->bytes, "--[=");
    if (ns_is_lua(text, error)) {
        if (!found.bare_list || commented)
            return ns_read_lua(settings, text, error);
    } else if (!found.snort2 &&
               (commented || (is_named(text, "lua") && strchr(text->bytes, '{')))) {
        return false;
    }
    bool declared = strstr(text->bytes, "%YAML");
    if (!found.snort2 && (declared || found.nested_yaml || is_named(text, "yaml yml"))) {
        if (ns_is_yaml(text, error) && strchr(text->bytes, ':'))
            return ns_read_yaml(settings, text, error);
        if (declared && strchr(text->bytes, ':'))
            return false;
        if (found.nested_yaml)
            ns_remark(settings->set, NULL, 0, "%s; the file is read line by line", error->message);
    }
    return read_lines(settings, text, 0, error);
}

static bool read_variables(ns_rule_set *set, const char *name, const void *bytes, size_t length,
                           bool from_disk, ns_error *error) {
    ns_text text;
    if (!ns_text_from_bytes(&text, name, bytes, length, error))
        return false;
    ns_make_plain(&text);
    size_t before = set->variables.definitions.count;
    ns_settings settings = {set, .from_disk = from_disk};
    bool ok = ns_settings_finish(&settings, read_any_form(&settings, &text, error), error);
    ns_text_free(&text);
    set->variables.configured = set->variables.definitions.count;
    return ok && (set->variables.definitions.count > before ||
                  NS_FAIL_AT(
                      error, name, 0,
                      "no variables; write 'portvar NAME VALUE', 'NAME = VALUE' or 'NAME: VALUE'"));
}

bool ns_rule_set_load_variables(ns_rule_set *set, const char *path, ns_error *error) {
    size_t length;
    char *bytes = ns_read_file_up_to(path, NS_MAX_CONFIGURATION_BYTES, &length, error);
    if (bytes)
        ns_sources_allow_beside(&set->sources, path);
    bool ok = bytes && read_variables(set, ns_input_name(path), bytes, length, true, error);
    free(bytes);
    return ok;
}

bool ns_rule_set_parse_variables(ns_rule_set *set, const char *name, const void *bytes,
                                 size_t length, ns_error *error) {
    return read_variables(set, name, bytes, length, false, error);
}
