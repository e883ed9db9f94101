#include "nfasieve/reduce.h"

ns_nfa *ns_forget_rules(const ns_nfa *nfa) {
    ns_nfa *any = ns_nfa_copy(nfa);
    for (; any->rules.count > 0; any->rules.count--) {
        free(any->rules.at[any->rules.count - 1].id);
        free(any->rules.at[any->rules.count - 1].source);
    }
    ns_nfa_add_rule(any, "any", "");
    any->any_match = true;
    for (size_t i = 0; i < any->accepts.count; i++)
        any->accepts.at[i].rule = 0;
    ns_nfa_finish(any);
    return any;
}
