/* A class is a sum of products of a test of the byte's low bits and a shared test of the rest and
 * of `keep`. With five low bits, a letter or a literal is one LUT. With four, a class that few
 * edges test needs no LUT of its own: its edges read the two nibble tests. */
#include "lane/decoders.h"

#include <string.h>

enum { NIBBLE_BITS = 4, LUT_LOW_BITS = 5, LUT_SPARE_INPUTS = 5 };

/* Truth tables over the high and the low bits. */
typedef struct {
    uint32_t high, low;
} product;

typedef struct {
    product at[16];
    unsigned count;
} product_sum;

/* A large set is the inverse of a small one, which other edges are likely to need as well. */
static bool is_inverted(ns_byteset set) {
    return ns_byteset_count(set) > 128;
}

static product_sum factor(ns_byteset set, unsigned low_bits) {
    if (is_inverted(set))
        set = ns_byteset_not(set);
    product_sum sum = {0};
    unsigned row_size = 1u << low_bits;
    for (unsigned high = 0; high < 256 / row_size; high++) {
        unsigned first = high * row_size, term = 0;
        uint32_t low = (uint32_t)(set.words[first / 64] >> first % 64 & ((1ull << row_size) - 1));
        if (!low)
            continue;
        while (term < sum.count && sum.at[term].low != low)
            term++;
        sum.count = NS_MAX(sum.count, term + 1);
        sum.at[term] = (product){sum.at[term].high | 1u << high, low};
    }
    return sum;
}

/* The function of `bits` inputs from `first` on that has this truth table. */
static ns_wire from_table(ns_logic *logic, uint32_t table, unsigned first, unsigned bits) {
    if (!bits)
        return table & 1 ? NS_HIGH : NS_LOW;
    unsigned half = 1u << (bits - 1);
    ns_wire if_low = from_table(logic, table & ((1u << half) - 1), first, bits - 1);
    ns_wire if_high = from_table(logic, table >> half, first, bits - 1);
    ns_wire top = ns_logic_input(logic, first + bits - 1);
    if (if_low == if_high)
        return if_low;
    if (if_low == NS_HIGH)
        return ns_or(logic, ns_not(top), if_high);
    if (if_high == NS_HIGH)
        return ns_or(logic, top, if_low);
    ns_wire when_high = ns_and(logic, top, if_high);
    return ns_or(logic, when_high, ns_and(logic, ns_not(top), if_low));
}

static ns_wire keep_input(ns_decoders *decoders, unsigned byte) {
    return ns_logic_input(&decoders->circuit->decode, 8 * decoders->lane_bytes + byte);
}

static unsigned low_bits_of(const ns_decoders *decoders, unsigned byte) {
    return decoders->by_nibbles[byte] ? NIBBLE_BITS : LUT_LOW_BITS;
}

static ns_wire test_low(ns_decoders *decoders, product term, unsigned byte) {
    return from_table(&decoders->circuit->decode, term.low, 8 * byte, low_bits_of(decoders, byte));
}

static ns_wire test_high(ns_decoders *decoders, product term, unsigned byte) {
    unsigned low_bits = low_bits_of(decoders, byte);
    ns_logic *decode = &decoders->circuit->decode;
    ns_wire high = from_table(decode, term.high, 8 * byte + low_bits, 8 - low_bits);
    return ns_and(decode, high, keep_input(decoders, byte));
}

static ns_wire decode_set(ns_decoders *decoders, ns_byteset set, unsigned byte) {
    ns_logic *decode = &decoders->circuit->decode;
    product_sum sum = factor(set, low_bits_of(decoders, byte));
    ns_wire any = NS_LOW;
    for (unsigned i = 0; i < sum.count; i++) {
        ns_wire low = test_low(decoders, sum.at[i], byte);
        any = ns_or(decode, any, ns_and(decode, low, test_high(decoders, sum.at[i], byte)));
    }
    return is_inverted(set) ? ns_not(any) : any;
}

static uint32_t class_bit(ns_decoders *decoders, uint32_t node) {
    while (decoders->registers.count <= node)
        NS_PUSH(decoders->registers, 0);
    ns_wires *outputs = &decoders->circuit->decode.outputs;
    if (!decoders->registers.at[node]) {
        NS_PUSH(*outputs, node << 1);
        decoders->registers.at[node] = (uint32_t)outputs->count;
    }
    return decoders->registers.at[node] - 1;
}

/* Carries a wire of the decode block into the step block. */
static ns_wire registered(ns_decoders *decoders, ns_wire wire) {
    if (!ns_wire_node(wire))
        return wire;
    uint32_t input = decoders->circuit->shape.state_bits + class_bit(decoders, ns_wire_node(wire));
    return ns_logic_input(&decoders->circuit->step, input) ^ ns_wire_is_inverted(wire);
}

