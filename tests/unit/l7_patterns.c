/* l7-filter's user-space matcher is the C library's, so that is the judge. */
#include <regex.h>
#include <string.h>

#include "support/automata.h"
#include "support/compiled_rules.h"
#include "support/unit.h"

/* Returns the number of bytes that the class holds. */
static unsigned compare_class(const char *pattern, bool caseless) {
    regex_t regex;
    if (regcomp(&regex, pattern, REG_EXTENDED | REG_NOSUB | (caseless ? REG_ICASE : 0)) != 0)
        return 0;
    char *text = ns_format("name\n^never\nuserspace pattern=%s\nuserspace flags=REG_EXTENDED%s\n",
                           pattern, caseless ? " REG_ICASE" : "");
    compiled_rules rules = compile_rules(text, NULL, (ns_rule_options){0});
    unsigned members = 0;
    for (char word[] = "x "; word[1] <= '~'; word[1]++) {
        bool wanted = regexec(&regex, word, 0, NULL, 0) == 0;
        ck_assert_msg(naive_match(rules.nfa, (const uint8_t *)word, 2) == wanted, "%s on '%s': %s",
                      text, word, rules.first->reason);
        members += wanted;
    }
    regfree(&regex);
    free_rules(&rules);
    free(text);
    return members;
}

START_TEST(ranges_mean_what_they_do_in_the_c_library) {
    static const char ends[] = "0@AMZ_`amz{~";
    unsigned members = 0;
    for (const char *first = ends; *first; first++) {
        for (const char *last = ends; *last; last++) {
            for (unsigned variant = 0; variant < 4; variant++) {
                char *pattern = ns_format("^x[%s%c-%c]", variant & 1 ? "^" : "", *first, *last);
                members += compare_class(pattern, variant & 2);
                free(pattern);
            }
        }
    }
    ck_assert_uint_gt(members, 10000);
    ck_assert_uint_eq(compare_class("^x[[:upper:]]", false), 26);
    ck_assert_uint_eq(compare_class("^x[[:upper:]]", true), 52);
    ck_assert_uint_eq(compare_class("^x[^[:lower:]]", true), 95 - 52);
}
END_TEST

UNIT_TESTS(ranges_mean_what_they_do_in_the_c_library)
