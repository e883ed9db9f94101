/* What follows a backslash. */
#include "regex/parser.h"

static bool parse_braced_byte(ns_parser *parser, unsigned base, uint32_t *value) {
    bool opens = ns_parser_take(parser, "{");
    ns_parser_skip_blanks(parser);
    unsigned digits = ns_parser_number(parser, base, ~0u, value);
    ns_parser_skip_blanks(parser);
    return (opens && digits && ns_parser_take(parser, "}")) ||
           ns_parser_fail(parser, "malformed \\x{...} or \\o{...}");
}

static bool parse_control(ns_parser *parser, uint32_t *value) {
    int byte = ns_parser_peek(parser, 0);
    if (byte < ' ' || byte > '~')
        return ns_parser_fail(parser, "\\c needs a printable character");
    parser->at++;
    *value = (uint32_t)(ns_is_letter(byte) ? byte & ~32 : byte) ^ 64;
    return true;
}

bool ns_parse_escaped_byte(ns_parser *parser, unsigned *byte) {
    static const char names[] = "aefnrt", values[] = "\a\033\f\n\r\t";
    int letter = ns_parser_peek(parser, 0);
    uint32_t value;
    bool ok = true;
    if (letter < 0)
        return ns_parser_fail(parser, "a backslash ends the pattern");
    if (!ns_parser_number(parser, 8, 3, &value)) {
        const char *named = letter ? strchr(names, letter) : NULL;
        parser->at++;
        value = (uint32_t)(named ? values[named - names] : letter);
        if (letter == 'x' && !ns_parser_sees(parser, "{"))
            ns_parser_number(parser, 16, 2, &value);
        else if (letter == 'x' || letter == 'o')
            ok = parse_braced_byte(parser, letter == 'x' ? 16 : 8, &value);
        else if (letter == 'c')
            ok = parse_control(parser, &value);
        else if (!named && ns_is_letter(letter) && !(parser->flags & NS_PCRE_LENIENT))
            return ns_parser_fail(parser, "unknown or misplaced escape");
    }
    *byte = value;
    return ok && (value < 256 || ns_parser_fail(parser, "a character code is above 255"));
}

bool ns_skip_property(ns_parser *parser) {
    parser->at++;
    if (ns_parser_take(parser, "{"))
        return ns_parser_skip_past(parser, '}', "malformed \\p{...}");
    if (!ns_is_letter(ns_parser_peek(parser, 0)))
        return ns_parser_fail(parser, "malformed \\p");
    parser->at++;
    return true;
}

/* From 10 on, a number is octal unless that many groups have opened. */
static bool sees_numbered_reference(const ns_parser *parser) {
    ns_parser ahead = *parser;
    int first = ns_parser_peek(parser, 0);
    uint32_t number;
    return first != '0' && ns_parser_number(&ahead, 10, ~0u, &number) &&
           (number < 10 || first >= '8' || number <= parser->last_group);
}

static ns_expr parse_g_or_k(ns_parser *parser, int letter) {
    ns_expr_kind quoted_kind = letter == 'g' ? NS_EXPR_CALL : NS_EXPR_REFERENCE;
    if (ns_parser_take(parser, "{"))
        return ns_parse_reference(parser, NS_EXPR_REFERENCE, '}');
    if (ns_parser_take(parser, "<"))
        return ns_parse_reference(parser, quoted_kind, '>');
    if (ns_parser_take(parser, "'"))
        return ns_parse_reference(parser, quoted_kind, '\'');
    if (letter == 'k' || ns_is_letter(ns_parser_peek(parser, 0)))
        return ns_parser_fail(parser, "\\g or \\k lacks a group in brackets");
    return ns_parse_reference(parser, NS_EXPR_REFERENCE, 0);
}

/* \R never splits a CRLF. */
static ns_expr line_break(ns_parser *parser) {
    ns_pool *pool = parser->pool;
    ns_byteset vertical;
    ns_escape_class('v', &vertical);
    ns_expr cr = ns_expr_bytes(pool, ns_byteset_of('\r'));
    ns_expr lf = ns_expr_bytes(pool, ns_byteset_of('\n'));
    ns_expr others = ns_expr_bytes(pool, ns_byteset_minus(vertical, cr->side.bytes));
    ns_expr rest = NS_CHOICE(pool, lf, ns_expr_lookahead(pool, lf, true));
    ns_expr any = NS_CHOICE(pool, others, NS_SEQUENCE(pool, cr, rest));
    return parser->other_newline ? ns_parser_widened(parser, any, "newline setting") : any;
}

static ns_expr parse_letter(ns_parser *parser, int letter, bool *repeatable) {
    switch (letter) {
    case 'g':
    case 'k':
        return parse_g_or_k(parser, letter);
    case 'C':
    case 'N':
        return ns_parser_dot(parser, letter == 'C');
    case 'R':
        return line_break(parser);
    case 'X':
        return ns_parser_widened(parser, ns_expr_gap(parser->pool, 1, NS_UNBOUNDED), "\\X");
    default:
        *repeatable = false;
        return letter == 'K' ? ns_expr_empty() : ns_parser_anchor(parser, letter);
    }
}

ns_expr ns_parse_escape(ns_parser *parser, bool *repeatable) {
    int letter = ns_parser_peek(parser, 0);
    ns_byteset set;
    unsigned byte = 0;
    if (ns_escape_class(letter, &set)) {
        parser->at++;
        return ns_expr_bytes(parser->pool, set);
    }
    if (letter > 0 && strchr("gkCNRXKAGzZbB", letter)) {
        parser->at++;
        return parse_letter(parser, letter, repeatable);
    }
    if (letter == 'p' || letter == 'P') {
        ns_expr any = ns_expr_gap(parser->pool, 1, 1);
        return ns_skip_property(parser) ? ns_parser_widened(parser, any, "Unicode property") : NULL;
    }
    if (sees_numbered_reference(parser))
        return ns_parse_reference(parser, NS_EXPR_REFERENCE, 0);
    return ns_parse_escaped_byte(parser, &byte) ? ns_parser_literal(parser, byte) : NULL;
}
