#include "support/talk/witness.h"

#include <ctype.h>
#include <string.h>

#include "support/talk/regex.h"

enum { FREE = -1, ATTEMPTS = 24, MAX_BYTES = 16384, CHECK_STEPS = 200 };

/* The buffer while it is made: tests write into cells, and the free ones are filled last. */
typedef struct {
    talk_field field;
    talk_style style;
    ns_random *random;
    NS_VECTOR(int) cells;
    size_t cursor;
} draft;

bool talk_starts_with_label(const uint8_t *text, size_t length, char mark) {
    size_t i = 0;
    while (i < length && (isalpha(text[i]) || (i > 0 && (text[i] == '-' || isdigit(text[i])))))
        i++;
    return i > 0 && i < length && text[i] == (uint8_t)mark;
}

static bool fits(const draft *buffer, size_t at, const talk_bytes *bytes, bool nocase) {
    for (size_t i = 0; i < bytes->count && at + i < buffer->cells.count; i++) {
        int cell = buffer->cells.at[at + i];
        if (cell != FREE &&
            (nocase ? tolower(cell) != tolower(bytes->at[i]) : cell != bytes->at[i]))
            return false;
    }
    return true;
}

static void write_cells(draft *buffer, size_t at, const uint8_t *bytes, size_t count, bool vary) {
    while (buffer->cells.count < NS_MIN(at + count, MAX_BYTES))
        NS_PUSH(buffer->cells, FREE);
    for (size_t i = 0; i < count && at + i < buffer->cells.count; i++)
        if (buffer->cells.at[at + i] == FREE)
            buffer->cells.at[at + i] = vary ? talk_any_case(buffer->random, bytes[i]) : bytes[i];
}

static void append_text(draft *buffer, const char *text) {
    write_cells(buffer, buffer->cells.count, (const uint8_t *)text, strlen(text), false);
}

/* What keeps a buffer well-formed between two parts that do not depend on each other. */
static void append_glue(draft *buffer, const talk_bytes *next) {
    talk_field field = buffer->field;
    size_t count = buffer->cells.count;
    bool line_start = count == 0 || buffer->cells.at[count - 1] == '\n';
    bool breaks = talk_starts_with(next, "\r") || talk_starts_with(next, "\n");
    if (field == TALK_HEADERS || field == TALK_RAW_HEADERS) {
        if (talk_starts_with_label(next->at, next->count, ':'))
            append_text(buffer, line_start ? "" : "\r\n");
        else if (line_start)
            append_text(buffer, "X-Note: a");
    } else if (field == TALK_HEADER_NAMES) {
        append_text(buffer, line_start && breaks && count > 0 ? "X-Note"
                            : line_start || breaks            ? ""
                                                              : "\r\n");
    } else if ((field == TALK_SUBJECT || field == TALK_ISSUER) && count > 0 &&
               talk_starts_with_label(next->at, next->count, '=')) {
        append_text(buffer, ", ");
    } else if (field != TALK_METHOD && field != TALK_STATUS_CODE && field != TALK_SERIAL &&
               field != TALK_VERSION && field != TALK_CONTENT_LENGTH) {
        bool is_name = field == TALK_HOST || (field >= TALK_DNS_NAME && field != TALK_CERTIFICATE);
        size_t most = buffer->style.roomy && !is_name ? 1200 : 4;
        write_cells(buffer, count + talk_between(buffer->random, 0, most), NULL, 0, false);
    }
}

static void place(draft *buffer, const talk_test *test, const talk_bytes *bytes, bool pinned) {
    long first = NS_MAX((test->relative ? (long)buffer->cursor : 0) + test->skip, 0);
    size_t at = (size_t)first, last = pinned ? at : SIZE_MAX;
    if (test->window > 0)
        last = at + (size_t)NS_MAX(test->window - (long)bytes->count, 0);
    if (last != SIZE_MAX && talk_one_in(buffer->random, 2)) {
        at = talk_one_in(buffer->random, 2) ? last : talk_between(buffer->random, at, last);
    } else if (last == SIZE_MAX && bytes->count > 0 && !talk_one_in(buffer->random, 3)) {
        append_glue(buffer, bytes);
        at = NS_MAX(at, buffer->cells.count);
    }
    while (at < last && !fits(buffer, at, bytes, test->nocase))
        at++;
    write_cells(buffer, at, bytes->at, bytes->count, test->nocase && buffer->style.odd_case);
    if (!test->keeps_cursor)
        buffer->cursor = at + bytes->count;
}

static void place_sample(draft *buffer, const talk_test *test) {
    talk_bytes sample = {0};
    talk_regex_sample(&test->bytes, buffer->random, &sample);
    place(buffer, test, &sample,
          talk_starts_with(&test->bytes, "^") && !talk_one_in(buffer->random, 4));
    talk_free(&sample);
}

