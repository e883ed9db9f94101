#include "wire/reshape.h"

#include "nfa/graph.h"
#include "regex/side.h"
#include "regex/single.h"

#define HEX_DIGITS "0123456789ABCDEF"

static ns_byteset set_of(const char *bytes) {
    ns_byteset set = {{0}};
    for (; *bytes; bytes++)
        ns_byteset_add(&set, (uint8_t)*bytes);
    return set;
}

static ns_state append_states(ns_nfa *into, const ns_nfa *part) {
    ns_state first = into->state_count;
    for (ns_state state = 0; state < part->state_count; state++)
        ns_nfa_add_state(into);
    return first;
}

ns_state ns_reshape_append(ns_nfa *into, const ns_nfa *part) {
    ns_state first = append_states(into, part);
    for (size_t e = 0; e < part->edges.count; e++) {
        ns_edge edge = part->edges.at[e];
        ns_nfa_add_paged_edge(into, first + edge.from, first + edge.to, edge.page,
                              part->sets.at[edge.set]);
    }
    return first;
}

static ns_nfa *ending_at_finals(ns_nfa *draft) {
    bool *final = NS_NEW(bool, draft->state_count);
    for (size_t i = 0; i < draft->accepts.count; i++)
        final[draft->accepts.at[i].state] = true;
    size_t kept = 0;
    for (size_t e = 0; e < draft->edges.count; e++)
        if (!final[draft->edges.at[e].from])
            draft->edges.at[kept++] = draft->edges.at[e];
    draft->edges.count = kept;
    free(final);
    return draft;
}

ns_nfa *ns_reshape_finish(ns_nfa *draft) {
    return ns_single_finish(ending_at_finals(draft));
}

bool ns_matches_at_once(const ns_nfa *nfa) {
    for (size_t i = 0; i < nfa->initial.count; i++)
        if (ns_nfa_is_final(nfa, nfa->initial.at[i]))
            return true;
    return false;
}

bool ns_is_floating(const ns_nfa *nfa) {
    for (size_t i = 0; i < nfa->initial.count; i++)
        if (!ns_nfa_loops_forever(nfa, nfa->initial.at[i]))
            return ns_matches_at_once(nfa);
    return true;
}

/* Gives `from` the first steps of `next`, whose states start at `first` in the draft. */
static void go_on_with(ns_nfa *draft, ns_state from, const ns_nfa *next, ns_state first) {
    for (size_t i = 0; i < next->initial.count; i++) {
        ns_state start = next->initial.at[i];
        if (ns_nfa_is_final(next, start))
            ns_nfa_add_accept(draft, from, 0);
        for (uint32_t e = next->first_edge[start]; e < next->first_edge[start + 1]; e++) {
            ns_edge edge = next->edges.at[e];
            ns_nfa_add_paged_edge(draft, from, first + edge.to, edge.page, next->sets.at[edge.set]);
        }
    }
}

static void accept_as(ns_nfa *draft, const ns_nfa *part, ns_state first) {
    for (size_t i = 0; i < part->accepts.count; i++)
        ns_nfa_add_accept(draft, first + part->accepts.at[i].state, 0);
}

/* The text's own states come first, with its numbers. */
static void add_lead_in(ns_nfa *draft, const ns_nfa *before, const ns_nfa *text) {
    ns_state first = append_states(draft, before);
    bool *done = NS_NEW(bool, before->state_count);
    for (size_t e = 0; e < before->edges.count; e++)
        done[before->edges.at[e].from] |= before->edges.at[e].page == NS_PAGE_EOP;
    for (ns_state state = 0; state < before->state_count; state++) {
        bool final = ns_nfa_is_final(before, state);
        if (final)
            ns_nfa_add_edge(draft, first + state, first + state, ns_byteset_all());
        /* A search leads on directly, and so needs no second state. */
        if (final || (done[state] && ns_nfa_loops_forever(before, state))) {
            go_on_with(draft, first + state, text, 0);
            done[state] = false;
        }
    }
    for (size_t i = 0; i < before->initial.count; i++) {
        ns_nfa_add_initial(draft, first + before->initial.at[i]);
        for (size_t k = 0; k < text->initial.count && done[before->initial.at[i]]; k++)
            ns_nfa_add_initial(draft, text->initial.at[k]);
    }
    for (size_t e = 0; e < before->edges.count; e++) {
        ns_edge edge = before->edges.at[e];
        if (edge.page != NS_PAGE_BYTES)
            continue;
        ns_nfa_add_edge(draft, first + edge.from, first + edge.to, before->sets.at[edge.set]);
        for (size_t k = 0; k < text->initial.count && done[edge.to]; k++)
            ns_nfa_add_edge(draft, first + edge.from, text->initial.at[k],
                            before->sets.at[edge.set]);
    }
    free(done);
}

