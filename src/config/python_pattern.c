#include "config/python_pattern.h"

#include <string.h>

#include "base/text.h"
#include "base/words.h"
#include "regex/compile.h"
#include "regex/pcre.h"
#include "regex/rewrite.h"
#include "rules/join.h"

enum { MAX_STATES = 10000 };

/* The first thing that Python refuses, or may read otherwise than PCRE does; NULL if there is none.
 */
static const char *find_difference(const char *at) {
    static const char *const common_groups[] = {
        "(?:", "(?=", "(?!", "(?<=", "(?<!", "(?P<", "(?i)"};
    for (; *at; at++) {
        bool common = !ns_starts_with(at, "(?");
        for (size_t i = 0; i < NS_LENGTH(common_groups); i++)
            common |= ns_starts_with(at, common_groups[i]);
        if (!common || ns_starts_with(at, "(*") || ns_starts_with(at, "[:") ||
            ns_starts_with(at, "{,"))
            return at;
        if (*at != '\\' || !at[1])
            continue;
        if (at[1] == 'x' ? ns_hex_pair(at + 2) < 0
                         : strchr(NS_NAME_BYTES, at[1]) && !strchr("AbBdDfnrsStwWZ_", at[1]))
            return at;
        at++;
    }
    return NULL;
}

ns_nfa *ns_compile_python_pattern(const char *pattern, ns_error *error) {
    const char *difference = find_difference(pattern);
    if (difference) {
        ns_error_set(error, NULL, 0, "'%.3s' is not supported in a pattern", difference);
        return NULL;
    }
    ns_pool pool = {0};
    ns_reasons widened = {0};
    ns_nfa *all = NULL, *single = NULL;
    ns_expr expr =
        ns_parse_pcre(&pool, pattern, strlen(pattern), NS_PCRE_CASELESS, &widened, error);
    if (expr)
        single =
            ns_compile_expr(&pool, ns_expr_in_subject(&pool, expr, false, NS_SUBJECT_IS_PAYLOAD),
                            false, MAX_STATES, &widened);
    if (single && widened.count > 0) {
        ns_error_set(error, NULL, 0, "the pattern cannot be matched exactly: %s", widened.at[0]);
    } else if (single) {
        all = ns_nfa_new();
        ns_join_rule(all, ns_nfa_add_rule(all, "re", pattern), NULL, single);
        all = ns_join_finish(all);
    }
    ns_nfa_free(single);
    ns_reasons_free(&widened);
    ns_pool_free(&pool);
    return all;
}
