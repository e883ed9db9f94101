#include "rules/set.h"

#include <inttypes.h>
#include <stdarg.h>

#include "base/escape.h"

const char *ns_fate_name(ns_fate fate) {
    static const char *const names[NS_FATES] = {"exact",    "widened", "decoded",
                                                "software", "invalid", "disabled"};
    return names[fate];
}

ns_rule_set *ns_rule_set_new(void) {
    return NS_NEW(ns_rule_set, 1);
}

static void free_entries(ns_entries *entries) {
    for (size_t i = 0; i < entries->count; i++) {
        ns_entry *entry = &entries->at[i];
        free(entry->account.id);
        free(entry->account.text);
        free(entry->account.source);
        free(entry->account.reason);
        for (size_t k = 0; k < entry->spellings.count; k++)
            free(entry->spellings.at[k].text);
        free(entry->spellings.at);
        free(entry->as_written);
        free(entry->refusal);
        free(entry->disabled);
    }
    free(entries->at);
}

void ns_rule_set_free(ns_rule_set *set) {
    if (!set)
        return;
    free_entries(&set->entries);
    free_entries(&set->commented);
    ns_name_list_free(&set->files);
    ns_sources_free(&set->sources);
    ns_interner_free(&set->files_read);
    ns_variables_free(&set->variables);
    ns_reasons_free(&set->remarks);
    free(set);
}

void ns_remark(ns_rule_set *set, const char *file, size_t line, const char *format, ...) {
    enum { MOST_REMARKS = 200 };
    ns_error remark;
    char text[sizeof remark.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    ns_error_set(&remark, file, line, "%s", text);
    ns_reasons_add(&set->remarks, "%s",
                   set->remarks.count < MOST_REMARKS ? remark.message : "and more of the kind");
}

const char *ns_rule_set_remark(const ns_rule_set *set, size_t index) {
    return index < set->remarks.count ? set->remarks.at[index] : NULL;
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

void ns_rule_set_write_found(const ns_rule_set *set, FILE *out) {
    for (size_t i = 0; i < set->sources.found.count; i++) {
        fprintf(out, "%016" PRIx64 "\t", set->sources.found.at[i].digest);
        ns_write_printable(out, set->sources.found.at[i].path);
        fputc('\n', out);
    }
}
