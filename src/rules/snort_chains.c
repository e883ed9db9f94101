/* Tests that count from one another form a chain, which is one expression. A packet must match
 * every chain, in any order. */
#include <string.h>

#include "regex/compile.h"
#include "regex/rewrite.h"
#include "regex/single.h"
#include "rules/conjunction.h"
#include "rules/snort_tests.h"

/* A peek that looks further would multiply the states of the tests after it. */
enum { MAX_INNER_REACH = 32 };
/* Absence from a shorter window is a weaker demand, and takes fewer states. */
enum { MAX_NEGATED_SPAN = 128 };

typedef struct {
    ns_translation *rule;
    const ns_snort_scope *scope;
    ns_conjuncts conjuncts;
    bool cursor_moved;

    /* The chain that ends at the cursor; it has no parts if the cursor is lost. */
    ns_expr_list parts;
    ns_buffer buffer;
    bool open_end, fast_pattern;
} chains;

static bool same_buffer(ns_buffer a, ns_buffer b) {
    if (!a.name || !b.name)
        return a.name == b.name;
    return strcasecmp(a.name, b.name) == 0 && strcmp(a.name, NS_UNKNOWN_BUFFER) != 0;
}

static bool starts_with_payload(const chains *job, const ns_test *test) {
    if (!test->buffer.name && job->scope->shifted &&
        (test->kind != NS_TEST_CONTENT || test->from_start.given || test->relative))
        ns_reasons_add(&job->rule->widened, "positions may count from a header");
    return !test->buffer.name && !job->scope->shifted && !(test->relative && job->cursor_moved);
}

static void add_conjunct(chains *job, ns_expr expr, bool open_end, bool fast_pattern) {
    NS_PUSH(job->conjuncts, (ns_conjunct){expr, open_end, fast_pattern});
}

static ns_expr chain_so_far(chains *job) {
    return ns_expr_sequence(&job->rule->pool, job->parts.at, job->parts.count);
}

static void end_chain(chains *job) {
    if (job->parts.count > 0)
        add_conjunct(job, chain_so_far(job), job->open_end, job->fast_pattern);
    job->parts.count = 0;
    job->fast_pattern = false;
}

static bool follows_chain(const chains *job, const ns_test *test) {
    return test->relative && !test->from_cursor.unknown && job->parts.count > 0 &&
           same_buffer(job->buffer, test->buffer);
}

static ns_expr content_bytes(ns_pool *pool, const ns_test *test) {
    /* Snort 2 leaves a fast_pattern:only content to a matcher that ignores case. */
    bool caseless =
        test->caseless || test->fast_pattern_only || test->buffer.form == NS_SHOWN_IN_ANY_CASE;
    ns_expr *bytes = NS_NEW(ns_expr, test->length);
    for (uint32_t i = 0; i < test->length; i++) {
        ns_byteset set = ns_byteset_of(test->bytes[i]);
        if (test->buffer.form == NS_SHOWN_AS_DNS_NAME && test->bytes[i] == '.')
            set = ns_byteset_range(1, 63);
        bytes[i] = ns_expr_bytes(pool, caseless ? ns_both_cases(set) : set);
    }
    ns_expr content = ns_expr_sequence(pool, bytes, test->length);
    free(bytes);
    return test->ends_buffer ? NS_SEQUENCE(pool, content, ns_expr_end(pool)) : content;
}

/* `placed` says that the position is the one from which the content counts. */
static ns_expr content_expr(chains *job, const ns_test *test, bool placed) {
    ns_pool *pool = &job->rule->pool;
    ns_window window = test->relative ? test->from_cursor : test->from_start;
    ns_expr bytes = content_bytes(pool, test);
    if (test->relative && test->from_start.given) {
        /* The IDSs do not agree on what the two windows mean together. */
        ns_reasons_add(&job->rule->widened, "offset or depth of a relative content");
        window.unknown = true;
    }
    if (window.span > 0 && window.span < test->length)
        ns_reasons_add(&job->rule->widened, "a content is longer than its depth or within");
    if (!placed || window.unknown)
        return ns_expr_search(pool, bytes);
    ns_expr skipped = ns_expr_gap(pool, window.skip, window.skip);
    if (window.span == 0)
        return NS_SEQUENCE(pool, skipped, ns_expr_search(pool, bytes));
    return NS_SEQUENCE(pool, skipped,
                       ns_expr_gap(pool, 0, NS_MAX(window.span, test->length) - test->length),
                       bytes);
}

