/* Walks a rule's options, and works out which buffer each test is about. */
#include "rules/snort_tests.h"

#include <string.h>

#include "regex/rewrite.h"
#include "rules/snort_dialect.h"
#include "rules/words.h"

typedef struct {
    ns_translation *rule;
    const ns_snort_rule *fields;
    ns_tests *tests;
    ns_dialect dialect;
    ns_buffer selected;
    size_t last_content; /* counted from 1 */
} walk;

static ns_test *last_content(const walk *job) {
    return job->last_content ? &job->tests->at[job->last_content - 1] : NULL;
}

static ns_buffer buffer_named(const char *keyword) {
    return (ns_buffer){keyword, ns_buffer_form_of(keyword)};
}

static void add_cursor_move(walk *job, ns_test_kind kind) {
    NS_PUSH(*job->tests, (ns_test){kind, job->selected, .relative = true});
}

static void select_buffer(walk *job, ns_buffer buffer) {
    job->selected = buffer;
    if (buffer.name || job->tests->count > 0)
        add_cursor_move(job, NS_TEST_LOSE);
}

static void transform_buffer(walk *job, const char *keyword) {
    ns_buffer_form form = ns_buffer_form_of(keyword), before = job->selected.form;
    if (form == NS_SHOWN_AS_IS)
        form = before;
    else if (before != NS_SHOWN_AS_IS && before != form)
        form = NS_SHOWN_NEVER;
    select_buffer(job, (ns_buffer){job->selected.name ? job->selected.name : keyword, form});
}

/* It may select a buffer or move the cursor, and without a value it may modify the last content.
 * Suricata's buffers have a dot in their name. */
static void allow_for_unknown(walk *job, const ns_snort_option *option) {
    bool bare = !*option->value && !option->string;
    bool computed = strchr(option->keyword, '.') || strncasecmp(option->keyword, "tls_", 4) == 0 ||
                    strncasecmp(option->keyword, "ja3", 3) == 0;
    if (bare && computed) {
        select_buffer(job, buffer_named(option->keyword));
        return;
    }
    ns_reasons_add(&job->rule->widened, "%.40s", option->keyword);
    ns_test *content = last_content(job);
    if (bare && content && !content->buffer.name)
        content->buffer.name = NS_UNKNOWN_BUFFER;
    select_buffer(job, job->selected.name ? job->selected : (ns_buffer){.name = NS_UNKNOWN_BUFFER});
}

/* Whether a jump or the like can only move on from the cursor. */
static bool steps_forward(const ns_snort_option *option) {
    if (strncasecmp(option->keyword, "ber_", 4) == 0)
        return true;
    return strcasestr(option->value, "relative") && !strcasestr(option->value, "from_") &&
           !strchr(option->value, '-');
}

static void add_trace(walk *job, const ns_snort_option *option) {
    ns_expr trace = ns_protocol_trace(&job->rule->pool, job->fields, option);
    if (trace)
        NS_PUSH(*job->tests,
                (ns_test){NS_TEST_PEEK, .expr = ns_expr_search(&job->rule->pool, trace)});
}

/* http_uri and its like modify the content before them in the older dialects, and select the buffer
 * for what follows in Snort 3. */
static void follow_keyword(walk *job, const ns_snort_option *option) {
    const char *keyword = option->keyword;
    ns_keyword_role role = ns_keyword_role_of(keyword);
    if (role == NS_KEYWORD_CONDITION || role == NS_KEYWORD_STEP)
        ns_reasons_add(&job->rule->widened, "%s", keyword);
    if (role == NS_KEYWORD_CONDITION)
        add_trace(job, option);
    if (role == NS_KEYWORD_STEP)
        add_cursor_move(job, steps_forward(option) ? NS_TEST_ADVANCE : NS_TEST_LOSE);
    if (role == NS_KEYWORD_MODIFIER && job->dialect.older && last_content(job))
        last_content(job)->buffer = buffer_named(keyword);
    if (role == NS_KEYWORD_BUFFER || (role == NS_KEYWORD_MODIFIER && job->dialect.snort3))
        select_buffer(job, buffer_named(keyword));
    if (role == NS_KEYWORD_PAYLOAD)
        select_buffer(job, (ns_buffer){0});
    if (role == NS_KEYWORD_TRANSFORM)
        transform_buffer(job, keyword);
    if (role == NS_KEYWORD_OTHER)
        allow_for_unknown(job, option);
}

static bool read_peek(walk *job, const ns_snort_option *option) {
    ns_test test = {NS_TEST_PEEK, job->selected, .negated = false};
    const char *keyword = option->keyword;
    bool usable;
    if (ns_is_listed("byte_test", keyword))
        usable = ns_read_byte_test(job->rule, option->value, &test);
    else if (ns_is_listed("isdataat", keyword))
        usable = ns_read_isdataat(job->rule, option->value, &test);
    else if (ns_is_listed("dsize bufferlen bsize", keyword))
        usable = ns_read_length(job->rule, option->value, &test);
    else
        return false;
    if (ns_is_listed("dsize", keyword))
        test.buffer = (ns_buffer){0};
    if (usable)
        NS_PUSH(*job->tests, test);
    else
        ns_reasons_add(&job->rule->widened, "%s", keyword);
    return true;
}

static bool read_search(walk *job, ns_snort_option *option, ns_error *error) {
    ns_test test = {.buffer = job->selected, .negated = option->negated};
    bool pcre = ns_is_listed("pcre", option->keyword);
    if (!option->string)
        return NS_FAIL(error, "%s needs a string in quotes", option->keyword);
    if (ns_is_listed("uricontent", option->keyword))
        test.buffer = buffer_named("http_uri");
    if (!(pcre ? ns_read_pcre(job->rule, option, &test, error)
               : ns_read_content(job->rule, option, &test, error)))
        return false;
    NS_PUSH(*job->tests, test);
    if (!pcre)
        job->last_content = job->tests->count;
    return true;
}

static bool read_option(walk *job, ns_snort_option *option, ns_error *error) {
    if (ns_is_search(option->keyword))
        return read_search(job, option, error);
    if (ns_is_listed("protected_content", option->keyword)) {
        /* It takes modifiers as a content does, but its bytes are secret. */
        ns_reasons_add(&job->rule->widened, "protected_content");
        add_cursor_move(job, NS_TEST_LOSE);
        job->last_content = job->tests->count;
    } else if (ns_is_content_modifier(option->keyword)) {
        if (!last_content(job))
            return ns_is_listed("rawbytes", option->keyword) ||
                   NS_FAIL(error, "%s needs a content before it", option->keyword);
        return ns_modify_content(job->rule, last_content(job), option->keyword,
                                 option->string ? option->string : option->value, error);
    } else if (!read_peek(job, option)) {
        follow_keyword(job, option);
    }
    return true;
}

bool ns_snort_tests(ns_translation *rule, ns_snort_rule *fields, ns_tests *tests, ns_error *error) {
    walk job = {rule, fields, tests, .dialect = ns_snort_dialect(fields)};
    for (size_t i = 0; i < fields->options.count; i++)
        if (!read_option(&job, &fields->options.at[i], error))
            return false;
    for (size_t i = 0; i < tests->count; i++) {
        const char *buffer = tests->at[i].buffer.name;
        if (buffer && strcmp(buffer, NS_UNKNOWN_BUFFER) != 0 && tests->at[i].kind != NS_TEST_LOSE)
            ns_reasons_add(&rule->decoded, "%.40s", buffer);
    }
    return true;
}
