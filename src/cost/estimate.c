#include "cost/map.h"
#include "lane/circuit.h"
#include "nfasieve/cost.h"

ns_cost ns_estimate_lane(const ns_nfa *nfa, unsigned lane_bits) {
    ns_circuit circuit = ns_circuit_build(nfa, lane_bits);
    ns_cover decode = ns_map_to_luts(&circuit.decode), step = ns_map_to_luts(&circuit.step);
    ns_cover collect = ns_map_to_luts(&circuit.collect);
    ns_cost cost = {
        .luts = decode.luts + step.luts + collect.luts + circuit.reset_groups.count,
        .flip_flops = circuit.decode.outputs.count + circuit.step.outputs.count +
                      2 * circuit.collect.outputs.count + 3,
        .levels = NS_MIN(6, NS_MAX(NS_MAX(decode.levels, step.levels), collect.levels)),
    };
    if (knob("SHOW", 0))
        printf("[dec %lu/%u step %lu/%u col %lu] ", decode.luts, decode.levels, step.luts, step.levels, collect.luts);
    ns_circuit_free(&circuit);
    return cost;
}