/* A pcre often spells out what the contents hint at, so in some attempts it is placed first. What
 * must end the buffer is placed last, unless a later test counts from it. */
static void place_tests(draft *buffer, const talk_rule *rule) {
    bool pcre_first = talk_one_in(buffer->random, 2);
    for (int round = 0; round < 3; round++)
        for (size_t i = 0; i < rule->tests.count; i++) {
            const talk_test *test = &rule->tests.at[i];
            bool chained = test->relative || (i + 1 < rule->tests.count && test[1].relative);
            int due = chained ? 1 : test->regex && pcre_first ? 0 : test->at_end ? 2 : 1;
            if (test->field != buffer->field || test->negated || due != round)
                continue;
            if (!test->regex)
                place(buffer, test, &test->bytes, false);
            else if (pcre_first || test->relative || !talk_one_in(buffer->random, 3))
                place_sample(buffer, test);
        }
}

static bool passes(const talk_rule *rule, talk_field field, size_t next, const talk_bytes *text,
                   size_t cursor, int *steps) {
    while (next < rule->tests.count && rule->tests.at[next].field != field)
        next++;
    if (next == rule->tests.count)
        return true;
    const talk_test *test = &rule->tests.at[next];
    size_t first = (size_t)NS_MAX((test->relative ? (long)cursor : 0) + test->skip, 0);
    if (test->regex) {
        long end = talk_regex_match(test->regex, text->at + first, text->count - first);
        return (end < 0) == test->negated &&
               passes(rule, field, next + 1, text, end < 0 ? cursor : first + (size_t)end, steps);
    }
    size_t limit =
        test->window > 0 ? NS_MIN(first + (size_t)test->window, text->count) : text->count;
    for (size_t end = first + test->bytes.count; end <= limit; end++) {
        size_t same = 0;
        for (const uint8_t *at = text->at + end - test->bytes.count; same < test->bytes.count;
             same++)
            if (test->nocase ? tolower(at[same]) != tolower(test->bytes.at[same])
                             : at[same] != test->bytes.at[same])
                break;
        if (same < test->bytes.count || (test->at_end && end < text->count))
            continue;
        if (test->negated || --*steps < 0)
            return false;
        if (passes(rule, field, next + 1, text, test->keeps_cursor ? cursor : end, steps))
            return true;
    }
    return test->negated && passes(rule, field, next + 1, text, cursor, steps);
}

static const char *usual_start(talk_field field) {
    return field == TALK_URI || field == TALK_RAW_URI ? "/"
           : field == TALK_HEADER_NAMES               ? "\r\n"
                                                      : "";
}

static bool attempt(const talk_rule *rule, draft *buffer, bool start_as_usual,
                    talk_bytes *witness) {
    const talk_buffer *limits = &rule->buffers[buffer->field];
    bool is_header_value = buffer->field >= TALK_HOST && buffer->field <= TALK_COOKIE;
    buffer->cells.count = buffer->cursor = witness->count = 0;
    append_text(buffer, limits->dot_prefix ? "."
                        : start_as_usual   ? usual_start(buffer->field)
                                           : "");
    place_tests(buffer, rule);
    size_t length = NS_MAX(buffer->cells.count, NS_MAX(NS_MIN(limits->shortest, MAX_BYTES), 1));
    if (is_header_value && talk_one_in(buffer->random, 3))
        length++;
    if (buffer->style.roomy && talk_one_in(buffer->random, 2) &&
        (buffer->field == TALK_PAYLOAD || buffer->field == TALK_FILE))
        length += talk_between(buffer->random, 0, 800);
    for (size_t i = 0; i < length; i++) {
        bool is_set = i < buffer->cells.count && buffer->cells.at[i] != FREE;
        talk_put_number(
            witness, is_set ? (size_t)buffer->cells.at[i] : talk_between(buffer->random, 'g', 'z'),
            1);
    }
    int steps = CHECK_STEPS;
    bool good = length <= limits->longest && passes(rule, buffer->field, 0, witness, 0, &steps);
    if (is_header_value) /* the engines trim it */
        good &= !talk_starts_with(witness, " ") && !talk_ends_with(witness, " ");
    if (limits->dot_prefix)
        memmove(witness->at, witness->at + 1, witness->count--);
    return good;
}

bool talk_find_witness(const talk_rule *rule, talk_field field, talk_style style, ns_random *random,
                       talk_bytes *witness) {
    draft buffer = {.field = field, .style = style, .random = random};
    bool good = false;
    for (int i = 0; i < ATTEMPTS && !good; i++) {
        buffer.style.roomy &= i < ATTEMPTS / 3;
        good = attempt(rule, &buffer, i < ATTEMPTS * 3 / 4, witness);
    }
    free(buffer.cells.at);
    return good;
}
