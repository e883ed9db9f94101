/* Everything that starts with a parenthesis. */
#include "regex/parser.h"

static bool take_closer(ns_parser *parser, char closer) {
    char cause[] = "missing ?";
    cause[sizeof cause - 2] = closer;
    return !closer || ns_parser_take(parser, (char[]){closer, 0}) || ns_parser_fail(parser, cause);
}

static const char *parse_name(ns_parser *parser) {
    const char *start = parser->at;
    for (int byte;
         byte = ns_parser_peek(parser, 0), ns_is_letter(byte) || ns_is_digit(byte) || byte == '_';)
        parser->at++;
    if (parser->at > start && !ns_is_digit(*start))
        return ns_pool_keep(parser->pool, ns_copy_span(start, (size_t)(parser->at - start)));
    ns_parser_fail(parser, "a group name is missing or starts with a digit");
    return NULL;
}

ns_expr ns_parse_reference(ns_parser *parser, ns_expr_kind kind, char closer) {
    ns_expr_node *node = ns_expr_new(parser->pool, kind, NULL);
    node->caseless = parser->flags & NS_PCRE_CASELESS;
    if (closer == '}')
        ns_parser_skip_blanks(parser);
    bool back = ns_parser_take(parser, "-"), forward = !back && ns_parser_take(parser, "+");
    uint32_t number;
    if (ns_parser_number(parser, 10, ~0u, &number)) {
        bool zero_is_whole = kind == NS_EXPR_CALL && !back && !forward;
        if ((number == 0 && !zero_is_whole) || (back && number > parser->last_group))
            return ns_parser_fail(parser, "a reference leads to no group");
        node->number = back      ? parser->last_group + 1 - number
                       : forward ? parser->last_group + number
                                 : number;
    } else if (back || forward) {
        return ns_parser_fail(parser, "a group number is missing");
    } else {
        node->text = parse_name(parser);
        if (!node->text)
            return NULL;
    }
    NS_PUSH(parser->references, node);
    if (closer == '}')
        ns_parser_skip_blanks(parser);
    return take_closer(parser, closer) ? node : NULL;
}

/* The branches and the closing parenthesis. Flags that are set inside end there. */
static ns_expr parse_body(ns_parser *parser, bool reset_groups) {
    unsigned flags = parser->flags;
    ns_expr body = ns_parse_branches(parser, reset_groups);
    parser->flags = flags;
    return body && take_closer(parser, ')') ? body : NULL;
}

/* `name_closer` is 0 for a group without a name. */
static ns_expr parse_capture(ns_parser *parser, char name_closer) {
    const char *name = name_closer ? parse_name(parser) : NULL;
    if (name_closer && !(name && take_closer(parser, name_closer)))
        return NULL;
    uint32_t number = ++parser->last_group;
    parser->group_count = NS_MAX(parser->group_count, number);
    ns_expr body = parse_body(parser, false);
    if (!body)
        return NULL;
    ns_expr_node *group = ns_expr_new(parser->pool, NS_EXPR_GROUP, body);
    group->number = number;
    group->text = name;
    NS_PUSH(parser->groups, group);
    return group;
}

typedef struct {
    const char *openers[6];
    ns_expr_kind kind;
    bool negated;
} lookaround;

static const lookaround *take_lookaround(ns_parser *parser) {
    static const lookaround kinds[] = {
        {{"?=", "*pla:", "*positive_lookahead:", "?*",
          "*napla:", "*non_atomic_positive_lookahead:"},
         NS_EXPR_LOOKAHEAD,
         false},
        {{"?!", "*nla:", "*negative_lookahead:"}, NS_EXPR_LOOKAHEAD, true},
        {{"?<=", "*plb:", "*positive_lookbehind:", "?<*",
          "*naplb:", "*non_atomic_positive_lookbehind:"},
         NS_EXPR_LOOKBEHIND,
         false},
        {{"?<!", "*nlb:", "*negative_lookbehind:"}, NS_EXPR_LOOKBEHIND, true},
    };
    for (size_t i = 0; i < NS_LENGTH(kinds); i++)
        for (size_t k = 0; k < NS_LENGTH(kinds[i].openers) && kinds[i].openers[k]; k++)
            if (ns_parser_take(parser, kinds[i].openers[k]))
                return &kinds[i];
    return NULL;
}

static ns_expr new_lookaround(ns_parser *parser, ns_expr_kind kind, ns_expr body, bool negated) {
    if (!body)
        return NULL;
    ns_expr_node *node = ns_expr_new(parser->pool, kind, body);
    node->negated = negated;
    return node;
}

