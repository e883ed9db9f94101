#include "wire/patterns.h"

#include <assert.h>
#include <string.h>

#include "regex/compile.h"
#include "regex/pcre.h"

enum { BUDGET = 4000 };

const ns_nfa *ns_pattern(ns_patterns *patterns, const char *pcre) {
    uint32_t index = ns_intern(&patterns->texts, pcre, strlen(pcre));
    if (index == patterns->automata.count) {
        ns_pool pool = {0};
        ns_reasons widened = {0};
        ns_error error;
        ns_expr expr = ns_parse_pcre(&pool, pcre, strlen(pcre), NS_PCRE_DOTALL, &widened, &error);
        assert(expr);
        NS_PUSH(patterns->automata, ns_compile_expr(&pool, expr, false, BUDGET, &widened));
        assert(widened.count == 0);
        ns_reasons_free(&widened);
        ns_pool_free(&pool);
    }
    return patterns->automata.at[index];
}

const ns_nfa *ns_whole_pattern(ns_patterns *patterns, const char *pcre) {
    char *whole = ns_format("(?:%s)\\z", pcre);
    const ns_nfa *nfa = ns_pattern(patterns, whole);
    free(whole);
    return nfa;
}

void ns_patterns_free(ns_patterns *patterns) {
    for (size_t i = 0; i < patterns->automata.count; i++)
        ns_nfa_free(patterns->automata.at[i]);
    free(patterns->automata.at);
    ns_interner_free(&patterns->texts);
}
