#include "format/draft.h"

#include <string.h>
#include <strings.h>

#include "format/symbols.h"

ns_state ns_draft_state_named(ns_draft *draft, const char *name) {
    /* [7] and 7 are one state, so that names survive a change of format. */
    size_t length = strlen(name);
    bool wrapped = length > 2 && name[0] == '[' && strpbrk(name + 1, "[]") == name + length - 1 &&
                   name[length - 1] == ']';
    ns_state state = ns_intern(&draft->state_names, name + wrapped, length - (wrapped ? 2 : 0));
    if (state == draft->states.count)
        NS_PUSH(draft->states, (ns_draft_state){0});
    return state;
}

ns_draft_state *ns_draft_facts(ns_draft *draft, const char *name) {
    ns_state state = ns_draft_state_named(draft, name);
    return &draft->states.at[state];
}

void ns_draft_add_edge(ns_draft *draft, const char *from, const char *symbol, const char *to) {
    ns_draft_edge edge = {.from = ns_draft_state_named(draft, from)};
    edge.to = ns_draft_state_named(draft, to);
    edge.symbol = ns_intern(&draft->symbol_names, symbol, strlen(symbol));
    if (edge.symbol == draft->symbol_lines.count)
        NS_PUSH(draft->symbol_lines, draft->text->line);
    NS_PUSH(draft->edges, edge);
}

typedef struct {
    uint32_t page;
    ns_byteset set;
} meaning;

static bool all_symbols_are_small_numbers(const ns_draft *draft) {
    for (uint32_t id = 0; id < draft->symbol_lines.count; id++) {
        const char *name = ns_interner_key(&draft->symbol_names, id, NULL);
        uint64_t value;
        if (strcmp(name, "eop") != 0 && !(ns_parse_unsigned(name, &value) && value < 256))
            return false;
    }
    return true;
}

static bool add_edges(ns_draft *draft, ns_error *error) {
    ns_nfa *nfa = draft->nfa;
    meaning *meanings = NS_NEW(meaning, draft->symbol_lines.count);
    bool decimal = draft->decimal_bytes && all_symbols_are_small_numbers(draft), ok = true;
    for (uint32_t id = 0; ok && id < draft->symbol_lines.count; id++) {
        const char *name = ns_interner_key(&draft->symbol_names, id, NULL);
        uint64_t byte;
        if (strcmp(name, "eop") == 0) {
            meanings[id] = (meaning){NS_PAGE_EOP, ns_byteset_of(0)};
        } else if (decimal && ns_parse_unsigned(name, &byte)) {
            meanings[id].set = ns_byteset_of((unsigned)byte);
        } else if (draft->bytes_only || strncasecmp(name, "0x", 2) == 0) {
            ok = ns_parse_byteset(name, &meanings[id].set) ||
                 NS_FAIL_AT(error, draft->text->name, draft->symbol_lines.at[id],
                            "bad symbol '%.60s': expected eop or bytes such as 0x30:0x39|0x5f",
                            name);
        } else {
            uint32_t index = (uint32_t)nfa->alphabet.count;
            meanings[id] = (meaning){NS_PAGE_NAMED + index / 256, ns_byteset_of(index % 256)};
            NS_PUSH(nfa->alphabet, ns_copy_string(name));
        }
    }
    for (size_t i = 0; ok && i < draft->edges.count; i++) {
        ns_draft_edge edge = draft->edges.at[i];
        meaning symbol = meanings[edge.symbol];
        ns_nfa_add_paged_edge(nfa, edge.from, edge.to, symbol.page, symbol.set);
    }
    free(meanings);
    return ok;
}

typedef struct {
    const char *name;
    ns_state state;
} named_state;

/* Shorter names first, which puts numbers in their order. */
static int compare_names(const void *left, const void *right) {
    const named_state *a = left, *b = right;
    size_t a_length = strlen(a->name), b_length = strlen(b->name);
    return a_length != b_length ? NS_COMPARE(a_length, b_length) : strcmp(a->name, b->name);
}

static bool settle_state(ns_draft *draft, named_state named, ns_error *error) {
    ns_nfa *nfa = draft->nfa;
    ns_draft_state facts = draft->states.at[named.state];
    if (facts.has_rule && !facts.final)
        return NS_FAIL_AT(error, draft->text->name, facts.accept_line,
                          "state '%.60s' accepts a rule but is not listed as final", named.name);
    if (facts.initial)
        ns_nfa_add_initial(nfa, named.state);
    if (facts.final && !facts.has_rule) {
        uint32_t rule = ns_intern(&draft->rule_ids, named.name, strlen(named.name));
        if (rule == nfa->rules.count)
            ns_nfa_add_rule(nfa, named.name, "");
        ns_nfa_add_accept(nfa, named.state, rule);
    }
    if (nfa->labels)
        nfa->labels[named.state] = facts.label;
    return true;
}

static ns_nfa *number_by_name(const ns_nfa *nfa, const named_state *order, uint32_t count) {
    ns_state *image = NS_NEW(ns_state, nfa->state_count);
    memset(image, 0xff, nfa->state_count * sizeof *image);
    bool names_are_numbers = true;
    for (ns_state state = 0; state < count; state++) {
        char number[16];
        image[order[state].state] = state;
        names_are_numbers &= strcmp(order[state].name, ns_nfa_state_name(nfa, state, number)) == 0;
    }
    ns_nfa *numbered = ns_nfa_map_states(nfa, image, count);
    free(image);
    if (!names_are_numbers) {
        numbered->state_names = NS_NEW(char *, count);
        for (ns_state state = 0; state < count; state++)
            numbered->state_names[state] = ns_copy_string(order[state].name);
    }
    return numbered;
}

ns_nfa *ns_draft_build(ns_draft *draft, ns_error *error) {
    ns_nfa *nfa = draft->nfa;
    if (draft->states.count > NS_MAX_STATES) {
        ns_error_set(error, draft->text->name, draft->text->line, "more than %u states",
                     NS_MAX_STATES);
        return NULL;
    }
    nfa->state_count = (uint32_t)draft->states.count;
    if (draft->labelled)
        nfa->labels = NS_NEW(ns_label, nfa->state_count);
    named_state *order = NS_NEW(named_state, nfa->state_count);
    uint32_t count = 0;
    for (ns_state state = 0; state < nfa->state_count; state++)
        if (!draft->states.at[state].ignored)
            order[count++] =
                (named_state){ns_interner_key(&draft->state_names, state, NULL), state};
    ns_sort(order, count, sizeof *order, compare_names);

    bool ok = add_edges(draft, error);
    for (uint32_t i = 0; ok && i < count; i++)
        ok = settle_state(draft, order[i], error);
    if (ok && nfa->initial.count == 0)
        ok = NS_TEXT_FAIL(draft->text, error, "the automaton has no initial state");
    if (ok && nfa->any_match && nfa->rules.count != 1)
        ok = NS_TEXT_FAIL(draft->text, error, "an any-match automaton has exactly one rule");
    ns_nfa *built = ok ? number_by_name(nfa, order, count) : NULL;
    free(order);
    return built;
}

void ns_draft_free(ns_draft *draft) {
    ns_nfa_free(draft->nfa);
    ns_interner_free(&draft->state_names);
    ns_interner_free(&draft->symbol_names);
    ns_interner_free(&draft->rule_ids);
    free(draft->states.at);
    free(draft->edges.at);
    free(draft->symbol_lines.at);
}
