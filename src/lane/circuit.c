/* One bit a state, with the block's bytes unrolled. "At j" means after j bytes of the block. */
#include "lane/circuit.h"

#include <string.h>

#include "base/interner.h"
#include "lane/decoders.h"

enum {
    MIN_RESET_GROUP = 16, /* the flip-flops of a slice; fewer would waste the rest of it */
    MAX_HIT_TERMS = 12,   /* that are joined before a register, to keep the step block shallow */
};
#define NO_GROUP UINT32_MAX

typedef struct {
    uint32_t group;
    ns_state state;
} state_bit;

typedef struct {
    const ns_nfa *nfa;
    unsigned lane_bytes;
    ns_activity activity;
    ns_decoders decoders;
    ns_circuit circuit;
    ns_wire *active; /* by state, then j from 0 to lane_bytes */
    NS_VECTOR(state_bit) bits;
    ns_wires *terms; /* of each rule: any of them is a match */
} builder;

/* A path without a way in from the side: `root` at `start`, then one set for each later byte. */
typedef struct {
    ns_state root;
    unsigned start;
    uint32_t sets[NS_MAX_LANE_BYTES];
} chain;

static bool can_be_active(const builder *b, ns_state state, unsigned j) {
    return b->activity.states[state].phases >> (j & (b->lane_bytes - 1)) & 1;
}

static bool has_one_arrival(const builder *b, ns_state state) {
    return b->activity.first[state + 1] - b->activity.first[state] == 1;
}

/* The longest chain that ends with `arrival` at j. */
static chain trace_back(const builder *b, ns_arrival arrival, unsigned j) {
    chain path = {.start = j};
    for (;;) {
        path.root = arrival.from;
        path.sets[--path.start] = arrival.set;
        if (path.start == 0 || !has_one_arrival(b, path.root))
            return path;
        arrival = b->activity.arrivals[b->activity.first[path.root]];
        if (arrival.from == path.root)
            return path;
    }
}

static ns_wire active_at(builder *b, ns_state state, unsigned j);

static ns_wire block_of(builder *b, const chain *path, unsigned byte, unsigned size) {
    if (size == 1)
        return ns_class_wire(&b->decoders, path->sets[byte], byte);
    ns_wire first = block_of(b, path, byte, size / 2);
    return ns_and(&b->circuit.step, first, block_of(b, path, byte + size / 2, size / 2));
}

/* Classes are paired on even bytes, so that chains share the pairs that they have in common. */
static ns_wire chain_wire(builder *b, const chain *path, unsigned j) {
    ns_wire wire = active_at(b, path->root, path->start);
    static int most;
    if (!most) most = knob("PAIR", 2);
    for (unsigned byte = path->start; byte < j && wire != NS_LOW;) {
        unsigned size = (unsigned)most;
        while (byte % size || byte + size > j)
            size /= 2;
        wire = ns_and(&b->circuit.step, wire, block_of(b, path, byte, size));
        byte += size;
    }
    return wire;
}

/* Takes up to `most` of the arrivals from *next on that share a set, and tests the set once. */
static ns_wire take_arrivals(builder *b, uint32_t *next, uint32_t end, size_t most, unsigned j) {
    const ns_arrival *arrivals = b->activity.arrivals;
    uint32_t first = *next, set = arrivals[first].set, only = first;
    size_t count = 0;
    for (; *next < end && arrivals[*next].set == set && count < most; ++*next)
        if (can_be_active(b, arrivals[*next].from, j - 1)) {
            only = *next;
            count++;
        }
    if (count == 0)
        return NS_LOW;
    if (count == 1) {
        chain path = trace_back(b, arrivals[only], j);
        return chain_wire(b, &path, j);
    }
    ns_wires sources = {0};
    for (uint32_t i = first; i < *next; i++)
        if (can_be_active(b, arrivals[i].from, j - 1)) {
            ns_wire source = active_at(b, arrivals[i].from, j - 1);
            NS_PUSH(sources, source);
        }
    ns_wire any = ns_or_all(&b->circuit.step, sources.at, sources.count);
    free(sources.at);
    return ns_and(&b->circuit.step, any, ns_class_wire(&b->decoders, set, j - 1));
}

