/* Anchors, word boundaries and the dot, in terms of the bytes on either side. */
#include "regex/parser.h"

static const ns_side edge = {.edge = true};

static ns_expr between(ns_pool *pool, ns_side left, ns_side right) {
    return NS_SEQUENCE(pool, ns_expr_after(pool, left), ns_expr_before(pool, right));
}

static ns_expr word_anchor(ns_pool *pool, int letter) {
    ns_side word = {0};
    ns_escape_class('w', &word.bytes);
    ns_side other = ns_side_not(word);
    if (letter == 'B')
        return NS_CHOICE(pool, between(pool, word, word), between(pool, other, other));
    ns_expr start = between(pool, other, word), end = between(pool, word, other);
    return letter == '<' ? start : letter == '>' ? end : NS_CHOICE(pool, start, end);
}

static ns_expr line_anchor(ns_parser *parser, int letter) {
    ns_pool *pool = parser->pool;
    ns_side newline = {.bytes = ns_byteset_of('\n')};
    if (parser->other_newline)
        return ns_parser_widened(parser, ns_expr_empty(), "newline setting");
    /* No line starts after a newline that ends the subject. */
    if (letter == '^')
        return NS_CHOICE(pool, ns_expr_after(pool, edge),
                         between(pool, newline, ns_side_not(edge)));
    if (letter == '$')
        return ns_expr_before(pool, ns_side_or(newline, edge));
    ns_expr last_newline = NS_SEQUENCE(pool, ns_expr_bytes(pool, newline.bytes), ns_expr_end(pool));
    return NS_CHOICE(pool, ns_expr_end(pool), ns_expr_lookahead(pool, last_newline, false));
}

ns_expr ns_parser_anchor(ns_parser *parser, int letter) {
    if ((letter == '^' || letter == '$') && parser->flags & NS_PCRE_MULTILINE)
        return line_anchor(parser, letter);
    if (letter == '^' || letter == 'A' || letter == 'G')
        return ns_expr_after(parser->pool, edge);
    if (letter == 'z' || (letter == '$' && parser->flags & NS_PCRE_DOLLAR_END_ONLY))
        return ns_expr_end(parser->pool);
    if (letter == 'Z' || letter == '$')
        return line_anchor(parser, 'Z');
    return word_anchor(parser->pool, letter);
}

ns_expr ns_parser_dot(ns_parser *parser, bool with_newline) {
    ns_expr any = ns_expr_gap(parser->pool, 1, 1);
    if (with_newline)
        return any;
    if (parser->other_newline)
        return ns_parser_widened(parser, any, "newline setting");
    return ns_expr_bytes(parser->pool, ns_byteset_not(ns_byteset_of('\n')));
}