static void add_search(chains *job, const ns_test *test, bool followed) {
    bool follows = follows_chain(job, test) && !test->from_start.given,
         placed = follows || starts_with_payload(job, test);
    if (!follows) {
        end_chain(job);
        /* A relative test may take its buffer from the test before it. */
        job->open_end = test->buffer.name || (test->relative && job->buffer.name);
    }
    if (test->relative && !placed && !test->buffer.name)
        ns_reasons_add(&job->rule->widened, "relative to an unknown position");
    ns_subject subject = follows  ? NS_SUBJECT_STARTS_HERE
                         : placed ? NS_SUBJECT_IS_PAYLOAD
                                  : NS_SUBJECT_STARTS_ANYWHERE;
    ns_expr expr = test->kind == NS_TEST_CONTENT
                       ? content_expr(job, test, placed)
                       : ns_expr_in_subject(&job->rule->pool, test->expr, test->anchored, subject);
    NS_PUSH(job->parts, expr);
    job->buffer = test->buffer;
    job->fast_pattern |= test->fast_pattern;
    job->cursor_moved = true;
    if (test->fast_pattern_only)
        end_chain(job);
    if (test->kind == NS_TEST_PCRE && followed)
        ns_reasons_add(&job->rule->widened, "relative to any end of a pcre");
}

static bool chain_goes_on(const ns_test *test, const ns_test *end) {
    while (++test < end &&
           (test->kind == NS_TEST_PEEK || test->kind == NS_TEST_ADVANCE || test->negated)) {
    }
    return test < end && test->relative && test->kind != NS_TEST_LOSE;
}

/* Whether any later test counts from where this one leaves the cursor. */
static bool is_followed(const ns_test *test, const ns_test *end) {
    while (++test < end && !test->relative && (test->kind == NS_TEST_PEEK || test->negated)) {
    }
    return test < end && test->relative && test->kind != NS_TEST_LOSE;
}

static void add_peek(chains *job, const ns_test *test, bool inner) {
    ns_pool *pool = &job->rule->pool;
    if (!follows_chain(job, test)) {
        if (starts_with_payload(job, test))
            add_conjunct(job, test->expr, false, false);
        else if (!test->buffer.name)
            ns_reasons_add(&job->rule->widened, "relative to an unknown position");
    } else if (test->needs_end && job->open_end) {
        return;
    } else if (test->reach > MAX_INNER_REACH && inner) {
        add_conjunct(job, NS_SEQUENCE(pool, chain_so_far(job), test->expr), job->open_end, false);
        ns_reasons_add(&job->rule->widened, "a distant test is checked apart");
    } else {
        NS_PUSH(job->parts, ns_expr_lookahead(pool, test->expr, false));
    }
}

/* A negation is checked only where its window is certain, as a wider one would reject more. */
static void add_negation(chains *job, const ns_test *test, const ns_test *end) {
    ns_window window = test->from_cursor;
    bool certain = test->kind == NS_TEST_CONTENT && follows_chain(job, test) && !job->open_end &&
                   window.span >= test->length && !test->fast_pattern_only && !test->ends_buffer &&
                   !test->from_start.given;
    ns_reasons_add(&job->rule->widened, "negated %s",
                   test->kind == NS_TEST_PCRE ? "pcre" : "content");
    if (!certain)
        return;
    ns_test narrower = *test;
    narrower.from_cursor.span = NS_MIN(window.span, NS_MAX(test->length, MAX_NEGATED_SPAN));
    ns_test peek = {NS_TEST_PEEK, test->buffer, .relative = true,
                    .reach = window.skip + narrower.from_cursor.span};
    peek.expr = ns_expr_lookahead(&job->rule->pool, content_expr(job, &narrower, true), true);
    add_peek(job, &peek, chain_goes_on(test, end));
}

static bool shows_in_packet(const ns_test *test) {
    ns_buffer_form form = test->buffer.form;
    return form == NS_SHOWN_AS_IS || (form != NS_SHOWN_NEVER && test->kind == NS_TEST_CONTENT);
}

static void add_test(chains *job, const ns_test *test, const ns_test *end) {
    if (test->negated) {
        add_negation(job, test, end);
    } else if (test->kind == NS_TEST_PEEK) {
        if (shows_in_packet(test))
            add_peek(job, test, chain_goes_on(test, end));
    } else if (test->kind == NS_TEST_ADVANCE && follows_chain(job, test)) {
        if (chain_goes_on(test, end))
            NS_PUSH(job->parts, ns_expr_gap(&job->rule->pool, 0, NS_UNBOUNDED));
        else
            end_chain(job);
    } else if (test->kind <= NS_TEST_PCRE && shows_in_packet(test)) {
        add_search(job, test, is_followed(test, end));
    } else {
        end_chain(job);
        job->cursor_moved = true;
    }
}

void ns_snort_payload(ns_translation *rule, const ns_tests *tests, const ns_snort_scope *scope) {
    chains job = {rule, scope, .cursor_moved = false};
    for (size_t i = 0; i < tests->count; i++)
        add_test(&job, &tests->at[i], tests->at + tests->count);
    end_chain(&job);
    rule->payload = ns_conjunction(&rule->pool, &job.conjuncts, rule->budget, &rule->widened);
    if (scope->hidden_bytes) {
        ns_nfa_replace(&rule->payload, ns_single_start_late(rule->payload, scope->hidden_bytes,
                                                            scope->aims_at_hidden_bytes));
        ns_reasons_add(&rule->widened, "a match may start in the ICMP header");
    }
    free(job.parts.at);
    free(job.conjuncts.at);
}
