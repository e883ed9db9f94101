/* Tests of numbers and lengths: byte_test, isdataat, dsize. What is in doubt is left unchecked. */
#include <string.h>

#include "base/text.h"
#include "rules/snort_tests.h"
#include "rules/words.h"

enum { MAX_WIDTH = 8, MAX_POSITION = 65535 };

/* With a leading zero, some versions read octal. */
static bool plain_number(const char *text, int64_t most, int64_t *value) {
    return text && ns_parse_integer(text, value) && *value >= 0 && *value <= most &&
           (text[0] != '0' || *value < 8 || (text[1] | 32) == 'x');
}

typedef struct {
    ns_pool *pool;
    unsigned width;
    uint64_t value;
    bool little_endian;
} comparison;

/* Ranks count from the most significant byte. */
static unsigned digit(const comparison *test, unsigned rank) {
    return test->value >> 8 * (test->width - 1 - rank) & 255;
}

/* The numbers whose bytes ahead of `rank` are each `ahead` of the value's, and whose byte at `rank`
 * is in `at_rank`. */
static ns_expr numbers(const comparison *test, ns_byteset (*ahead)(unsigned), unsigned rank,
                       ns_byteset at_rank) {
    ns_expr bytes[MAX_WIDTH];
    for (unsigned i = 0; i < test->width; i++) {
        ns_byteset set = i < rank ? ahead(digit(test, i)) : i == rank ? at_rank : ns_byteset_all();
        bytes[test->little_endian ? test->width - 1 - i : i] = ns_expr_bytes(test->pool, set);
    }
    return ns_expr_sequence(test->pool, bytes, test->width);
}

static ns_byteset without_bits(unsigned mask) {
    ns_byteset set = {{0}};
    for (unsigned byte = 0; byte < 256; byte++)
        if (!(byte & mask))
            ns_byteset_add(&set, byte);
    return set;
}

enum { BELOW = 1, EQUAL = 2, ABOVE = 4, ANY_BIT = 8, NO_BIT = 16 };

static ns_expr outcomes_expr(const comparison *test, unsigned outcomes) {
    ns_byteset (*alike)(unsigned) = outcomes & (ANY_BIT | NO_BIT) ? without_bits : ns_byteset_of;
    ns_expr choices[MAX_WIDTH + 1];
    size_t count = 0;
    for (unsigned rank = 0; rank < test->width; rank++) {
        unsigned byte = digit(test, rank);
        ns_byteset deciding =
            outcomes & ANY_BIT ? ns_byteset_not(without_bits(byte)) : (ns_byteset){{0}};
        if (outcomes & BELOW)
            deciding = ns_byteset_not(ns_byteset_range(byte, 255));
        if (outcomes & ABOVE)
            deciding = ns_byteset_or(deciding, ns_byteset_range(byte + 1, 255));
        if (!ns_byteset_is_empty(deciding))
            choices[count++] = numbers(test, alike, rank, deciding);
    }
    if (outcomes & (EQUAL | NO_BIT))
        choices[count++] = numbers(test, alike, test->width, ns_byteset_all());
    return ns_expr_choice(test->pool, choices, count);
}

/* 0 for an operator that we do not check. */
static unsigned outcomes_of(const char *sign) {
    static const struct {
        const char *sign;
        unsigned outcomes;
    } signs[] = {{"<", BELOW},          {"<=", BELOW | EQUAL}, {"=", EQUAL},  {"", EQUAL},
                 {">=", ABOVE | EQUAL}, {">", ABOVE},          {"&", ANY_BIT}};
    bool negated = *sign == '!';
    for (size_t i = 0; i < NS_LENGTH(signs); i++) {
        unsigned outcomes = signs[i].outcomes;
        if (strcmp(sign + negated, signs[i].sign) == 0)
            return !negated              ? outcomes
                   : outcomes == ANY_BIT ? NO_BIT
                                         : outcomes ^ (BELOW | EQUAL | ABOVE);
    }
    return 0;
}