/* After "(?C". A callout does nothing unless the program that matches asks for it. */
static bool skip_callout(ns_parser *parser) {
    int opener = ns_parser_peek(parser, 0);
    uint32_t number;
    if (opener > 0 && strchr("`'\"^%#${", opener)) {
        char closer[] = {(char)(opener == '{' ? '}' : opener), 0};
        parser->at++;
        do {
            if (!ns_parser_skip_past(parser, closer[0], "a callout's text does not end"))
                return false;
        } while (ns_parser_take(parser, closer));
    } else {
        ns_parser_number(parser, 10, 3, &number);
    }
    return take_closer(parser, ')');
}

/* Sets what must hold for each of the two branches. */
static bool parse_condition(ns_parser *parser, ns_expr *yes, ns_expr *no) {
    if (ns_parser_take(parser, "?C") && !(skip_callout(parser) && take_closer(parser, '(')))
        return false;
    const lookaround *look = take_lookaround(parser);
    if (look) {
        ns_expr body = parse_body(parser, false);
        *yes = new_lookaround(parser, look->kind, body, look->negated);
        *no = new_lookaround(parser, look->kind, body, !look->negated);
        return body != NULL;
    }
    if (ns_parser_take(parser, "DEFINE)")) {
        *yes = ns_expr_choice(parser->pool, NULL, 0);
        *no = ns_expr_empty();
        return true;
    }
    *yes = *no = ns_parser_widened(parser, ns_expr_empty(), "conditional");
    if (ns_parser_sees(parser, "R") || ns_parser_sees(parser, "VERSION"))
        return ns_parser_skip_past(parser, ')', "missing )");
    int closer = ns_parser_take(parser, "<") ? '>' : ns_parser_take(parser, "'") ? '\'' : 0;
    return ns_parse_reference(parser, NS_EXPR_REFERENCE, (char)closer) && take_closer(parser, ')');
}

static ns_expr parse_conditional(ns_parser *parser) {
    ns_pool *pool = parser->pool;
    unsigned flags = parser->flags;
    ns_expr yes, no;
    parser->conditionals++;
    if (!parse_condition(parser, &yes, &no))
        return NULL;
    ns_expr first = ns_parse_branch(parser);
    ns_expr second =
        first && ns_parser_take(parser, "|") ? ns_parse_branch(parser) : ns_expr_empty();
    parser->flags = flags;
    if (!first || !second || !take_closer(parser, ')'))
        return NULL;
    if (yes->kind == NS_EXPR_BYTES) /* DEFINE */
        return second;
    return NS_CHOICE(pool, NS_SEQUENCE(pool, yes, first), NS_SEQUENCE(pool, no, second));
}

/* After "(*". */
static ns_expr parse_verb(ns_parser *parser, bool *repeatable) {
    static const char *const verbs[] = {"ACCEPT", "FAIL",  "F",    "MARK", "",
                                        "COMMIT", "PRUNE", "SKIP", "THEN"};
    enum { ACCEPT, FAIL, F, MARK, SHORT_MARK };
    const char *start = parser->at;
    for (size_t verb = 0; verb < NS_LENGTH(verbs); verb++) {
        parser->at = start;
        bool needs_name = verb == MARK || verb == SHORT_MARK;
        if (!ns_parser_take(parser, verbs[verb]) ||
            !(ns_parser_sees(parser, ":") || (!needs_name && ns_parser_sees(parser, ")"))))
            continue;
        if (!ns_parser_skip_past(parser, ')', "missing )"))
            return NULL;
        *repeatable = verb == ACCEPT;
        if (verb == ACCEPT)
            return ns_expr_new(parser->pool, NS_EXPR_ACCEPT, NULL);
        if (verb == FAIL || verb == F)
            return ns_expr_choice(parser->pool, NULL, 0);
        return needs_name ? ns_expr_empty()
                          : ns_parser_widened(parser, ns_expr_empty(), "backtracking verb");
    }
    return ns_parser_fail(parser, "unknown (*VERB)");
}