/* What one more input costs a LUT of the step block, in LUTs. Narrow lanes have some to spare. */
static double input_price(unsigned lane_bytes) {
    return lane_bytes <= 2 ? knob("P2", 2) / 100. : lane_bytes == 4 ? knob("P4", 30) / 100. : knob("P8", 20) / 100.;
}

/* The LUTs saved when the edges read the set's two nibble tests; 0 if that does not pay. */
static double nibble_saving(const ns_decoders *decoders, uint32_t set, unsigned byte) {
    uint32_t uses = decoders->uses[set * decoders->lane_bytes + byte];
    if (!uses || factor(decoders->nfa->sets.at[set], NIBBLE_BITS).count != 1)
        return 0;
    return NS_MAX(0, 1 - uses * input_price(decoders->lane_bytes));
}

static bool nibbles_pay(const ns_decoders *decoders, unsigned byte) {
    NS_VECTOR(uint32_t) tests = {0};
    double saving = 0;
    for (uint32_t set = 0; set < decoders->nfa->sets.count; set++) {
        double own = nibble_saving(decoders, set, byte);
        if (own > 0) {
            product term = factor(decoders->nfa->sets.at[set], NIBBLE_BITS).at[0];
            NS_PUSH(tests, term.low);
            NS_PUSH(tests, term.high << 16);
            saving += own;
        }
    }
    size_t shared = ns_sort_unique(tests.at, tests.count, sizeof *tests.at, ns_compare_uint32);
    free(tests.at);
    return saving + knob("BIAS", 4) > (double)shared;
}

ns_decoders ns_decoders_new(const ns_nfa *nfa, const ns_activity *activity, unsigned lane_bytes,
                            ns_circuit *circuit) {
    size_t slots = nfa->sets.count * lane_bytes;
    ns_decoders decoders = {.nfa = nfa,
                            .circuit = circuit,
                            .lane_bytes = lane_bytes,
                            .uses = NS_NEW(uint32_t, slots),
                            .classes = NS_NEW(ns_wire, slots)};
    memset(decoders.classes, 0xff, slots * sizeof(ns_wire));
    for (uint32_t i = 0; i < activity->first[nfa->state_count]; i++) {
        ns_arrival arrival = activity->arrivals[i];
        for (unsigned byte = 0; byte < lane_bytes; byte++)
            decoders.uses[arrival.set * lane_bytes + byte] +=
                activity->states[arrival.from].phases >> byte & 1u;
    }
    for (unsigned byte = 0; byte < lane_bytes; byte++)
        decoders.by_nibbles[byte] = nibbles_pay(&decoders, byte);
    return decoders;
}

void ns_decoders_free(ns_decoders *decoders) {
    free(decoders->uses);
    free(decoders->classes);
    free(decoders->registers.at);
}

ns_wire ns_class_wire(ns_decoders *decoders, uint32_t set, unsigned byte) {
    ns_wire *wire = &decoders->classes[set * decoders->lane_bytes + byte];
    if (*wire != NS_NO_WIRE)
        return *wire;
    ns_byteset bytes = decoders->nfa->sets.at[set];
    if (!decoders->by_nibbles[byte] || nibble_saving(decoders, set, byte) == 0)
        return *wire = registered(decoders, decode_set(decoders, bytes, byte));
    product term = factor(bytes, NIBBLE_BITS).at[0];
    ns_wire low = registered(decoders, test_low(decoders, term, byte));
    ns_wire high = registered(decoders, test_high(decoders, term, byte));
    return *wire = ns_and(&decoders->circuit->step, low, high) ^ is_inverted(bytes);
}

ns_wire ns_class_guard(ns_decoders *decoders, uint32_t set, unsigned byte) {
    /* A block without its first byte is not stepped at all. */
    if (byte == 0 || !is_inverted(decoders->nfa->sets.at[set]))
        return NS_HIGH;
    return registered(decoders, keep_input(decoders, byte));
}

ns_wire ns_is_last_byte(ns_decoders *decoders, unsigned byte) {
    ns_logic *decode = &decoders->circuit->decode;
    ns_wire last = ns_logic_input(decode, 9 * decoders->lane_bytes);
    ns_wire here = ns_and(decode, last, keep_input(decoders, byte));
    if (byte + 1 < decoders->lane_bytes)
        here = ns_and(decode, here, ns_not(keep_input(decoders, byte + 1)));
    return registered(decoders, here);
}

bool ns_decode_reset(ns_decoders *decoders, const uint32_t *sets, ns_reset_group *group) {
    ns_wire all = NS_HIGH;
    for (unsigned byte = 0; byte < decoders->lane_bytes; byte++) {
        ns_wire in_set = decode_set(decoders, decoders->nfa->sets.at[sets[byte]], byte);
        all = ns_and(&decoders->circuit->decode, all, in_set);
    }
    if (all == NS_HIGH)
        return false;
    group->class_bit = class_bit(decoders, ns_wire_node(all));
    group->when = ns_wire_is_inverted(all);
    return true;
}
