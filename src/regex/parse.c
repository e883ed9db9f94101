/* The grammar's backbone: settings, branches and atoms. */
#include "base/interner.h"
#include "regex/parser.h"

ns_expr ns_parser_fail(ns_parser *parser, const char *cause) {
    ns_error_set(parser->error, NULL, 0, "%s at offset %td of the pattern", cause,
                 parser->at - parser->start);
    return NULL;
}

bool ns_parser_skip_past(ns_parser *parser, char byte, const char *cause) {
    const char *found = memchr(parser->at, byte, (size_t)(parser->end - parser->at));
    if (!found)
        return ns_parser_fail(parser, cause);
    parser->at = found + 1;
    return true;
}

unsigned ns_parser_number(ns_parser *parser, unsigned base, unsigned max_digits, uint32_t *value) {
    unsigned digits = 0;
    for (*value = 0; digits < max_digits; digits++, parser->at++) {
        int byte = ns_parser_peek(parser, 0);
        int digit = ns_is_digit(byte)    ? byte - '0'
                    : ns_is_letter(byte) ? (byte | 32) - 'a' + 10
                                         : 99;
        if ((unsigned)digit >= base)
            break;
        *value = NS_MIN(*value * base + (unsigned)digit, 1u << 24);
    }
    return digits;
}

ns_expr ns_parser_literal(ns_parser *parser, unsigned byte) {
    ns_byteset set = ns_byteset_of(byte);
    return ns_expr_bytes(parser->pool, parser->flags & NS_PCRE_CASELESS ? ns_both_cases(set) : set);
}

ns_expr ns_parser_widened(ns_parser *parser, ns_expr superset, const char *reason) {
    ns_expr_node *node = ns_expr_new(parser->pool, NS_EXPR_WIDENED, superset);
    node->text = reason;
    return node;
}

static bool is_space(int byte) {
    return byte == ' ' || (byte >= '\t' && byte <= '\r') || byte == 0x85;
}

bool ns_parser_skip_ignored(ns_parser *parser) {
    bool extended = parser->flags & NS_PCRE_EXTENDED;
    for (;;) {
        if (parser->quoting && !ns_parser_sees(parser, "\\E"))
            return true;
        if (ns_parser_take(parser, "\\E")) {
            parser->quoting = false;
        } else if (ns_parser_take(parser, "\\Q")) {
            parser->quoting = true;
        } else if (ns_parser_take(parser, "(?#")) {
            if (!ns_parser_skip_past(parser, ')', "missing ) after a comment"))
                return false;
        } else if (extended && is_space(ns_parser_peek(parser, 0))) {
            parser->at++;
        } else if (extended && ns_parser_take(parser, "#")) {
            while (parser->at < parser->end && !ns_parser_take(parser, "\n"))
                parser->at++;
        } else {
            return true;
        }
    }
}

static ns_expr parse_atom(ns_parser *parser, bool *repeatable) {
    uint32_t min, max;
    if (ns_take_quantifier(parser, &min, &max))
        return ns_parser_fail(parser, "a quantifier has nothing to repeat");
    unsigned char byte = (unsigned char)*parser->at++;
    switch (parser->quoting ? 0 : byte) {
    case '(':
        return ns_parse_group(parser, repeatable);
    case '[':
        return ns_parse_class(parser);
    case '\\':
        return ns_parse_escape(parser, repeatable);
    case '.':
        return ns_parser_dot(parser, parser->flags & NS_PCRE_DOTALL);
    case '^':
    case '$':
        *repeatable = false;
        return ns_parser_anchor(parser, byte);
    default:
        return ns_parser_literal(parser, byte);
    }
}

static bool at_branch_end(const ns_parser *parser) {
    int byte = ns_parser_peek(parser, 0);
    return byte < 0 || (!parser->quoting && (byte == '|' || byte == ')'));
}

ns_expr ns_parse_branch(ns_parser *parser) {
    ns_expr_list items = {0};
    ns_expr branch = NULL;
    while (ns_parser_skip_ignored(parser)) {
        if (at_branch_end(parser)) {
            branch = ns_expr_sequence(parser->pool, items.at, items.count);
            break;
        }
        bool repeatable = true;
        ns_expr item = parse_atom(parser, &repeatable);
        if (item && repeatable)
            item = ns_parse_quantifier(parser, item);
        if (!item)
            break;
        NS_PUSH(items, item);
    }
    free(items.at);
    return branch;
}

