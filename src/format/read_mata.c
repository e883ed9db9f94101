/* One explicit NFA section of Mata's format. */
#include <string.h>

#include "format/draft.h"

/* The next token, which may be in double quotes. A comment ends the line. */
static char *next_token(char **rest) {
    char *start = *rest + strspn(*rest, " \t");
    if (*start != '"')
        return *start == '#' ? NULL : ns_next_word(rest);
    char *out = start, *at = start + 1;
    for (; *at && *at != '"'; at++) {
        at += at[0] == '\\' && at[1];
        *out++ = *at;
    }
    *rest = *at ? at + 1 : at;
    *out = '\0';
    return start;
}

static char *next_joined_line(ns_text *text) {
    char *line = ns_text_next_line(text);
    if (!line)
        return NULL;
    line = ns_trim(line);
    for (size_t length = strlen(line); length > 0 && line[length - 1] == '\\';) {
        char *more = ns_text_next_line(text);
        if (!more)
            break;
        more = ns_trim(more);
        size_t added = strlen(more);
        line[length - 1] = ' ';
        memmove(line + length, more, added + 1);
        length += added;
    }
    return line;
}

static bool read_key(ns_draft *draft, const char *key, char *rest, ns_error *error) {
    bool initial = strcmp(key, "%Initial") == 0, final = strcmp(key, "%Final") == 0;
    if (strcmp(key, "%Epsilon") == 0 || strcmp(key, "%Alphabet-utf") == 0)
        return NS_TEXT_FAIL(draft->text, error, "%s is not supported", key);
    for (const char *name; (initial || final) && (name = next_token(&rest));) {
        if (strcmp(name, "|") == 0)
            continue;
        if (!*name || strpbrk(name, "!&()"))
            return NS_TEXT_FAIL(draft->text, error, "%s must list its states, not a formula", key);
        ns_draft_state *state = ns_draft_facts(draft, name);
        state->initial |= initial;
        state->final |= final;
    }
    return true;
}

bool ns_read_mata(ns_draft *draft, ns_error *error) {
    bool in_section = false;
    draft->decimal_bytes = true;
    for (char *line; (line = next_joined_line(draft->text));) {
        const char *first = next_token(&line);
        if (!first)
            continue;
        if (*first == '@') {
            if (in_section || (strcmp(first, "@NFA") != 0 && strcmp(first, "@NFA-explicit") != 0 &&
                               strcmp(first, "@DFA") != 0 && strcmp(first, "@DFA-explicit") != 0))
                return NS_TEXT_FAIL(draft->text, error,
                                    "only one @NFA-explicit section can be read, not %.40s", first);
            in_section = true;
        } else if (*first == '%') {
            if (!read_key(draft, first, line, error))
                return false;
        } else {
            const char *symbol = next_token(&line), *to = symbol ? next_token(&line) : NULL;
            if (!to || !*first || !*symbol || !*to || next_token(&line))
                return NS_TEXT_FAIL(draft->text, error, "expected 'FROM SYMBOL TO'");
            if (strcmp(symbol, "()") == 0)
                return NS_TEXT_FAIL(draft->text, error, "epsilon transitions are not supported");
            ns_draft_add_edge(draft, first, symbol, to);
        }
    }
    return true;
}
