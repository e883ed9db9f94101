/* What repeats the item before it. */
#include "regex/parser.h"

bool ns_take_quantifier(ns_parser *parser, uint32_t *min, uint32_t *max) {
    const char *start = parser->at;
    int byte = parser->quoting ? -1 : ns_parser_peek(parser, 0);
    if (byte == '*' || byte == '+' || byte == '?') {
        parser->at++;
        *min = byte == '+';
        *max = byte == '?' ? 1 : NS_UNBOUNDED;
        return true;
    }
    if (byte == '{' && ns_parser_take(parser, "{") && ns_parser_number(parser, 10, ~0u, min)) {
        *max = *min;
        if (ns_parser_take(parser, ",") && !ns_parser_number(parser, 10, ~0u, max))
            *max = NS_UNBOUNDED;
        if (ns_parser_take(parser, "}"))
            return true;
    }
    parser->at = start;
    return false;
}

/* A run of one byte set that gives nothing back ends at its limit or before another byte. */
static ns_expr possessive(ns_parser *parser, ns_expr atom, uint32_t min, uint32_t max) {
    ns_pool *pool = parser->pool;
    ns_expr run = ns_expr_repeat(pool, atom, min, max);
    if (atom->kind != NS_EXPR_BYTES)
        return ns_parser_widened(parser, run, "possessive group");
    ns_expr stopped = NS_SEQUENCE(pool, run, ns_expr_before(pool, ns_side_not(atom->side)));
    if (max == NS_UNBOUNDED)
        return stopped;
    return min == max ? run : NS_CHOICE(pool, stopped, ns_expr_repeat(pool, atom, max, max));
}

/* {,n} and counts with blanks, which are quantifiers from PCRE2 10.43 on and text before that. */
static bool take_newer_quantifier(ns_parser *parser, uint32_t *min, uint32_t *max) {
    ns_parser ahead = *parser;
    if (parser->quoting || !ns_parser_take(&ahead, "{"))
        return false;
    ns_parser_skip_blanks(&ahead);
    unsigned digits = ns_parser_number(&ahead, 10, ~0u, min);
    ns_parser_skip_blanks(&ahead);
    *max = *min;
    if (ns_parser_take(&ahead, ",")) {
        ns_parser_skip_blanks(&ahead);
        unsigned more = ns_parser_number(&ahead, 10, ~0u, max);
        *max = more && *max <= NS_MAX_REPEAT ? *max : NS_UNBOUNDED;
        digits += more;
        ns_parser_skip_blanks(&ahead);
    }
    if (digits == 0 || !ns_parser_take(&ahead, "}"))
        return false;
    parser->at = ahead.at;
    return true;
}

/* Both readings. A quantifier that follows repeats the closing brace in the older one. */
static ns_expr either_reading(ns_parser *parser, ns_expr atom, const char *brace, uint32_t min,
                              uint32_t max) {
    ns_pool *pool = parser->pool;
    ns_byteset inside = {{0}};
    for (const char *at = brace + 1; at < parser->at; at++)
        ns_byteset_add(&inside, (unsigned char)*at);
    ns_expr text = NS_SEQUENCE(pool, ns_parser_literal(parser, '{'),
                               ns_expr_repeat(pool, ns_expr_bytes(pool, inside), 1, NS_UNBOUNDED));
    ns_expr both = NS_SEQUENCE(pool, ns_expr_repeat(pool, atom, NS_MIN(min, 1), NS_MAX(max, 1)),
                               ns_expr_repeat(pool, text, 0, 1));
    do {
        if (!ns_parser_skip_ignored(parser))
            return NULL;
    } while (ns_take_quantifier(parser, &min, &max));
    return ns_parser_widened(parser, both, "braces that PCRE2 versions read differently");
}

ns_expr ns_parse_quantifier(ns_parser *parser, ns_expr atom) {
    uint32_t min, max;
    if (!ns_parser_skip_ignored(parser))
        return NULL;
    const char *start = parser->at;
    if (!ns_take_quantifier(parser, &min, &max))
        return take_newer_quantifier(parser, &min, &max)
                   ? either_reading(parser, atom, start, min, max)
                   : atom;
    if (min > NS_MAX_REPEAT || (max > NS_MAX_REPEAT && max != NS_UNBOUNDED))
        return ns_parser_fail(parser, "a repeat count is above 65535");
    if (min > max)
        return ns_parser_fail(parser, "repeat counts are out of order");
    if (!ns_parser_skip_ignored(parser))
        return NULL;
    /* Laziness changes which match is found, not whether there is one. */
    if (!parser->quoting && !ns_parser_take(parser, "?") && ns_parser_take(parser, "+"))
        return possessive(parser, atom, min, max);
    return ns_expr_repeat(parser->pool, atom, min, max);
}
