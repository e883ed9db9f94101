#include "support/automata.h"

#include <check.h>
#include <string.h>

#include "nfasieve/nfa_file.h"

static ns_byteset random_set(ns_random *random) {
    ns_byteset set = ns_byteset_of('a' + ns_random_below(random, 3));
    switch (ns_random_below(random, 8)) {
    case 0:
        return ns_byteset_all();
    case 1:
        return ns_byteset_not(set);
    case 2:
        return ns_byteset_or(set, ns_byteset_of('a' + ns_random_below(random, 3)));
    default:
        return set;
    }
}

ns_nfa *random_nfa(ns_random *random, uint32_t max_states) {
    ns_nfa *nfa = ns_nfa_new();
    uint32_t states = 2 + ns_random_below(random, max_states - 1);
    uint32_t rules = 1 + ns_random_below(random, 3);
    for (uint32_t rule = 0; rule < rules; rule++)
        ns_nfa_add_rule(nfa, (char[]){(char)('1' + rule), 0}, "");
    ns_nfa_add_initial(nfa, ns_nfa_add_state(nfa));
    if (ns_random_below(random, 2))
        ns_nfa_add_edge(nfa, 0, 0, ns_byteset_all());
    /* A deep spanning tree keeps matches rare enough to tell automata apart. */
    for (ns_state state = 1; state < states; state++) {
        ns_nfa_add_state(nfa);
        ns_state parent = state - 1 - ns_random_below(random, NS_MIN(state, 3));
        if (ns_random_below(random, 10) == 0) {
            ns_nfa_add_eop_edge(nfa, parent, state);
            ns_nfa_add_accept(nfa, state, ns_random_below(random, rules));
        }
        ns_nfa_add_edge(nfa, parent, state, random_set(random));
    }
    for (uint32_t extra = ns_random_below(random, states); extra > 0; extra--) {
        ns_state from = ns_random_below(random, states);
        ns_state to = ns_random_below(random, 3) ? ns_random_below(random, states) : from;
        if (ns_random_below(random, 8) == 0)
            ns_nfa_add_eop_edge(nfa, from, to);
        else
            ns_nfa_add_edge(nfa, from, to, random_set(random));
    }
    if (ns_random_below(random, 4) == 0)
        ns_nfa_add_initial(nfa, ns_random_below(random, states));
    for (uint32_t rule = 0; rule < rules; rule++)
        ns_nfa_add_accept(nfa, states - 1 - ns_random_below(random, (states + 1) / 2), rule);
    ns_nfa_finish(nfa);
    return nfa;
}

void random_word(ns_random *random, uint8_t *word, size_t length) {
    for (size_t i = 0; i < length; i++)
        word[i] = (uint8_t)TEST_LETTERS[ns_random_below(random, sizeof TEST_LETTERS - 1)];
}

void naive_reach(const ns_nfa *nfa, const uint8_t *word, size_t length, bool *reached) {
    bool *now = NS_NEW(bool, nfa->state_count), *next = NS_NEW(bool, nfa->state_count);
    for (size_t i = 0; i < nfa->initial.count; i++)
        now[nfa->initial.at[i]] = true;
    memcpy(reached, now, nfa->state_count);
    for (size_t at = 0; at <= length; at++) {
        memset(next, 0, nfa->state_count);
        for (size_t e = 0; e < nfa->edges.count; e++) {
            ns_edge edge = nfa->edges.at[e];
            if (now[edge.from] && edge.page == (at == length ? NS_PAGE_EOP : NS_PAGE_BYTES) &&
                (at == length || ns_byteset_has(nfa->sets.at[edge.set], word[at])))
                next[edge.to] = reached[edge.to] = true;
        }
        memcpy(now, next, nfa->state_count);
    }
    free(now);
    free(next);
}

uint64_t naive_match(const ns_nfa *nfa, const uint8_t *word, size_t length) {
    bool *reached = NS_NEW(bool, nfa->state_count);
    naive_reach(nfa, word, length, reached);
    uint64_t rules = 0;
    for (size_t i = 0; i < nfa->accepts.count; i++)
        if (reached[nfa->accepts.at[i].state])
            rules |= UINT64_C(1) << nfa->accepts.at[i].rule;
    free(reached);
    return rules;
}

ns_nfa *nfa_from_text(const char *text) {
    ns_error error;
    ns_nfa *nfa = ns_nfa_parse("text", text, strlen(text), &error);
    ck_assert_msg(nfa, "%s", error.message);
    return nfa;
}

bool next_word(uint8_t *word, size_t *length, size_t max_length) {
    for (size_t i = 0; i < *length; i++) {
        char successor = strchr(TEST_LETTERS, word[i])[1];
        word[i] = (uint8_t)(successor ? successor : TEST_LETTERS[0]);
        if (successor)
            return true;
    }
    if (*length == max_length)
        return false;
    word[(*length)++] = (uint8_t)TEST_LETTERS[0];
    return true;
}