static ns_wire active_at(builder *b, ns_state state, unsigned j) {
    if (b->activity.states[state].always_on)
        return NS_HIGH;
    if (!can_be_active(b, state, j))
        return NS_LOW;
    ns_wire *known = &b->active[(size_t)state * (b->lane_bytes + 1) + j];
    if (*known != NS_NO_WIRE)
        return *known;
    uint32_t next = b->activity.first[state], end = b->activity.first[state + 1];
    if (has_one_arrival(b, state))
        return *known = take_arrivals(b, &next, end, 1, j);
    ns_wires ways = {0};
    while (next < end) {
        ns_wire way = take_arrivals(b, &next, end, SIZE_MAX, j);
        if (way != NS_LOW)
            NS_PUSH(ways, way);
    }
    *known = ns_or_all(&b->circuit.step, ways.at, ways.count);
    free(ways.at);
    return *known;
}

/* True when the state's bit is another one's, passed on if the block's bytes are in `sets`. */
static bool is_copy(const builder *b, ns_state state, chain *path) {
    const ns_state_activity *states = b->activity.states;
    if (states[state].initial || !has_one_arrival(b, state))
        return false;
    *path = trace_back(b, b->activity.arrivals[b->activity.first[state]], b->lane_bytes);
    return path->start == 0 && !states[path->root].initial;
}

static int compare_bits(const void *left, const void *right) {
    const state_bit *x = left, *y = right;
    return x->group != y->group ? NS_COMPARE(x->group, y->group) : NS_COMPARE(x->state, y->state);
}

/* Gives a bit to each state that can carry something from one block to the next. */
static void choose_state_bits(builder *b) {
    ns_interner groups = {0};
    uint32_t *sizes = NS_NEW(uint32_t, b->nfa->state_count);
    for (ns_state state = 0; state < b->nfa->state_count; state++) {
        ns_state_activity role = b->activity.states[state];
        if (!role.has_reader || role.always_on || !can_be_active(b, state, 0))
            continue;
        state_bit bit = {NO_GROUP, state};
        chain path;
        if (is_copy(b, state, &path)) {
            bit.group = ns_intern(&groups, path.sets, b->lane_bytes * sizeof *path.sets);
            sizes[bit.group]++;
        }
        NS_PUSH(b->bits, bit);
    }
    for (size_t i = 0; i < b->bits.count; i++)
        if (b->bits.at[i].group != NO_GROUP && sizes[b->bits.at[i].group] < MIN_RESET_GROUP)
            b->bits.at[i].group = NO_GROUP;
    ns_sort(b->bits.at, b->bits.count, sizeof *b->bits.at, compare_bits);
    free(sizes);
    ns_interner_free(&groups);
    b->circuit.shape.state_bits = (uint32_t)NS_MAX(b->bits.count, 1);
}

static void add_to_reset_group(builder *b, uint32_t bit, const chain *path) {
    ns_circuit *circuit = &b->circuit;
    ns_reset_group group = {.first_bit = bit, .count = 1};
    if (bit > 0 && b->bits.at[bit - 1].group == b->bits.at[bit].group)
        return;
    while (bit + group.count < b->bits.count &&
           b->bits.at[bit + group.count].group == b->bits.at[bit].group)
        group.count++;
    if (ns_decode_reset(&b->decoders, path->sets, &group))
        NS_PUSH(circuit->reset_groups, group);
}

/* The bit of an initial state is inverted, so that a packet starts from all zeros. */
static void build_state_bits(builder *b) {
    ns_logic *step = &b->circuit.step;
    for (uint32_t bit = 0; bit < b->bits.count; bit++) {
        ns_state state = b->bits.at[bit].state;
        b->active[(size_t)state * (b->lane_bytes + 1)] =
            ns_logic_input(step, bit) ^ b->activity.states[state].initial;
    }
    for (uint32_t bit = 0; bit < b->bits.count; bit++) {
        ns_state state = b->bits.at[bit].state;
        chain path;
        ns_wire next;
        if (b->bits.at[bit].group != NO_GROUP && is_copy(b, state, &path)) {
            add_to_reset_group(b, bit, &path);
            next = active_at(b, path.root, 0);
        } else {
            next = active_at(b, state, b->lane_bytes) ^ b->activity.states[state].initial;
        }
        NS_PUSH(step->outputs, next);
    }
    if (!b->bits.count)
        NS_PUSH(step->outputs, NS_LOW);
}

static void add_term(builder *b, ns_state final, ns_wire term) {
    const ns_nfa *nfa = b->nfa;
    for (uint32_t i = nfa->first_accept[final]; term != NS_LOW && i < nfa->first_accept[final + 1];
         i++)
        NS_PUSH(b->terms[nfa->accepts.at[i].rule], term);
}