ns_nfa *ns_reshape_framed(const ns_nfa *before, const ns_nfa *text, ns_byteset alphabet,
                          const ns_nfa *after) {
    ns_nfa *draft = ns_single_new();
    accept_as(draft, text, append_states(draft, text));
    add_lead_in(draft, before, text);
    ns_state after_first = after ? ns_reshape_append(draft, after) : 0;
    if (after)
        accept_as(draft, after, after_first);
    for (size_t e = 0; e < text->edges.count; e++) {
        ns_edge edge = text->edges.at[e];
        if (edge.page == NS_PAGE_BYTES)
            ns_nfa_add_edge(draft, edge.from, edge.to,
                            ns_byteset_and(text->sets.at[edge.set], alphabet));
        else if (after)
            go_on_with(draft, edge.from, after, after_first);
        else
            ns_nfa_add_accept(draft, edge.from, 0);
    }
    /* Without folding, which would undo what ns_in_segments keeps apart. */
    ns_nfa_finish(ending_at_finals(draft));
    ns_nfa_replace(&draft, ns_nfa_trim(draft));
    return draft;
}

typedef void edge_speller(ns_nfa *draft, ns_edge edge, ns_byteset bytes);

/* Keeps every edge, and lets `add` give each on bytes its other spellings. */
static ns_nfa *respell(const ns_nfa *text, edge_speller *add) {
    ns_nfa *draft = ns_nfa_copy(text);
    for (size_t e = 0; e < text->edges.count; e++)
        if (text->edges.at[e].page == NS_PAGE_BYTES)
            add(draft, text->edges.at[e], text->sets.at[text->edges.at[e].set]);
    return ns_reshape_finish(draft);
}

ns_nfa *ns_reshape_ending_with_line(const ns_nfa *text) {
    ns_state *end = ns_no_states(text->state_count);
    for (size_t e = 0; e < text->edges.count; e++)
        if (text->edges.at[e].page == NS_PAGE_EOP)
            end[text->edges.at[e].from] = text->edges.at[e].to;
    ns_nfa *draft = ns_nfa_copy(text);
    for (size_t e = 0; e < text->edges.count; e++) {
        ns_edge edge = text->edges.at[e];
        if (edge.page == NS_PAGE_BYTES && end[edge.to] != NS_NO_STATE &&
            ns_byteset_has(text->sets.at[edge.set], '\n'))
            ns_nfa_add_edge(draft, edge.from, end[edge.to], ns_byteset_of('\n'));
    }
    free(end);
    return ns_reshape_finish(draft);
}

static void add_other_case(ns_nfa *draft, ns_edge edge, ns_byteset bytes) {
    ns_nfa_add_edge(draft, edge.from, edge.to, ns_both_cases(bytes));
}

ns_nfa *ns_spelt_in_any_case(const ns_nfa *text) {
    return respell(text, add_other_case);
}

ns_nfa *ns_spelt_without_dot(const ns_nfa *text) {
    ns_nfa *draft = ns_nfa_copy(text);
    draft->initial.count = 0;
    for (size_t i = 0; i < text->initial.count; i++) {
        ns_state start = text->initial.at[i];
        if (ns_nfa_is_final(text, start))
            ns_nfa_add_initial(draft, start);
        for (uint32_t e = text->first_edge[start]; e < text->first_edge[start + 1]; e++) {
            ns_edge edge = text->edges.at[e];
            if (edge.page == NS_PAGE_BYTES && ns_byteset_has(text->sets.at[edge.set], '.'))
                ns_nfa_add_initial(draft, edge.to);
        }
    }
    return ns_reshape_finish(draft);
}

