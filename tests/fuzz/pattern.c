/* Any pattern is refused, or gives an automaton within its budget that can be joined with others.
 */
#include "regex/compile.h"
#include "regex/pcre.h"
#include "regex/rewrite.h"
#include "rules/join.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The first byte holds the flags, and the second the subject and the budget. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < 2)
        return 0;
    ns_pool pool = {0};
    ns_reasons widened = {0};
    ns_error error;
    ns_expr expr =
        ns_parse_pcre(&pool, (const char *)data + 2, size - 2, data[0], &widened, &error);
    if (expr) {
        uint32_t budget = 2u << (data[1] >> 3) % 10;
        ns_subject subject = (ns_subject)(data[1] % 4 % 3);
        expr = ns_expr_in_subject(&pool, expr, data[1] & 4, subject);
        ns_nfa *single =
            ns_compile_expr(&pool, expr, subject == NS_SUBJECT_STARTS_ANYWHERE, budget, &widened);
        if (single->state_count > budget)
            abort();
        ns_nfa *all = ns_nfa_new();
        ns_join_rule(all, ns_nfa_add_rule(all, "1", ""), NULL, single);
        ns_nfa_free(ns_join_finish(all));
        ns_nfa_free(single);
    }
    ns_reasons_free(&widened);
    ns_pool_free(&pool);
    return 0;
}