static void add_byte_terms(builder *b, ns_state final, unsigned j) {
    for (uint32_t next = b->activity.first[final], end = b->activity.first[final + 1]; next < end;) {
        uint32_t set = b->activity.arrivals[next].set;
        ns_wire way = take_arrivals(b, &next, end, MAX_HIT_TERMS, j);
        if (way != NS_LOW)
            add_term(b, final,
                     ns_and(&b->circuit.step, way, ns_class_guard(&b->decoders, set, j - 1)));
    }
}

static void add_eop_terms(builder *b, unsigned j) {
    for (size_t i = 0; i < b->nfa->edges.count; i++) {
        ns_edge edge = b->nfa->edges.at[i];
        if (edge.page != NS_PAGE_EOP || !b->activity.states[edge.from].leads_on ||
            !can_be_active(b, edge.from, j))
            continue;
        ns_wire source = active_at(b, edge.from, j);
        add_term(b, edge.to,
                 ns_and(&b->circuit.step, source, ns_is_last_byte(&b->decoders, j - 1)));
    }
}

static void find_terms(builder *b) {
    for (size_t i = 0; i < b->nfa->initial.count; i++)
        add_term(b, b->nfa->initial.at[i], NS_HIGH);
    for (unsigned j = 1; j <= b->lane_bytes; j++) {
        for (ns_state state = 0; state < b->nfa->state_count; state++)
            if (ns_nfa_is_final(b->nfa, state))
                add_byte_terms(b, state, j);
        add_eop_terms(b, j);
    }
}

static void build_match_bit(builder *b, uint32_t rule) {
    ns_circuit *circuit = &b->circuit;
    ns_wires terms = b->terms[rule], found = {0};
    NS_PUSH(found, ns_logic_input(&circuit->collect, rule));
    size_t most = (size_t)knob("HIT", MAX_HIT_TERMS);
    for (size_t first = 0; first < terms.count; first += most) {
        uint32_t input = circuit->shape.match_bits + (uint32_t)ns_circuit_hit_bits(circuit);
        size_t count = NS_MIN(terms.count - first, most);
        NS_PUSH(circuit->step.outputs, ns_or_all(&circuit->step, terms.at + first, count));
        NS_PUSH(found, ns_logic_input(&circuit->collect, input));
    }
    NS_PUSH(circuit->collect.outputs, ns_or_all(&circuit->collect, found.at, found.count));
    free(found.at);
    free(terms.at);
}

ns_circuit ns_circuit_build(const ns_nfa *nfa, unsigned lane_bits) {
    builder b = {.nfa = nfa, .lane_bytes = lane_bits / 8};
    uint32_t match_bits = (uint32_t)NS_MAX(nfa->rules.count, 1);
    b.circuit = (ns_circuit){.shape = {.match_bits = match_bits, .state_delay = 1, .match_delay = 2},
                             .decode = ns_logic_new(),
                             .step = ns_logic_new(),
                             .collect = ns_logic_new()};
    b.activity = ns_find_activity(nfa, b.lane_bytes);
    b.decoders = ns_decoders_new(nfa, &b.activity, b.lane_bytes, &b.circuit);
    size_t wires = (size_t)nfa->state_count * (b.lane_bytes + 1);
    b.active = memset(NS_NEW(ns_wire, wires), 0xff, wires * sizeof(ns_wire));
    b.terms = NS_NEW(ns_wires, match_bits);

    choose_state_bits(&b);
    build_state_bits(&b);
    find_terms(&b);
    for (uint32_t rule = 0; rule < match_bits; rule++)
        build_match_bit(&b, rule);
    /* Vectors of no bits are more than some VHDL tools can take. */
    if (!ns_circuit_hit_bits(&b.circuit))
        NS_PUSH(b.circuit.step.outputs, NS_LOW);
    if (!b.circuit.decode.outputs.count)
        NS_PUSH(b.circuit.decode.outputs, NS_LOW);

    ns_activity_free(&b.activity);
    ns_decoders_free(&b.decoders);
    free(b.active);
    free(b.bits.at);
    free(b.terms);
    return b.circuit;
}

void ns_circuit_free(ns_circuit *circuit) {
    ns_logic_free(&circuit->decode);
    ns_logic_free(&circuit->step);
    ns_logic_free(&circuit->collect);
    free(circuit->reset_groups.at);
}
