#include "rules/set.h"

#include "base/escape.h"

const char *ns_fate_name(ns_fate fate) {
    static const char *const names[NS_FATES] = {"exact", "widened", "decoded", "software",
                                                "invalid"};
    return names[fate];
}

ns_rule_set *ns_rule_set_new(void) {
    return NS_NEW(ns_rule_set, 1);
}

void ns_rule_set_free(ns_rule_set *set) {
    if (!set)
        return;
    for (size_t i = 0; i < set->entries.count; i++) {
        ns_rule_account *account = &set->entries.at[i].account;
        free(account->id);
        free(account->text);
        free(account->source);
        free(account->reason);
    }
    for (size_t i = 0; i < set->files.count; i++)
        free(set->files.at[i]);
    ns_variables_free(&set->variables);
    free(set->entries.at);
    free(set->files.at);
    free(set);
}

size_t ns_rule_set_count(const ns_rule_set *set) {
    return set->entries.count;
}

const ns_rule_account *ns_rule_set_account(const ns_rule_set *set, size_t index) {
    return &set->entries.at[index].account;
}

void ns_rule_set_write_report(const ns_rule_set *set, FILE *out) {
    fputs("rule\tfate\tstates\tsource\treason\n", out);
    for (size_t i = 0; i < set->entries.count; i++) {
        const ns_rule_account *account = &set->entries.at[i].account;
        fprintf(out, "%s\t%s\t%u\t", account->id, ns_fate_name(account->fate), account->states);
        ns_write_printable(out, account->source);
        fputc('\t', out);
        ns_write_printable(out, account->reason);
        fputc('\n', out);
    }
}

void ns_rule_set_write_software(const ns_rule_set *set, FILE *out) {
    for (size_t i = 0; i < set->entries.count; i++) {
        const ns_rule_account *account = &set->entries.at[i].account;
        if (account->fate != NS_FATE_SOFTWARE)
            continue;
        fprintf(out, "# %s: ", account->id);
        ns_write_printable(out, account->reason);
        fprintf(out, "\n%s\n", account->text);
    }
}
