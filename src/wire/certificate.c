/* Suricata prints parts of a certificate as text. Each function here runs the automaton over what
 * is printed for some bytes, and gives it those bytes in their place. */
#include "nfa/graph.h"
#include "regex/side.h"
#include "regex/single.h"
#include "wire/reshape.h"

typedef struct {
    const ns_nfa *text;
    ns_state_list now;
} runner;

static void start_in(runner *run, ns_state state) {
    run->now.count = 0;
    NS_PUSH(run->now, state);
}

/* A final state stays, as a match is never taken back. */
static void step(runner *run, ns_byteset bytes) {
    const ns_nfa *text = run->text;
    ns_state_list next = {0};
    NS_RESERVE(next, 1);
    for (size_t i = 0; i < run->now.count; i++) {
        ns_state state = run->now.at[i];
        if (ns_nfa_is_final(text, state))
            NS_PUSH(next, state);
        for (uint32_t e = text->first_edge[state]; e < text->first_edge[state + 1]; e++)
            if (ns_byteset_meets(ns_side_of_edge(text, text->edges.at[e]).bytes, bytes))
                NS_PUSH(next, text->edges.at[e].to);
    }
    next.count = ns_sort_unique(next.at, next.count, sizeof *next.at, ns_compare_uint32);
    free(run->now.at);
    run->now = next;
}

static void read_word(runner *run, const char *word) {
    for (; *word && run->now.count > 0; word++)
        step(run, ns_byteset_of((uint8_t)*word));
}

/* Adds the states that one or more of `bytes` lead to. */
static void read_run(runner *run, ns_byteset bytes) {
    ns_state_list all = {0};
    NS_RESERVE(all, 1);
    for (size_t known = SIZE_MAX; all.count != known;) {
        known = all.count;
        step(run, bytes);
        for (size_t i = 0; i < run->now.count; i++)
            NS_PUSH(all, run->now.at[i]);
        all.count = ns_sort_unique(all.at, all.count, sizeof *all.at, ns_compare_uint32);
    }
    free(run->now.at);
    run->now = all;
}

/* The last has no name of its own, and is printed as numbers. */
static const struct {
    const char *names[2], *identifier;
} attributes[] = {
    {{"CN"}, "\x55\x04\x03"},
    {{"C"}, "\x55\x04\x06"},
    {{"L"}, "\x55\x04\x07"},
    {{"ST"}, "\x55\x04\x08"},
    {{"O"}, "\x55\x04\x0a"},
    {{"OU"}, "\x55\x04\x0b"},
    {{"Email", "emailAddress"}, "\x01\x09\x01"},
    {{"serialNumber"}, "\x55\x04\x05"},
    {{"DC"}, "\x64\x01\x19"},
    {{NULL}, NULL},
};

static ns_state add_step(ns_nfa *draft, ns_state from, ns_byteset bytes) {
    ns_state to = ns_nfa_add_state(draft);
    ns_nfa_add_edge(draft, from, to, bytes);
    return to;
}

/* From the tag of the identifier to the first byte of the value, which leads to `targets`. */
static void add_attribute(ns_nfa *draft, ns_state from, const char *identifier,
                          ns_state_list targets) {
    if (targets.count == 0)
        return;
    ns_byteset any = ns_byteset_all();
    ns_state at =
        add_step(draft, add_step(draft, from, ns_byteset_of(0x06)), ns_byteset_range(3, 16));
    if (!identifier || identifier[0] != 0x55)
        ns_nfa_add_edge(draft, at, at, ns_byteset_not(ns_byteset_of(0x31)));
    for (; identifier && *identifier; identifier++)
        at = add_step(draft, at, ns_byteset_of((uint8_t)*identifier));
    ns_state tagged = add_step(draft, at, ns_byteset_range(0x04, 0x1e));
    ns_state low = add_step(draft, tagged, ns_byteset_of(0x81));
    ns_nfa_add_edge(draft, add_step(draft, tagged, ns_byteset_of(0x82)), low, any);
    for (size_t i = 0; i < targets.count; i++) {
        ns_nfa_add_edge(draft, tagged, targets.at[i], ns_byteset_range(0, 0x7f));
        ns_nfa_add_edge(draft, low, targets.at[i], any);
    }
}

