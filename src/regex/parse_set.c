/* Perl's extended classes, such as (?[ [a-z] - [aeiou] ]). */
#include "regex/parser.h"

typedef struct {
    ns_parser *parser;
    bool unsure; /* an operand is a Unicode property */
} formula;

static bool take(ns_parser *parser, const char *text) {
    while (ns_parser_take(parser, " ") || ns_parser_take(parser, "\t") ||
           ns_parser_take(parser, "\\E") || ns_parser_take(parser, "\\Q\\E")) {
    }
    return ns_parser_take(parser, text);
}

static bool parse_sum(formula *job, ns_byteset *set);

static bool parse_operand(formula *job, ns_byteset *set) {
    ns_parser *parser = job->parser;
    bool negated = false;
    while (take(parser, "!"))
        negated = !negated;
    if (take(parser, "(")) {
        if (!ns_parser_descend(parser) || !parse_sum(job, set))
            return false;
        parser->depth--;
        if (!take(parser, ")"))
            return ns_parser_fail(parser, "missing ) in an extended class");
    } else {
        ns_expr operand = ns_parse_class_operand(parser);
        if (!operand)
            return false;
        job->unsure |= operand->kind != NS_EXPR_BYTES;
        *set = operand->side.bytes;
    }
    if (negated)
        *set = ns_byteset_not(*set);
    return true;
}

static bool parse_product(formula *job, ns_byteset *set) {
    *set = ns_byteset_all();
    do {
        ns_byteset factor = {{0}};
        if (!parse_operand(job, &factor))
            return false;
        *set = ns_byteset_and(*set, factor);
    } while (take(job->parser, "&"));
    return true;
}

static bool parse_sum(formula *job, ns_byteset *set) {
    ns_parser *parser = job->parser;
    bool ok = parse_product(job, set);
    while (ok &&
           (take(parser, "+") || take(parser, "|") || take(parser, "-") || take(parser, "^"))) {
        char sign = parser->at[-1];
        ns_byteset term;
        ok = parse_product(job, &term);
        ns_byteset common = ns_byteset_and(*set, term);
        *set = sign == '-' ? *set : ns_byteset_or(*set, term);
        *set = sign == '-' || sign == '^' ? ns_byteset_minus(*set, common) : *set;
    }
    return ok;
}

ns_expr ns_parse_extended_class(ns_parser *parser) {
    formula job = {parser, false};
    unsigned flags = parser->flags;
    ns_byteset set;
    parser->flags |= NS_PCRE_EXTENDED_MORE;
    bool ok = parse_sum(&job, &set);
    parser->flags = flags;
    if (!ok)
        return NULL;
    if (!take(parser, "])"))
        return ns_parser_fail(parser, "missing ]) after an extended class");
    return job.unsure
               ? ns_parser_widened(parser, ns_expr_gap(parser->pool, 1, 1), "Unicode property")
               : ns_expr_bytes(parser->pool, set);
}