bool ns_read_byte_test(ns_translation *rule, char *value, ns_test *test) {
    const char *width_text = ns_next_field(&value), *sign = ns_next_field(&value);
    const char *number_text = ns_next_field(&value), *offset_text = ns_next_field(&value);
    int64_t width, number, offset;
    if (!plain_number(width_text, MAX_WIDTH, &width) || width == 0 ||
        !plain_number(offset_text, MAX_POSITION, &offset))
        return false;
    int64_t most = width == MAX_WIDTH ? INT64_MAX : (INT64_C(1) << 8 * width) - 1;
    if (!outcomes_of(sign) || !plain_number(number_text, most, &number))
        return false;
    comparison compare = {&rule->pool, (unsigned)width, (uint64_t)number, false};
    bool either_order = false;
    for (const char *field; (field = ns_next_field(&value));) {
        if (!ns_is_listed("relative big little dce", field))
            return false;
        test->relative |= ns_is_listed("relative", field);
        compare.little_endian |= ns_is_listed("little", field);
        either_order |= ns_is_listed("dce", field);
    }
    ns_expr bytes = outcomes_expr(&compare, outcomes_of(sign));
    if (either_order) {
        compare.little_endian = !compare.little_endian;
        bytes = NS_CHOICE(&rule->pool, bytes, outcomes_expr(&compare, outcomes_of(sign)));
        ns_reasons_add(&rule->widened, "byte_test in either byte order");
    }
    test->expr = NS_SEQUENCE(&rule->pool,
                             ns_expr_gap(&rule->pool, (uint32_t)offset, (uint32_t)offset), bytes);
    test->reach = (uint32_t)(offset + width);
    return true;
}

static bool set_length(ns_pool *pool, ns_test *test, int64_t least, int64_t most) {
    if (least > most)
        return false;
    test->needs_end = most < MAX_POSITION;
    test->reach = (uint32_t)(test->needs_end ? most : least);
    test->expr = ns_expr_gap(pool, (uint32_t)least, test->reach);
    if (test->needs_end)
        test->expr = NS_SEQUENCE(pool, test->expr, ns_expr_end(pool));
    return true;
}

bool ns_read_isdataat(ns_translation *rule, char *value, ns_test *test) {
    char *position = ns_next_field(&value);
    bool absent = *position == '!';
    int64_t index;
    if (!plain_number(ns_trim(position + absent), MAX_POSITION - 1, &index))
        return false;
    for (const char *field; (field = ns_next_field(&value)); test->relative = true)
        if (!ns_is_listed("relative", field))
            return false;
    /* From the cursor, Snort asks for one byte more than Suricata does. */
    if (test->relative)
        ns_reasons_add(&rule->widened, "relative isdataat, by one byte");
    return absent ? set_length(&rule->pool, test, 0, index)
                  : set_length(&rule->pool, test, index + !test->relative, MAX_POSITION);
}

bool ns_read_length(ns_translation *rule, char *value, ns_test *test) {
    char *sign = value + strspn(value, NS_DIGITS " "), *second = sign + strspn(sign, "<=>");
    char *kind = ns_pool_keep(&rule->pool, ns_copy_span(sign, (size_t)(second - sign)));
    int64_t low, high;
    bool has_second = plain_number(ns_trim(second), MAX_POSITION - 1, &high);
    bool ends = !*sign;
    *sign = '\0';
    if (plain_number(ns_trim(value), MAX_POSITION - 1, &low)) {
        if (ends)
            return set_length(&rule->pool, test, low, low);
        if (strcmp(kind, "<>") == 0)
            ns_reasons_add(&rule->widened, "a range of lengths, with both ends");
        return has_second && ns_is_listed("<> <=>", kind) &&
               set_length(&rule->pool, test, low, high);
    }
    unsigned outcomes = has_second && !*value ? outcomes_of(kind) : 0;
    return outcomes &&
           set_length(&rule->pool, test, outcomes & BELOW ? 0 : high + !(outcomes & EQUAL),
                      outcomes & ABOVE ? MAX_POSITION : high - !(outcomes & EQUAL));
}