static void read_unnamed(runner *run) {
    ns_state_list before = {ns_duplicate(run->now.at, run->now.count, sizeof(ns_state)),
                            run->now.count, run->now.count};
    read_word(run, "OID(");
    for (size_t i = 0; i < before.count; i++)
        NS_PUSH(run->now, before.at[i]);
    free(before.at);
    ns_byteset numbers = ns_byteset_or(ns_byteset_range('0', '9'), ns_byteset_of('.'));
    read_run(run, ns_byteset_or(numbers, ns_byteset_of(')')));
}

/* A state that searches takes the DER as it comes. */
static void add_attributes(ns_nfa *draft, runner *run, ns_state state, const char *separator,
                           ns_state from) {
    for (size_t i = 0; i < NS_LENGTH(attributes); i++)
        for (size_t k = 0; k < 2 && (k == 0 || attributes[i].names[k]); k++) {
            start_in(run, state);
            read_word(run, separator);
            if (attributes[i].identifier)
                read_word(run, attributes[i].names[k]);
            else
                read_unnamed(run);
            read_word(run, "=");
            size_t kept = 0;
            for (size_t n = 0; n < run->now.count; n++)
                if (run->now.at[n] != state || !ns_nfa_loops_forever(run->text, state))
                    run->now.at[kept++] = run->now.at[n];
            run->now.count = kept;
            add_attribute(draft, from, attributes[i].identifier, run->now);
        }
}

/* Between a value and the next identifier lie the heads of a set and of a sequence. */
static ns_state add_heads(ns_nfa *draft, ns_state from) {
    ns_byteset long_form = ns_byteset_range(0x81, 0x82), any = ns_byteset_all();
    ns_state head = add_step(draft, from, ns_byteset_range(0x30, 0x31));
    ns_state done = add_step(draft, head, ns_byteset_range(0, 0x7f));
    ns_state longer = add_step(draft, head, long_form);
    ns_nfa_add_edge(draft, longer, done, any);
    ns_nfa_add_edge(draft, add_step(draft, longer, any), done, any);
    ns_nfa_add_edge(draft, done, head, ns_byteset_of(0x30));
    return done;
}

ns_nfa *ns_spelt_as_der_name(const ns_nfa *text) {
    ns_nfa *draft = ns_nfa_copy(text);
    runner run = {.text = text};
    for (ns_state state = 0; state < text->state_count; state++) {
        if (ns_nfa_is_final(text, state))
            continue;
        ns_state from = ns_nfa_loops_forever(text, state) ? state : add_heads(draft, state);
        add_attributes(draft, &run, state, ", ", from);
        add_attributes(draft, &run, state, " + ", from);
    }
    draft->initial.count = 0;
    for (size_t i = 0; i < text->initial.count; i++) {
        ns_state state = text->initial.at[i];
        bool searches = ns_nfa_loops_forever(text, state) || ns_nfa_is_final(text, state);
        ns_state from = searches ? state : ns_nfa_add_state(draft);
        ns_nfa_add_initial(draft, from);
        add_attributes(draft, &run, state, "", from);
    }
    free(run.now.at);
    return ns_reshape_finish(draft);
}

ns_nfa *ns_spelt_as_bytes(const ns_nfa *text) {
    static const char digits[] = "0123456789abcdef";
    ns_nfa *draft = ns_nfa_copy(text);
    runner run = {.text = text};
    draft->edges.count = 0;
    for (ns_state state = 0; state < text->state_count; state++) {
        for (uint32_t e = text->first_edge[state]; e < text->first_edge[state + 1]; e++)
            if (text->edges.at[e].page == NS_PAGE_EOP)
                ns_nfa_add_eop_edge(draft, state, text->edges.at[e].to);
        for (unsigned byte = 0; byte < 256 && !ns_nfa_is_final(text, state); byte++) {
            start_in(&run, state);
            step(&run, ns_both_cases(ns_byteset_of((uint8_t)digits[byte >> 4])));
            step(&run, ns_both_cases(ns_byteset_of((uint8_t)digits[byte & 15])));
            for (int colon = 0; colon < 2; colon++, read_word(&run, ":"))
                for (size_t i = 0; i < run.now.count; i++)
                    ns_nfa_add_edge(draft, state, run.now.at[i], ns_byteset_of(byte));
        }
    }
    free(run.now.at);
    return ns_reshape_finish(draft);
}
