/* Splits files into rules, and tells each one's syntax. */
#include <string.h>

#include "base/text.h"
#include "rules/set.h"

static bool is_pattern(const char *line) {
    const char *at = line + strcspn(line, " \t/");
    bool colon = at > line && at[-1] == ':';
    at += strspn(at, " \t");
    if (!colon && *at == ':')
        at += 1 + strspn(at + 1, " \t");
    else if (!colon)
        return *line == '/';
    return *at == '/';
}

static void add_entry(ns_rule_set *set, ns_syntax syntax, size_t line, const char *text) {
    ns_rule_account account = {
        .file = set->files.at[set->files.count - 1], .line = line, .text = ns_copy_string(text)};
    NS_PUSH(set->entries, (ns_entry){account, syntax});
}

static void read_rules(ns_rule_set *set, ns_text *text) {
    NS_PUSH(set->files, ns_copy_string(text->name));
    for (char *line; (line = ns_text_next_line(text));) {
        line = ns_trim(line);
        if (*line && *line != '#')
            add_entry(set, is_pattern(line) ? NS_SYNTAX_PATTERN : NS_SYNTAX_UNKNOWN, text->line,
                      line);
    }
    ns_text_free(text);
}

bool ns_rule_set_load(ns_rule_set *set, const char *path, ns_error *error) {
    ns_text text;
    if (!ns_text_load(&text, path, error))
        return false;
    read_rules(set, &text);
    return true;
}

bool ns_rule_set_parse(ns_rule_set *set, const char *name, const void *bytes, size_t length,
                       ns_error *error) {
    ns_text text;
    if (!ns_text_from_bytes(&text, name, bytes, length, error))
        return false;
    read_rules(set, &text);
    return true;
}

bool ns_rule_set_load_variables(ns_rule_set *set, const char *path, ns_error *error) {
    (void)set;
    return NS_FAIL_AT(error, path, 0, "variables are not read yet");
}
