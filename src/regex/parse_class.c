/* Character classes, with the tables of the C locale. */
#include "regex/parser.h"

/* `ranges` holds the first and last byte of each range. */
static ns_byteset from_ranges(const char *ranges) {
    ns_byteset set = {{0}};
    for (; *ranges; ranges += 2)
        set = ns_byteset_or(set, ns_byteset_range((uint8_t)ranges[0], (uint8_t)ranges[1]));
    return set;
}

bool ns_escape_class(int letter, ns_byteset *set) {
    static const char letters[] = "dswhv";
    static const char *const ranges[] = {"09", "\t\r  ", "09AZ__az", "\t\t  \xa0\xa0",
                                         "\n\r\x85\x85"};
    const char *found = ns_is_letter(letter) ? strchr(letters, letter | 32) : NULL;
    if (!found)
        return false;
    *set = from_ranges(ranges[found - letters]);
    if (letter < 'a')
        *set = ns_byteset_not(*set);
    return true;
}

/* Whether [:...:], [.....] or [=...=] starts at `at`, which is just past its bracket. */
static bool is_posix_item(const char *at, const char *end) {
    if (at == end || (*at != ':' && *at != '.' && *at != '='))
        return false;
    char mark = *at++;
    for (; end - at >= 2; at++) {
        if (at[0] == '\\' && (at[1] == ']' || at[1] == '\\'))
            at++;
        else if ((at[0] == '[' && at[1] == mark) || at[0] == ']')
            return false;
        else if (at[0] == mark && at[1] == ']')
            return true;
    }
    return false;
}

static bool parse_posix_class(ns_parser *parser, ns_byteset *set) {
    static const struct {
        const char *name, *ranges;
        bool negated;
    } classes[] = {
        {"alpha:]", "AZaz", false},      {"lower:]", "az", false},
        {"upper:]", "AZ", false},        {"alnum:]", "09AZaz", false},
        {"ascii:]", "\x80\xff", true},   {"blank:]", "\t\t  ", false},
        {"cntrl:]", " ~\x80\xff", true}, {"digit:]", "09", false},
        {"graph:]", "!~", false},        {"print:]", " ~", false},
        {"punct:]", "!/:@[`{~", false},  {"space:]", "\t\r  ", false},
        {"word:]", "09AZ__az", false},   {"xdigit:]", "09AFaf", false},
    };
    if (!ns_parser_take(parser, "[:"))
        return ns_parser_fail(parser, "POSIX collating elements are not part of PCRE");
    bool negated = ns_parser_take(parser, "^");
    for (size_t i = 0; i < NS_LENGTH(classes); i++) {
        if (!ns_parser_take(parser, classes[i].name))
            continue;
        *set = from_ranges(classes[i].ranges);
        if (parser->flags & NS_PCRE_CASELESS)
            *set = ns_both_cases(*set);
        if (negated != classes[i].negated)
            *set = ns_byteset_not(*set);
        return true;
    }
    return ns_parser_fail(parser, "unknown POSIX class");
}

typedef struct {
    ns_byteset set;
    bool is_byte, is_property;
    unsigned byte;
} member;

static void skip_ignored(ns_parser *parser) {
    bool spaces = parser->flags & NS_PCRE_EXTENDED_MORE;
    for (;;) {
        if (ns_parser_take(parser, "\\E"))
            parser->quoting = false;
        else if (!parser->quoting && ns_parser_take(parser, "\\Q"))
            parser->quoting = true;
        else if (parser->quoting || !spaces ||
                 !(ns_parser_take(parser, " ") || ns_parser_take(parser, "\t")))
            return;
    }
}

static bool sees_unquoted(const ns_parser *parser, const char *text) {
    return !parser->quoting && ns_parser_sees(parser, text);
}

