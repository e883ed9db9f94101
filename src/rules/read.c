/* Splits files into rules, and tells each one's syntax. */
#include <string.h>

#include "rules/set.h"
#include "rules/snort_syntax.h"
#include "rules/words.h"

typedef struct {
    ns_rule_set *set;
    ns_text *text;
    ns_string rule; /* a Snort rule that is not complete yet */
    size_t rule_line;
    bool continued, quoted; /* its last line ended with a backslash; inside a string */
    size_t comment_line;    /* where a C comment that is still open began, or 0 */
    bool holds_snort_rules;
} reader;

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

/* Rules that were copied from a web page hold no-break spaces. In strings they stay. */
static char *plain_spaces(char *line, bool quoted) {
    for (char *at = line; *at; at++) {
        quoted ^= *at == '"';
        if (*at == '\\' && at[1])
            at++;
        else if (!quoted && ns_starts_with(at, "\xc2\xa0"))
            at[0] = at[1] = ' ';
    }
    return line;
}

static bool starts_snort_rule(const char *line) {
    char *copy = ns_copy_string(line);
    bool starts = ns_starts_snort_rule(ns_trim(plain_spaces(copy, false)));
    free(copy);
    return starts;
}

static void add_entry(ns_rule_set *set, ns_syntax syntax, size_t line, const char *text) {
    ns_rule_account account = {
        .file = set->files.at[set->files.count - 1], .line = line, .text = ns_copy_string(text)};
    NS_PUSH(set->entries, (ns_entry){account, syntax, set->variables.definitions.count});
}

static void end_snort_rule(reader *in) {
    if (in->rule.count > 0)
        add_entry(in->set, NS_SYNTAX_SNORT, in->rule_line, ns_trim(in->rule.at));
    in->rule.count = 0;
    in->continued = in->quoted = false;
}

/* Returns what follows the C comments that are open or start at `at`. */
static char *skip_c_comments(reader *in, char *at) {
    while (in->comment_line || (in->holds_snort_rules && ns_starts_with(at, "/*"))) {
        char *end = strstr(in->comment_line ? at : at + 2, "*/");
        if (!end) {
            in->comment_line = in->comment_line ? in->comment_line : in->text->line;
            return at + strlen(at);
        }
        in->comment_line = 0;
        at = end + 2 + strspn(end + 2, " \t");
    }
    return at;
}

/* Snort 2 and Suricata go on after a backslash, Snort 3 until the parenthesis closes. */
static void add_snort_line(reader *in, char *at) {
    if (in->rule.count == 0)
        in->rule_line = in->text->line;
    else if (!in->continued)
        ns_string_add(&in->rule, " ", 1);
    in->quoted &= in->continued;
    in->continued = false;
    for (char last = 0; *at; at++) {
        bool between_options = !in->quoted && last && strchr(";()", last);
        at = between_options ? skip_c_comments(in, at) : at;
        in->continued = *at == '\\' && !at[1];
        if (!*at || in->continued || (between_options && *at == '#'))
            break;
        size_t length = *at == '\\' ? 2 : 1;
        ns_string_add(&in->rule, at, length);
        in->quoted ^= *at == '"';
        if (*at != ' ' && *at != '\t')
            last = *at;
        at += length - 1;
    }
    size_t end = in->rule.count;
    while (end > 0 && strchr(" \t", in->rule.at[end - 1]))
        end--;
    if (!in->continued && !in->quoted && end > 0 && in->rule.at[end - 1] == ')')
        end_snort_rule(in);
}

static bool read_line(reader *in, char *line, ns_error *error) {
    bool inside_string = in->continued && in->quoted;
    if (in->rule.count > 0 || !is_pattern(line))
        plain_spaces(line, inside_string);
    line = inside_string ? line : skip_c_comments(in, line);
    if (!*line || (*line == '#' && !inside_string))
        return true;
    bool starts_rule = ns_starts_snort_rule(line), defines = ns_is_snort_definition(line);
    if (!inside_string && (starts_rule || defines))
        end_snort_rule(in);
    if (in->rule.count > 0 || starts_rule)
        add_snort_line(in, line);
    else if (defines)
        return ns_variables_read_line(&in->set->variables, line, in->text, error);
    else
        add_entry(in->set, is_pattern(line) ? NS_SYNTAX_PATTERN : NS_SYNTAX_UNKNOWN, in->text->line,
                  line);
    return true;
}

