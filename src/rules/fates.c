/* Translates each rule, decides its fate and gives it an id. */
#include <string.h>

#include "base/interner.h"
#include "rules/join.h"
#include "rules/set.h"
#include "rules/snort_dialect.h"
#include "rules/translation.h"

enum { MAX_SET_STATES = 4000000, MAX_SET_EDGES = 16000000, MAX_SOURCE_BYTES = 2000 };

static bool translate(const ns_entry *entry, ns_translation *rule, ns_error *error) {
    switch (entry->syntax) {
    case NS_SYNTAX_PATTERN:
        return ns_translate_pattern(rule, entry->account.text, error);
    case NS_SYNTAX_SNORT:
        return ns_translate_snort(rule, entry->account.text, error);
    case NS_SYNTAX_L7:
        return ns_translate_l7(rule, entry->account.text, error);
    default:
        return NS_FAIL(error, "neither a /pattern/ nor a Snort or Suricata rule");
    }
}

static void decide_fate(ns_rule_account *account, ns_translation *rule) {
    ns_reasons reasons = {0};
    for (size_t i = 0; i < rule->decoded.count; i++)
        ns_reasons_add(&reasons, "buffer %s", rule->decoded.at[i]);
    if (rule->software.count > 0 || (reasons.count > 0 && rule->options->decoded_to_software)) {
        account->fate = NS_FATE_SOFTWARE;
        account->reason = ns_reasons_join(rule->software.count > 0 ? &rule->software : &reasons);
    } else {
        account->fate = reasons.count > 0         ? NS_FATE_DECODED
                        : rule->widened.count > 0 ? NS_FATE_WIDENED
                                                  : NS_FATE_EXACT;
        account->states = rule->payload->state_count;
        ns_reasons_add_all(&reasons, &rule->widened);
        for (size_t i = 0; i < rule->payload->initial.count; i++)
            if (ns_nfa_is_final(rule->payload, rule->payload->initial.at[i]))
                ns_reasons_add(&reasons, "matches every payload");
        if (rule->payload->accepts.count == 0)
            ns_reasons_add(&reasons, "matches no payload");
        account->reason = ns_reasons_join(&reasons);
    }
    ns_reasons_free(&reasons);
}

/* Takes `id`. White space and control bytes become %HH. */
static char *as_word(char *id) {
    char *word = ns_alloc(3 * strlen(id) + 1, 1), *end = word;
    for (const char *at = id; *at; at++) {
        unsigned byte = (unsigned char)*at;
        if (byte <= ' ' || byte == 0x7f)
            end += snprintf(end, 4, "%%%02X", byte);
        else
            *end++ = *at;
    }
    free(id);
    return word;
}

static void name_rule(const ns_rule_set *set, ns_rule_account *account, const char *own_id,
                      ns_interner *ids) {
    account->id = as_word(own_id                 ? ns_copy_string(own_id)
                          : set->files.count > 1 ? ns_format("%s:%zu", account->file, account->line)
                                                 : ns_format("%zu", account->line));
    size_t known = ids->keys.count;
    while (ns_intern(ids, account->id, strlen(account->id)) < known) {
        char *longer = ns_format("%s~%zu", account->id, known + 1);
        free(account->id);
        account->id = longer;
        account->renamed = true;
    }
}

static void free_translation(ns_translation *rule) {
    ns_pool_free(&rule->pool);
    ns_nfa_free(rule->payload);
    ns_nfa_free(rule->header);
    ns_reasons_free(&rule->widened);
    ns_reasons_free(&rule->decoded);
    ns_reasons_free(&rule->software);
    free(rule->id);
    free(rule->source);
}

/* Of the file whose rules, or whose next run of rules, start at entry `first`. */
static ns_engines engines_of_file(const ns_rule_set *set, size_t first, ns_dialect named) {
    ns_dialect_poll poll = {0};
    const ns_entry *entries = set->entries.at;
    for (size_t i = first; i < set->entries.count && named == NS_DIALECT_ANY &&
                           entries[i].account.file == entries[first].account.file;
         i++)
        if (entries[i].syntax == NS_SYNTAX_SNORT)
            ns_dialect_count(&poll, entries[i].account.text);
    return ns_dialect_engines(&poll, named);
}

static void compile_entry(ns_rule_set *set, ns_entry *entry, const ns_rule_options *options,
                          ns_engines engines, ns_interner *ids, ns_nfa *all) {
    ns_rule_account *account = &entry->account;
    uint32_t budget = entry->syntax == NS_SYNTAX_SNORT ? NS_SNORT_RULE_STATES : NS_PATTERN_STATES;
    if (options->rule_states)
        budget = NS_MIN(options->rule_states, NS_MOST_RULE_STATES);
    ns_translation rule = {options, budget, &set->variables, .definitions = entry->definitions,
                           .engines = engines};
    ns_error error;
    if (translate(entry, &rule, &error)) {
        decide_fate(account, &rule);
    } else {
        account->fate = NS_FATE_INVALID;
        account->reason = ns_copy_string(error.message);
    }
    name_rule(set, account, rule.id, ids);
    const char *source = rule.source ? rule.source : account->text;
    account->source = ns_copy_span(source, strnlen(source, MAX_SOURCE_BYTES));
    if (account->fate < NS_FATE_SOFTWARE)
        ns_join_rule(all, ns_nfa_add_rule(all, account->id, account->source), rule.header,
                     rule.payload);
    all->ids_rules += entry->syntax == NS_SYNTAX_SNORT;
    all->software_rules += account->fate == NS_FATE_SOFTWARE;
    free_translation(&rule);
}

ns_nfa *ns_rule_set_compile(ns_rule_set *set, const ns_rule_options *options, ns_error *error) {
    if (!ns_variables_check(&set->variables, error))
        return NULL;

    ns_nfa *all = ns_nfa_new();
    all->header = options->ports ? NS_HEADER_PORTS : NS_HEADER_NONE;
    all->context = options->context;
    ns_interner ids = {0};
    ns_engines engines = 0;
    for (size_t i = 0; all && i < set->entries.count; i++) {
        ns_entry *entry = &set->entries.at[i];
        if (i == 0 || entry->account.file != entry[-1].account.file)
            engines = engines_of_file(set, i, options->dialect);
        compile_entry(set, entry, options, engines, &ids, all);
        if (all->state_count > MAX_SET_STATES || all->edges.count > MAX_SET_EDGES) {
            ns_error_set(error, entry->account.file, entry->account.line,
                         "the rules up to here pass the limit of %d states or %d transitions",
                         MAX_SET_STATES, MAX_SET_EDGES);
            ns_nfa_replace(&all, NULL);
        }
    }
    ns_interner_free(&ids);
    return all ? ns_join_finish(all) : NULL;
}