ns_expr ns_parse_branches(ns_parser *parser, bool reset_groups) {
    ns_expr_list branches = {0};
    uint32_t first_group = parser->last_group, last_group = first_group;
    ns_expr branch;
    do {
        if (reset_groups)
            parser->last_group = first_group;
        branch = ns_parse_branch(parser);
        last_group = NS_MAX(last_group, parser->last_group);
        NS_PUSH(branches, branch);
    } while (branch && ns_parser_take(parser, "|"));
    parser->last_group = last_group;
    ns_expr choice = branch ? ns_expr_choice(parser->pool, branches.at, branches.count) : NULL;
    free(branches.at);
    return choice;
}

static bool take_any(ns_parser *parser, const char *const *texts) {
    while (*texts && !ns_parser_take(parser, *texts))
        texts++;
    return *texts != NULL;
}

/* Reads settings such as (*CRLF). Returns false for those that make the pattern about Unicode. */
static bool read_settings(ns_parser *parser, ns_reasons *widened) {
    static const char *const harmless[] = {"(*LF)",
                                           "(*BSR_UNICODE)",
                                           "(*NO_JIT)",
                                           "(*NO_START_OPT)",
                                           "(*NO_AUTO_POSSESS)",
                                           "(*NO_DOTSTAR_ANCHOR)",
                                           NULL};
    static const char *const newlines[] = {"(*CR)",  "(*CRLF)", "(*ANYCRLF)",
                                           "(*ANY)", "(*NUL)",  NULL};
    static const char *const narrowing[] = {"(*NOTEMPTY)", "(*NOTEMPTY_ATSTART)", NULL};
    static const char *const unicode[] = {"(*UTF)", "(*UTF8)", "(*UCP)", NULL};
    for (;;) {
        if (take_any(parser, newlines)) {
            parser->other_newline = true;
            /* The convention also decides where a comment ends. */
            if (memchr(parser->at, '#', (size_t)(parser->end - parser->at)))
                return false;
        } else if (ns_parser_take(parser, "(*BSR_ANYCRLF)")) {
            parser->other_newline = true;
        } else if (take_any(parser, narrowing)) {
            ns_reasons_add(widened, "(*NOTEMPTY)");
        } else if (take_any(parser, unicode)) {
            return false;
        } else if (ns_parser_take(parser, "(*LIMIT_")) {
            ns_parser_skip_past(parser, ')', "");
        } else if (!take_any(parser, harmless)) {
            return true;
        }
    }
}

static bool check_references(ns_parser *parser) {
    ns_interner names = {0};
    for (size_t i = 0; i < parser->groups.count; i++)
        if (parser->groups.at[i]->text)
            ns_intern(&names, parser->groups.at[i]->text, strlen(parser->groups.at[i]->text));
    bool ok = true;
    for (size_t i = 0; ok && i < parser->references.count; i++) {
        const char *name = parser->references.at[i]->text;
        uint32_t number = parser->references.at[i]->number;
        if (name && ns_interner_find(&names, name, strlen(name)) == NS_NOT_INTERNED)
            ok = NS_FAIL(parser->error, "the pattern has no group named '%s'", name);
        else if (number > parser->group_count)
            ok = NS_FAIL(parser->error, "the pattern has no group %u", number);
    }
    ns_interner_free(&names);
    return ok;
}

ns_expr ns_parse_pcre(ns_pool *pool, const char *text, size_t length, unsigned flags,
                      ns_reasons *widened, ns_error *error) {
    if (length > NS_MAX_PATTERN_BYTES) {
        ns_error_set(error, NULL, 0, "the pattern is longer than the limit of %d bytes",
                     NS_MAX_PATTERN_BYTES);
        return NULL;
    }
    ns_parser parser = {pool, text, text, text + length, flags, .error = error};
    if (!read_settings(&parser, widened)) {
        ns_reasons_add(widened, "Unicode or newline setting");
        return ns_expr_gap(pool, 0, NS_UNBOUNDED);
    }
    ns_expr pattern = ns_parse_branches(&parser, false);
    if (pattern && parser.at < parser.end)
        pattern = ns_parser_fail(&parser, "unmatched )");
    if (pattern)
        pattern =
            check_references(&parser) ? ns_lower(pool, pattern, &parser.groups, widened) : NULL;
    free(parser.groups.at);
    free(parser.references.at);
    return pattern;
}
