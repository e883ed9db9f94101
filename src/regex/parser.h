/* What the parts of the PCRE parser share. Functions that fail set the error and return NULL or
 * false. */
#ifndef NS_REGEX_PARSER_H
#define NS_REGEX_PARSER_H

#include <string.h>

#include "regex/pcre.h"

#define NS_MAX_REPEAT 65535

typedef struct {
    ns_pool *pool;
    const char *start, *at, *end;
    unsigned flags, depth;
    bool quoting;       /* between \Q and \E */
    bool other_newline; /* (*CR) or the like is in force */
    uint32_t last_group, group_count, conditionals;
    ns_expr_list groups, references;
    ns_error *error;
} ns_parser;

/* Sets the error, with the offset, and returns NULL. */
ns_expr ns_parser_fail(ns_parser *parser, const char *cause);

/* The byte `ahead` of the position, or -1. */
static inline int ns_parser_peek(const ns_parser *parser, size_t ahead) {
    return (size_t)(parser->end - parser->at) > ahead ? (unsigned char)parser->at[ahead] : -1;
}

static inline bool ns_parser_sees(const ns_parser *parser, const char *text) {
    size_t length = strlen(text);
    return (size_t)(parser->end - parser->at) >= length && memcmp(parser->at, text, length) == 0;
}

static inline bool ns_parser_take(ns_parser *parser, const char *text) {
    bool seen = ns_parser_sees(parser, text);
    parser->at += seen ? strlen(text) : 0;
    return seen;
}

static inline void ns_parser_skip_blanks(ns_parser *parser) {
    while (ns_parser_peek(parser, 0) == ' ' || ns_parser_peek(parser, 0) == '\t')
        parser->at++;
}

static inline bool ns_is_digit(int byte) {
    return byte >= '0' && byte <= '9';
}

static inline bool ns_is_letter(int byte) {
    return (byte | 32) >= 'a' && (byte | 32) <= 'z';
}

/* parse.c */

/* Moves past the next `byte`, or fails with `cause`. */
bool ns_parser_skip_past(ns_parser *parser, char byte, const char *cause);
/* Reads up to `max_digits` digits and returns how many. Huge values saturate. */
unsigned ns_parser_number(ns_parser *parser, unsigned base, unsigned max_digits, uint32_t *value);
ns_expr ns_parser_literal(ns_parser *parser, unsigned byte);
ns_expr ns_parser_widened(ns_parser *parser, ns_expr superset, const char *reason);
/* Passes what may stand between any two items: comments, \Q, \E and, under x, white space. */
bool ns_parser_skip_ignored(ns_parser *parser);
/* Up to the next | or closing parenthesis. */
ns_expr ns_parse_branch(ns_parser *parser);
/* With `reset_groups`, each branch numbers its groups from the same start. */
ns_expr ns_parse_branches(ns_parser *parser, bool reset_groups);

/* parse_quantifier.c */

/* A brace that does not open {n}, {n,} or {n,m} is a literal. */
bool ns_take_quantifier(ns_parser *parser, uint32_t *min, uint32_t *max);
/* `atom` with its quantifier, if one follows. */
ns_expr ns_parse_quantifier(ns_parser *parser, ns_expr atom);

/* parse_anchor.c */

/* One of ^ $ A G z Z b B, or < and > for the start and end of a word. */
ns_expr ns_parser_anchor(ns_parser *parser, int letter);
ns_expr ns_parser_dot(ns_parser *parser, bool with_newline);

/* parse_class.c */

/* After the opening bracket. */
ns_expr ns_parse_class(ns_parser *parser);
/* The set of \d, \W and the like; false for other letters. */
bool ns_escape_class(int letter, ns_byteset *set);
/* A class, a POSIX class or an escape. */
ns_expr ns_parse_class_operand(ns_parser *parser);

/* parse_set.c */

/* After "(?[". */
ns_expr ns_parse_extended_class(ns_parser *parser);

/* parse_escape.c; all start after the backslash. */

ns_expr ns_parse_escape(ns_parser *parser, bool *repeatable);
bool ns_parse_escaped_byte(ns_parser *parser, unsigned *byte);
bool ns_skip_property(ns_parser *parser);

/* parse_group.c */

/* Goes one level deeper, or fails at the limit. */
bool ns_parser_descend(ns_parser *parser);
/* After the opening parenthesis. */
ns_expr ns_parse_group(ns_parser *parser, bool *repeatable);
/* A group's name or number, which may be relative, and then `closer` unless that is 0. */
ns_expr ns_parse_reference(ns_parser *parser, ns_expr_kind kind, char closer);

/* lower.c */

/* Leaves only the plain kinds of expression. `groups` are all those of the pattern. */
ns_expr ns_lower(ns_pool *pool, ns_expr pattern, const ns_expr_list *groups, ns_reasons *widened);

#endif