ns_nfa *ns_spelt_with_space(const ns_nfa *text) {
    ns_nfa *draft = ns_nfa_copy(text);
    for (ns_state state = 0; state < text->state_count; state++)
        ns_nfa_add_edge(draft, state, state, set_of(" \t\n\v\f\r"));
    return ns_reshape_finish(draft);
}

/* A class that takes the three bytes of an escape need only stop counting the last two. */
static void add_escapes(ns_nfa *draft, ns_edge edge, ns_byteset bytes) {
    ns_byteset digits = ns_both_cases(set_of(HEX_DIGITS));
    ns_byteset unreserved =
        ns_byteset_or(ns_both_cases(ns_byteset_range('a', 'z')), set_of("0123456789-._~"));
    if (ns_byteset_has(bytes, '/')) {
        ns_byteset_add(&bytes, '\\');
        ns_nfa_add_edge(draft, edge.from, edge.to, bytes);
    }
    ns_byteset escaped =
        ns_byteset_minus(ns_byteset_and(bytes, ns_byteset_range(0, 127)), unreserved);
    if (ns_byteset_has(bytes, ' '))
        ns_nfa_add_edge(draft, edge.from, edge.to, ns_byteset_of('+'));
    if (ns_byteset_has(bytes, '%') && ns_byteset_is_subset(digits, bytes)) {
        ns_nfa_add_edge(draft, edge.to, edge.to, digits);
    } else if (!ns_byteset_is_empty(escaped)) {
        ns_byteset high = {{0}}, low = {{0}};
        for (unsigned byte = ns_byteset_next(escaped, 0); byte < 256;
             byte = ns_byteset_next(escaped, byte + 1)) {
            ns_byteset_add(&high, (uint8_t)HEX_DIGITS[byte >> 4]);
            ns_byteset_add(&low, (uint8_t)HEX_DIGITS[byte & 15]);
        }
        ns_state percent = ns_nfa_add_state(draft), half = ns_nfa_add_state(draft);
        ns_nfa_add_edge(draft, edge.from, percent, ns_byteset_of('%'));
        ns_nfa_add_edge(draft, percent, half, high);
        ns_nfa_add_edge(draft, half, edge.to, ns_both_cases(low));
    }
}

ns_nfa *ns_spelt_with_escapes(const ns_nfa *text) {
    return respell(text, add_escapes);
}

static void add_label_length(ns_nfa *draft, ns_edge edge, ns_byteset bytes) {
    if (ns_byteset_has(bytes, '.'))
        ns_nfa_add_edge(draft, edge.from, edge.to, ns_byteset_range(1, 63));
}

ns_nfa *ns_spelt_as_labels(const ns_nfa *text) {
    return respell(text, add_label_length);
}

static void add_detour(ns_nfa *draft, ns_state from, ns_byteset enter, ns_byteset leave,
                       ns_state to) {
    ns_state inside = ns_nfa_add_state(draft);
    ns_nfa_add_edge(draft, from, inside, enter);
    ns_nfa_add_edge(draft, inside, inside, ns_byteset_not(leave));
    ns_nfa_add_edge(draft, inside, to, leave);
}

static void add_value(ns_nfa *draft, ns_edge edge, ns_byteset bytes) {
    if (ns_byteset_has(bytes, '\r') && (edge.from != edge.to || !ns_byteset_is_all(bytes)))
        add_detour(draft, edge.from, set_of(":"), set_of("\r"), edge.to);
}

ns_nfa *ns_spelt_with_values(const ns_nfa *text) {
    return respell(text, add_value);
}

static void add_value_and_repeats(ns_nfa *draft, ns_edge edge, ns_byteset bytes) {
    add_value(draft, edge, bytes);
    if (ns_byteset_has(bytes, '\n') && (edge.from != edge.to || !ns_byteset_is_all(bytes)))
        add_detour(draft, edge.to, ns_byteset_not(set_of("\r\n")), set_of("\n"), edge.to);
}

ns_nfa *ns_spelt_as_header_lines(const ns_nfa *text) {
    return respell(text, add_value_and_repeats);
}