/* After "(?": flags for the rest of the enclosing group, or for a group of their own. */
static ns_expr parse_flags(ns_parser *parser, bool *repeatable) {
    enum { BOTH_EXTENDED = NS_PCRE_EXTENDED | NS_PCRE_EXTENDED_MORE };
    static const char letters[] = "imnsxJU";
    static const unsigned bits[] = {NS_PCRE_CASELESS,
                                    NS_PCRE_MULTILINE,
                                    NS_PCRE_NO_AUTO_CAPTURE,
                                    NS_PCRE_DOTALL,
                                    BOTH_EXTENDED,
                                    0,
                                    0};
    unsigned outer = parser->flags, set = 0, clear = 0;
    bool clearing = false;
    if (ns_parser_take(parser, "^"))
        for (size_t i = 0; i < NS_LENGTH(bits); i++)
            parser->flags &= ~bits[i];
    for (int byte; byte = ns_parser_peek(parser, 0), byte != ')' && byte != ':'; parser->at++) {
        const char *letter = byte > 0 ? strchr(letters, byte) : NULL;
        if (byte == '-' && !clearing)
            clearing = true;
        else if (!letter)
            return ns_parser_fail(parser, "unknown flag or kind of group after (?");
        else if (clearing)
            clear |= bits[letter - letters];
        else
            set |= byte == 'x' && parser->at[-1] != 'x' ? NS_PCRE_EXTENDED : bits[letter - letters];
    }
    if (set & NS_PCRE_EXTENDED)
        parser->flags &= ~(unsigned)BOTH_EXTENDED;
    parser->flags = (parser->flags | set) & ~clear;
    *repeatable = *parser->at++ == ':';
    if (!*repeatable)
        return ns_expr_empty();
    ns_expr body = parse_body(parser, false);
    parser->flags = outer;
    return body;
}

/* After "(?". */
static ns_expr parse_extension(ns_parser *parser, bool *repeatable) {
    int first = ns_parser_peek(parser, 0);
    if (ns_parser_take(parser, "|"))
        return parse_body(parser, true);
    if (ns_parser_take(parser, "<") || ns_parser_take(parser, "P<"))
        return parse_capture(parser, '>');
    if (ns_parser_take(parser, "'"))
        return parse_capture(parser, '\'');
    if (ns_parser_take(parser, "P="))
        return ns_parse_reference(parser, NS_EXPR_REFERENCE, ')');
    if (ns_parser_take(parser, "["))
        return ns_parse_extended_class(parser);
    if (ns_parser_take(parser, "R)"))
        return ns_expr_new(parser->pool, NS_EXPR_CALL, NULL);
    if (ns_is_digit(first) || first == '+' ||
        (first == '-' && ns_is_digit(ns_parser_peek(parser, 1))) || ns_parser_take(parser, "&") ||
        ns_parser_take(parser, "P>"))
        return ns_parse_reference(parser, NS_EXPR_CALL, ')');
    if (ns_parser_take(parser, "("))
        return parse_conditional(parser);
    if (!ns_parser_take(parser, "C"))
        return parse_flags(parser, repeatable);
    *repeatable = false;
    return skip_callout(parser) ? ns_expr_empty() : NULL;
}

static bool take_atomic(ns_parser *parser) {
    static const char *const openers[] = {
        "?>", "*atomic:", "*sr:", "*asr:", "*script_run:", "*atomic_script_run:"};
    for (size_t i = 0; i < NS_LENGTH(openers); i++)
        if (ns_parser_take(parser, openers[i]))
            return true;
    return false;
}

static ns_expr parse_any_group(ns_parser *parser, bool *repeatable) {
    const lookaround *look = take_lookaround(parser);
    if (look) {
        uint32_t conditionals = parser->conditionals;
        ns_expr body = parse_body(parser, false);
        /* PCRE lets a look-behind with a conditional in it end short of the position. */
        if (body && look->kind == NS_EXPR_LOOKBEHIND && parser->conditionals > conditionals)
            return ns_parser_widened(parser, ns_expr_empty(), "look-behind");
        return new_lookaround(parser, look->kind, body, look->negated);
    }
    if (take_atomic(parser)) {
        ns_expr body = parse_body(parser, false);
        return body ? ns_parser_widened(parser, body, "atomic group") : NULL;
    }
    if (ns_parser_take(parser, "?"))
        return parse_extension(parser, repeatable);
    if (ns_parser_take(parser, "*"))
        return parse_verb(parser, repeatable);
    return parser->flags & NS_PCRE_NO_AUTO_CAPTURE ? parse_body(parser, false)
                                                   : parse_capture(parser, 0);
}

bool ns_parser_descend(ns_parser *parser) {
    return parser->depth++ < NS_MAX_PATTERN_NESTING ||
           ns_parser_fail(parser, "groups nest deeper than the limit of 250");
}

ns_expr ns_parse_group(ns_parser *parser, bool *repeatable) {
    if (!ns_parser_descend(parser))
        return NULL;
    ns_expr group = parse_any_group(parser, repeatable);
    parser->depth--;
    return group;
}