/* An l7-filter file holds a name, a pattern and perhaps lines for the user-space version. */
typedef struct {
    bool is_l7, holds_snort_rules;
    size_t pattern_line;
    ns_string lines;
} survey;

static survey survey_file(const ns_text *original) {
    ns_text text = *original;
    text.bytes = ns_copy_span(text.bytes, text.length);
    const char *suffix = strrchr(text.name, '.');
    bool named_pat = suffix && strcmp(suffix, ".pat") == 0;
    survey file = {.is_l7 = true};
    size_t count = 0;
    for (char *line; !file.holds_snort_rules && (line = ns_text_next_line(&text));) {
        const char *start = line + strspn(line, " \t");
        if (!*start || *start == '#')
            continue;
        file.holds_snort_rules = starts_snort_rule(start);
        if (++count == 2) {
            file.pattern_line = text.line;
            file.is_l7 &= named_pat || !is_pattern(start);
        } else {
            line = ns_trim(line);
            file.is_l7 &= count == 1 ? !line[strspn(line, NS_NAME_BYTES "-.+")]
                                     : ns_starts_with(line, "userspace ");
        }
        if (file.is_l7) {
            ns_string_add(&file.lines, "\n", count > 1);
            ns_string_add(&file.lines, line, strlen(line));
        }
    }
    file.is_l7 &= count >= 2 && !file.holds_snort_rules;
    ns_text_free(&text);
    return file;
}

static bool read_rules(ns_rule_set *set, ns_text *text, ns_error *error) {
    NS_PUSH(set->files, ns_copy_string(text->name));
    survey file = survey_file(text);
    reader in = {set, text, .holds_snort_rules = file.holds_snort_rules};
    bool ok = true;
    if (file.is_l7)
        add_entry(set, NS_SYNTAX_L7, file.pattern_line, file.lines.at);
    else
        for (char *line; ok && (line = ns_text_next_line(text));)
            ok = read_line(&in, ns_trim(line), error);
    end_snort_rule(&in);
    if (ok && in.comment_line)
        ok = NS_FAIL_AT(error, text->name, in.comment_line, "this /* comment never ends");
    free(in.rule.at);
    free(file.lines.at);
    ns_text_free(text);
    return ok;
}

bool ns_rule_set_load(ns_rule_set *set, const char *path, ns_error *error) {
    ns_text text;
    return ns_text_load(&text, path, error) && read_rules(set, &text, error);
}

bool ns_rule_set_parse(ns_rule_set *set, const char *name, const void *bytes, size_t length,
                       ns_error *error) {
    ns_text text;
    return ns_text_from_bytes(&text, name, bytes, length, error) && read_rules(set, &text, error);
}

static bool read_variables(ns_rule_set *set, ns_text *text, ns_error *error) {
    size_t first = set->variables.definitions.count;
    bool ok = true;
    for (char *line; ok && (line = ns_text_next_line(text));)
        ok = ns_variables_read_line(&set->variables, ns_trim(plain_spaces(line, false)), text,
                                    error);
    if (ok && set->variables.definitions.count == first)
        ok =
            NS_FAIL_AT(error, text->name, 0,
                       "no variables; write 'portvar NAME VALUE', 'NAME = VALUE' or 'NAME: VALUE'");
    ns_text_free(text);
    return ok;
}

bool ns_rule_set_load_variables(ns_rule_set *set, const char *path, ns_error *error) {
    ns_text text;
    return ns_text_load(&text, path, error) && read_variables(set, &text, error);
}

bool ns_rule_set_parse_variables(ns_rule_set *set, const char *name, const void *bytes,
                                 size_t length, ns_error *error) {
    ns_text text;
    return ns_text_from_bytes(&text, name, bytes, length, error) &&
           read_variables(set, &text, error);
}