static bool parse_member(ns_parser *parser, member *item) {
    *item = (member){0};
    if (parser->at == parser->end)
        return ns_parser_fail(parser, "missing ] after a character class");
    if (sees_unquoted(parser, "[") && is_posix_item(parser->at + 1, parser->end))
        return parse_posix_class(parser, &item->set);
    if (parser->quoting || !ns_parser_take(parser, "\\")) {
        item->byte = (unsigned char)*parser->at++;
    } else if (ns_escape_class(ns_parser_peek(parser, 0), &item->set)) {
        parser->at++;
        return true;
    } else if ((ns_parser_peek(parser, 0) | 32) == 'p') {
        item->is_property = true;
        return ns_skip_property(parser);
    } else if (ns_parser_take(parser, "b")) {
        item->byte = '\b';
    } else if (ns_parser_take(parser, "g")) {
        item->byte = 'g';
    } else if (!ns_parse_escaped_byte(parser, &item->byte)) {
        return false;
    }
    item->is_byte = true;
    item->set = ns_byteset_of(item->byte);
    return true;
}

/* Extends `item` by the hyphen and the member after it, if they follow. */
static bool parse_range(ns_parser *parser, member *item) {
    bool lenient = parser->flags & NS_PCRE_LENIENT;
    if (!item->is_byte) {
        ns_parser ahead = *parser;
        bool hyphen = ns_parser_take(&ahead, "-");
        skip_ignored(&ahead);
        return !hyphen || lenient || sees_unquoted(&ahead, "]") ||
               ns_parser_fail(parser, "a range starts with a class");
    }
    skip_ignored(parser);
    if (!sees_unquoted(parser, "-"))
        return true;
    parser->at++;
    skip_ignored(parser);
    member last = {0};
    if (!sees_unquoted(parser, "]")) {
        if (!parse_member(parser, &last))
            return false;
        if (!last.is_byte && !lenient)
            return ns_parser_fail(parser, "a range ends with a class");
    }
    if (last.is_byte && last.byte < item->byte)
        return ns_parser_fail(parser, "a range is out of order");
    item->set = last.is_byte
                    ? ns_byteset_range(item->byte, last.byte)
                    : ns_byteset_or(ns_byteset_or(item->set, last.set), ns_byteset_of('-'));
    item->is_property = last.is_property;
    return true;
}

ns_expr ns_parse_class(ns_parser *parser) {
    if (ns_parser_take(parser, "[:<:]]") || ns_parser_take(parser, "[:>:]]")) {
        /* PCRE reads these as \b and a look-around, and a quantifier takes only the second. */
        int next = ns_parser_peek(parser, 0);
        ns_expr anchor = ns_parser_anchor(parser, parser->at[-4]);
        bool plain = ns_is_letter(next) || ns_is_digit(next) || next < 0;
        return plain ? anchor : ns_parser_widened(parser, anchor, "word anchor");
    }
    if (is_posix_item(parser->at, parser->end))
        return ns_parser_fail(parser, "a POSIX class stands outside brackets");
    skip_ignored(parser);
    bool negated = !parser->quoting && ns_parser_take(parser, "^"), property = false;
    ns_byteset set = {{0}};
    skip_ignored(parser);
    do {
        member item;
        if (!parse_member(parser, &item) || !parse_range(parser, &item))
            return NULL;
        set = ns_byteset_or(set, item.set);
        property |= item.is_property;
        skip_ignored(parser);
    } while (!sees_unquoted(parser, "]"));
    parser->at++;
    if (parser->flags & NS_PCRE_CASELESS)
        set = ns_both_cases(set);
    if (property && !negated)
        set = ns_byteset_all();
    ns_expr bytes = ns_expr_bytes(parser->pool, negated ? ns_byteset_not(set) : set);
    return property ? ns_parser_widened(parser, bytes, "Unicode property") : bytes;
}

ns_expr ns_parse_class_operand(ns_parser *parser) {
    if (ns_parser_sees(parser, "[") && !is_posix_item(parser->at + 1, parser->end)) {
        parser->at++;
        return ns_parse_class(parser);
    }
    member item;
    if (!ns_parser_sees(parser, "[") && !ns_parser_sees(parser, "\\"))
        return ns_parser_fail(parser, "an extended class lacks an operand");
    if (!parse_member(parser, &item))
        return NULL;
    ns_expr bytes = ns_expr_bytes(
        parser->pool, parser->flags & NS_PCRE_CASELESS ? ns_both_cases(item.set) : item.set);
    return item.is_property ? ns_parser_widened(parser, bytes, "Unicode property") : bytes;
}
